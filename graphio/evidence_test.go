package graphio_test

import (
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func TestEvidenceIsRanked(t *testing.T) {
	checkReadings(t, []reading{
		{why: "a name that claims GML", name: "a.gml", input: "a b\n", err: "no list"},
		{why: "a name that claims Pajek", name: "a.net", input: "a b\n", err: "--format edgelist"},
		{why: "a name that claims NumPy", name: "a.npy", input: "a b\n", err: ".npy"},
		{why: "a makefile", name: "x/Makefile", input: "a:b\nb:a\n", want: "a>b b>a", note: "make rules"},
		{why: "first bytes that claim JSON", input: "{\n", err: "not valid JSON"},
		{why: "names that start like JSON", input: "{\"a\"} {\"b\"}\n", want: `{"a"}>{"b"}`},
		{why: "a flag outranks a name", name: "a.json", input: "a b\n", opt: options{Separator: "blank"}, want: "a>b"},
		{why: "a grammar is not doubted", input: `{"a": ["b:1"], "b": ["a:1"]}`, want: "a>b:1 b>a:1"},
		{why: "a known header is not doubted", input: "from,to\na.js,b\nb.js,a\n", want: "a.js>b b.js>a"},
		{why: "columns that describe the ends", input: "donor,taker,n,donor_land,taker_land\na,b,2,X,Y\nc,d,3,Y,X\n", want: "a>b=2 c>d=3", note: "header"},
		{why: "known ends outrank two like names", input: "parent,child,x1,x2,result\na,b,c,d,won\n", want: "a>b", note: `"parent"`},
		{why: "so do ends that meet", input: "task,next,x1,x2,result\na,b,c,d,won\nb,a,d,e,won\n", opt: options{Header: graphio.HeaderPresent}, want: "a>b b>a", note: `"task"`},
		{why: "two like names alone are sides", input: "day,track,horse1,horse2,result\nMon,Ayr,a,b,lost\n", want: "b>a", note: asGames},
		{why: "two sides outrank likely ends", input: "start,end,home,away,winner\nMon,Tue,a,b,b\n", want: "b>a", note: asGames},
		{why: "only a half-time score", input: "home,away,home_ht_goals,away_ht_goals\na,b,1,0\n", err: "where the result is"},
		{why: "formulas without a header", input: "a,!b & c\nb,a & c\nc,a\n", err: "looks like a list"},
		{why: "only negations", input: "a, !b\nb, !a\n", err: "Boolean"},
		{why: "implications are no formulas", input: "a !b\nb !a\nc a\n", want: "a>!b b>!a c>a"},
		{why: "formulas in words", input: "targets, functions\na, b and not a\n", err: "Boolean network"},
		{why: "an early report of pylint", input: "R:  1, 0: Cyclic import (a -> b) (cyclic-import)\n", err: "pylint"},
		{why: "SPDX as tags", input: "SPDXVersion: SPDX-2.3\nRelationship: a DEPENDS_ON b\n", err: "SPDX as JSON"},
		{why: "ballots that rank a few of many", input: "Voter,Choice 1,Choice 2\nv1,a,b\nv2,c,a\n", err: "ballot"},
		{why: "ordinals", input: "Ballot,1st,2nd,3rd\nv1,a,b,c\nv2,b,a,d\n", err: "ballot"},
		{why: "columns with unknown names", input: `{"x": ["a", "b", "c"], "y": ["b", "c", "a"]}`, want: "x>a x>b x>c y>b y>c y>a", note: "--columns x,y"},
		{why: "the same, named", input: `{"x": ["a", "b", "c"], "y": ["b", "c", "a"]}`, opt: columns("x,y"), want: "a>b b>c c>a"},
		{why: "ballots with gaps", input: "who,first,second,third\nv1,a,b,c\nv2,b,a,\nv3,c,,\n", err: "ballot"},
		{why: "ballots without voters", input: "first,second,third\na,b,c\nb,a,c\nc,a,b\n", opt: options{Unweighted: true}, err: "ballot"},
		{why: "ranks without voters", input: "x,y,z\n1,2,3\n2,3,1\n3,1,2\n1,3,2\n", err: "ballot"},
		{why: "tied ranks", input: "who,x,y,z\nv1,1,2,3\nv2,2,3,1\nv3,1,1,2\n", err: "ballot"},
		{why: "small weights are no ranks", input: "x,y,z\n1,2,3\n2,3,1\n3,1,1\n1,3,2\n", want: "1>2=3 2>3 3>1 1>3=2", note: "header"},
		{why: "a variable before any plain rule", input: "X = b\na: $X\nb: a\n", err: "in:2: \"a: $X\" has a variable"},
		{why: "inner classes are no variables", input: "A$B C\nC A$B\n", want: "A$B>C C>A$B"},
		{why: "the rules of BooleanNet", input: "A* = B and C\nB* = not A\n", err: "Boolean network"},
		{why: "early ballots with numbers for names", input: "2\n1,2001\n2,2002\n3,3,2\n2,1,2\n1,2,1\n", want: "2001>2002=2 2002>2001", note: "3 voters"},
	})
}

// ownRules are files that a format's own tools read in a way that is easily missed.
var ownRules = []reading{
	{why: "./ in some places", input: "a: .//./b\nb: a\n", want: "a>b b>a", note: "make rules"},
	{why: "./ in all places", input: "a.o: ./a.h\n./a.h:\n", want: "a.o>./a.h", note: "make rules"},
	{why: "grouped targets", input: "a b &: c\nc: b\n", want: "a>c b>c c>b", note: "make rules"},
	{why: "a private variable", input: "a: b\nb: a\na: private export X ::= 1\n", want: "a>b b>a", note: "make rules"},
	{why: "a tight colon on standard input", input: "a: b\nb:a\n", want: "a>b b>a", note: "make rules"},
	{why: "a static pattern rule", input: "a.o: %.o : %.c\n", opt: as(graphio.Rules), err: "pattern"},
	{why: "a wildcard", input: "a: *.c\n", opt: as(graphio.Rules), err: "wildcard"},
	{why: "a title in Pajek", input: "Two friends\n*Vertices 2\n*Arcs\n-1 2\n", want: "1>2"},
	{why: "a food web", want: "algae>Input=2.5", input: "% a bay\n*partition ECO types / bay\n*vertices 2\n1\n3\n\n*network bay\n*vertices 2\n   1 \"algae\"\n   2 \"Input\"\n" +
		"*arcs\n   1   2  2.5000000E+0000\n\n*vector bio-masses / bay\n*vertices 2\n0.5\n0\n"},
	{why: "a label that is another's number", input: "*Vertices 2\n1 \"2\"\n", want: "1 2", note: "by their numbers"},
	{why: "a long label in Pajek", input: "*Vertices 1\n1 " + strings.Repeat("a", 70_000), err: "in:2: the name"},
	{why: "a long label in GML", input: gmlNodes + `node [ id 3 label "` + strings.Repeat("a", 70_000) + `" ] ]`, err: "in:3: the name"},
	{why: "a repeated link", input: `{"multigraph": false, "nodes": [], "links": [{"source": 1, "target": 2, "weight": 2}, {"source": 2, "target": 1}, {"source": 1, "target": 2, "weight": 3}]}`, want: "1>2=3 2>1"},
	{why: "a missing node", input: `{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}`, want: "a>b", note: "not among the nodes"},
	{why: "a position beyond the nodes", input: `{"nodes": [{"name": "a"}], "links": [{"source": 0, "target": 1}]}`, err: "neither the id nor the position"},
	{why: "nodes without ids", input: `{"nodes": [{"label": "a"}], "links": [{"source": "a", "target": "a"}]}`, err: "neither the id nor the position"},
	{why: "a list of targets in a link", input: `{"nodes": ["a", "b"], "links": [{"source": "a", "target": ["a", "b"]}]}`, err: "is a list"},
	{why: "tuples", input: `{"nodes": [], "links": [{"source": [0, 1], "target": [1, 1]}]}`, want: "[0,1]>[1,1]"},
	{why: "a list of sources", input: `[{"source": ["a", "b"], "target": "c"}, {"source": "c", "target": "a"}]`, err: "is a list"},
	{why: "lists at both ends", input: `[{"source": ["a"], "target": ["b"]}, {"source": ["b"], "target": ["a", "c"]}]`, err: "where a name should be"},
	{why: "members keep their order", input: `[{"home": "a", "away": "b", "score1": 2, "score2": 0}]`, want: "a>b", note: asGames},
	{why: "in a program too", input: `[["a", "b", 2, 0]]`, opt: options{JQ: ".[] | {home: .[0], away: .[1], score1: .[2], score2: .[3]}"}, want: "a>b", note: asGames},
	{why: "members by number", input: `[{"user": "a", "follows": "b"}]`, opt: columns("1,2"), want: "a>b"},
	{why: "an early Cargo", input: `{"packages": [{"id": "x", "name": "a"}, {"id": "y", "name": "b"}], "resolve": {"nodes": [{"id": "x", "dependencies": ["y"]}]}}`, want: "a>b"},
	{why: "only the imports of pydeps", input: `{"a": {"imports": ["b"]}, "b": {}}`, want: "a>b"},
	{why: "Terraform's copies", input: `digraph { "[root] a" -> "[root] b" [color = "red"] }`, err: "--skip color=red"},
	{why: "graphology, undirected", input: `{"options": {"type": "undirected"}, "edges": [{"source": "a", "target": "b"}]}`, err: "undirected"},
	{why: "bytes that are not UTF-8", input: `{"\udce9\ud83d\ude00\\udce9": ["\udce8", "\ufffd"]}`, want: "\xe9😀\\udce9>\xe8 \xe9😀\\udce9>\ufffd"},
	{why: "no such member in links", input: `{"links": [{"source": 1, "target": 2}]}`, opt: columns("u,v"), err: `"u"`},
	{why: "no such member in lists", input: `{"a": ["b"], "b": []}`, opt: columns("u,v"), err: `"u,v"`},
	{why: "a constructor", input: "A = scipy.sparse.csr_matrix(np.array([[0, 1], [2, 0]]))", want: "1>2 2>1=2"},
	{why: "a function inside it", input: "np.array(np.triu([[0, 1], [2, 0]]))", err: `"np.triu"`},
	{why: "a factor", input: "A = 0.5 * np.array([[0, 1], [2, 0]])", err: `factor "0.5"`},
	{why: "a type that is no number", input: "Diagonal[1, 2, 3, 4]", err: `"Diagonal"`},
	{why: "a type that rounds", input: "np.array([[0, 1.5], [2, 0]], dtype=int)", err: "would round"},
	{why: "labels on the diagonal", input: ",a,b,c\na,a,X,\nb,,b,X\nc,X,,c\n", want: "a>b b>c c>a", note: "each mark"},
	{why: "marks beside weights", input: ",a,b,c\na,,x,\nb,,,2\nc,x,,\n", err: "beside the weights"},
	{why: "two levels of labels", input: ",,N,S\n,,a,a\nS,a,3,0\nN,a,0,2\n", want: "S/a>N/a=3 N/a>S/a=2"},
	{why: "signs that sum", input: sparseNPZ("csr", 2, "indptr", int32s(0, 3, 3), "indices", int32s(1, 0, 1), "data", int32s(3, 4, -1)), want: "1>2=2 1>1=4"},
}

func TestFormatsOwnRules(t *testing.T) { checkReadings(t, ownRules) }

func TestNamesSurviveALine(t *testing.T) {
	names := []string{" a", "b ", "\u00a0c", "# d", "#e", "%", "// f", "```", "\ufeffg", "=h", "i,j", "k l", `"m"`}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	g := read(t, "in", "from,to\n"+strings.Join(quoted, ",\n")+",\n", options{}).Graph
	for _, format := range []graphio.Format{graphio.EdgeList, graphio.CSV, graphio.TSV} {
		list := written(t, func(w io.Writer) error { return graphio.WriteOrder(w, names, format) })
		vertices, _, err := graphio.ReadVertices(t.Context(), "in", strings.NewReader(list), g)
		if err != nil || !slices.EqualFunc(vertices, names, func(v graphio.Vertex, name string) bool { return v.Name == name }) {
			t.Errorf("as %s, %q reads back as %+v, %v", format, list, vertices, err)
		}
	}
}

func TestTabsGuardAgainstFormulas(t *testing.T) {
	g := read(t, "in", "=a @b\n", options{}).Graph
	list := written(t, func(w io.Writer) error { return graphio.WriteCut(w, g.EdgeList([]int32{0}), graphio.TSV) })
	pins, _, err := graphio.ReadPins(t.Context(), "in", strings.NewReader(list), g)
	if list != "'=a\t'@b\n" || err != nil || fmt.Sprint(pins) != "[{=a @b 1}]" {
		t.Errorf("wrote %q, which reads back as %v, %v", list, pins, err)
	}
}

// allocated returns the bytes that reading a file takes from the heap, all told.
func allocated(t *testing.T, input string) (uint64, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := graphio.Read(t.Context(), "in", strings.NewReader(input), options{})
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc, err
}

func TestSmallFilesTakeWhatTheirGraphNeeds(t *testing.T) {
	const n, spare = 2000, 12 << 20
	ballot := "1: 1"
	for i := 2; i <= 5000; i++ {
		ballot += fmt.Sprint(",", i)
	}
	for _, c := range []struct {
		why, input, err string
		needs           uint64
	}{
		{"a name and its header for each vertex", "*Vertices 1000000\n1 a\n", "", 24e6},
		{"the array, and two ends for each edge", npz("a", npy("|b1", "2000, 2000", slices.Repeat([]byte{1}, n*n))), "", 9 * n * n},
		// Counting even one of these ballots would fill a table of 200 MB.
		{"only the ballots themselves", "# DATA TYPE: soc\n" + strings.Repeat(ballot+"\n", 402), "more comparisons", 20e6},
	} {
		size, err := allocated(t, c.input)
		if size > c.needs+spare || (err == nil) != (c.err == "") || !strings.Contains(fmt.Sprint(err), c.err) {
			t.Errorf("%s: took %d bytes for %d, with the error %v", c.why, size, c.needs, err)
		}
	}
}

func TestRemediesAreWordedByTheCaller(t *testing.T) {
	_, err := graphio.Read(t.Context(), "in", strings.NewReader("a\nb\nb\na\n"), options{})
	if !strings.Contains(fmt.Sprint(err), "use Options.Format=pairs if") {
		t.Errorf("without a wording, got %v", err)
	}
}
