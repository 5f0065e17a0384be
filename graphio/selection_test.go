package graphio_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func skipping(conditions ...string) options { return options{Skip: conditions} }

const kindKey = `<key id="k" for="edge" attr.name="kind"><default>dev</default></key>`

func TestSkipInEveryFormat(t *testing.T) {
	dev := skipping("kind=dev")
	checkReadings(t, []reading{
		{why: "CSV", input: "from,to,Kind\na,b,run\nb,a,dev\n", opt: dev, want: "a>b"},
		{why: "a header that only the key shows", input: "pkg,dep,kind\na,b,run\nb,a,dev\n", opt: dev, want: "a>b", note: "header"},
		{why: "R's row numbers", input: "\"from\" \"to\" \"kind\"\n\"1\" a b run\n\"2\" b a dev\n", opt: dev, want: "a>b"},
		{why: "a column by number", input: "a b run\nb a dev\n", opt: skipping("3=dev"), want: "a>b"},
		{why: "two conditions", input: "from,to,kind\na,b,run\nb,a,dev\nb,c,\n", opt: skipping("kind=dev", "kind="), want: "a>b c"},
		{why: "NetworkX", input: "a b {'kind': 'run'}\nb a {'kind': 'dev'}\nb b {'kind': ['x', 'dev']}\n", opt: dev, want: "a>b", note: "all weigh 1"},
		{why: "games", input: "home,away,winner,kind\na,b,a,cup\na,b,b,dev\n", opt: dev, want: "a>b", note: asGames},
		{why: "DOT", input: "digraph { {edge [kind=dev] b -> a; a -> b [kind=run]} b -> c }", opt: dev, want: "a>b b>c"},
		{why: "strict DOT", input: "strict digraph { a -> b [kind=dev]; a -> b [kind=run]; b -> a; b -> a [kind=dev] }", opt: dev, want: "a>b"},
		{why: "GraphML", input: graphML(kindKey, `<edge source="a" target="b"><data key="k">run</data></edge><edge source="b" target="a"/>`), opt: dev, want: "a>b"},
		{why: "GML", input: gmlNodes + `edge [ source 1 target 2 ] edge [ source 2 target 1 kind "dev" kind "x" ] ]`, opt: dev, want: "1>2"},
		{why: "Pajek", input: "*Vertices 2\n*Arcs\n1 2 c Blue\n2 1 3 c Red\n", opt: skipping("c=Red"), want: "1>2"},
		{why: "jdeps", input: "m -> n\n   a -> b   m\n   b -> c   not found\n", opt: skipping("archive=not found"), want: "a>b c", note: "jdeps"},
		{why: "links", input: `[{"from": "a", "to": "b"}, {"from": "b", "to": "a", "kind": ["x", "dev"]}]`, opt: dev, want: "a>b"},
		{why: "a truth value", input: `[{"from": "a", "to": "b", "lazy": false}, {"from": "b", "to": "a", "lazy": true}]`, opt: skipping("lazy=true"), want: "a>b"},
		{why: "records", input: `[{"src": "a", "dst": "b"}, {"src": "b", "dst": ["a", "b"], "kind": ["x", "dev"]}]`, opt: dev, want: "a>b"},
		{why: "a value that no edge has", input: "from,to,kind\na,b,run\n", opt: dev, want: "a>b", note: `no edge has the value "dev"`},
		{why: "a key that no edge has", input: "digraph { a [kind=dev]; a -> b [color=red] }", opt: dev, err: `the keys are "color"`},
		{why: "a format without keys", input: "[0 1; 1 0]", opt: dev, err: "no named columns or attributes"},
		{why: "no value", input: "a b\n", opt: skipping("kind"), err: "KEY=VALUE"},
	})
}

// Long tables take a fast path, which must test conditions and count lines like the slow one.
func TestSelectionInLongTables(t *testing.T) {
	var file strings.Builder
	var want []int
	file.WriteString("from,to,weight\n")
	for i := range 40_000 {
		if i%9000 == 17 {
			file.WriteString("# a remark\n")
			continue
		}
		fmt.Fprintf(&file, "%d.x,%d.y,%d\n", i%7, i%5, i%3)
		if i%3 != 2 && i%5 != 4 && i%7 != i%5 {
			want = append(want, i+2)
		}
	}
	doc := read(t, "in", file.String(), options{Skip: []string{"weight=2", "to=4.y"}, Group: "1"})
	got := make([]int, doc.Graph.Edges())
	for k := range got {
		got[k] = doc.Line(k)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %d edges, on the lines %v...; want %d, on %v...", len(got), got[:10], len(want), want[:10])
	}
}

func TestGroupsAreWrittenAsTheFileHasThem(t *testing.T) {
	const head, inside, skipped, forth, back = "from,to,kind\n", "a/1,a/2,run\n", "b/1,a/1,dev\n", "a/1,b/1,run\n", "b/1,a/2,run\n"
	doc := read(t, "in", head+inside+skipped+forth+back, options{Group: "1", Skip: []string{"kind=dev"}, PinIf: []string{"from=a/1"}, KeepSource: true})
	if got := fmt.Sprint(describe(doc.Graph), doc.Pins); got != "a>b b>a[{a b 4}]" {
		t.Errorf("the groups and pins are %s", got)
	}
	for want, write := range map[string]func(io.Writer) error{
		head + inside + skipped + forth:                   func(w io.Writer) error { return doc.WriteKept(w, whole(1)) },
		head + inside + skipped + forth + "a/2,b/1,run\n": func(w io.Writer) error { return doc.WriteReversed(w, whole(1)) },
		head + inside + skipped:                           func(w io.Writer) error { return doc.Without([]int32{1}).WriteKept(w, nil) },
		"from,to,kind,weight\na/1,a/2,run,1\nb/1,a/1,dev,1\na/1,b/1,run,1\nb/1,a/2,run,0.5\n": func(w io.Writer) error {
			return doc.WriteWeights(w, []float64{1, 0.5}, nil)
		},
	} {
		if got := written(t, write); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	drawing := written(t, func(w io.Writer) error { return doc.WriteDOT(w, whole(1)) })
	if !strings.Contains(drawing, "b -> a [color=red") || strings.Contains(drawing, "/") {
		t.Errorf("the drawing does not show the groups: %s", drawing)
	}
	if err := doc.WriteWeights(io.Discard, []float64{1, 1}, []graphio.Loop{{Vertex: 0, Weight: -1}}); err == nil {
		t.Error("a loop on a group was written")
	}
}
