package graphio_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

type writeFunc = func(*graphio.Document, io.Writer) error

func dropping(edges ...int) writeFunc {
	return func(d *graphio.Document, w io.Writer) error { return d.WriteKept(w, whole(edges...)) }
}

func reversing(edges ...int) writeFunc {
	return func(d *graphio.Document, w io.Writer) error { return d.WriteReversed(w, whole(edges...)) }
}

func marking(cut ...graphio.Cut) writeFunc {
	return func(d *graphio.Document, w io.Writer) error { return d.WriteDOT(w, cut) }
}

func weighing(kept []float64, loops ...graphio.Loop) writeFunc {
	return func(d *graphio.Document, w io.Writer) error { return d.WriteWeights(w, kept, loops) }
}

func hinted(all, nested int, ids string, degree int) string {
	return fmt.Sprintf(`<graphml><graph parse.edges="%d" parse.maxoutdegree="%d"><node id="a" parse.outdegree="%[2]d">`+
		`<graph parse.edges="%d" parse.edgeids="%s"><edge source="a" target="b"/>`, all, degree, nested, ids)
}

func TestSignsAreKept(t *testing.T) {
	for _, c := range []struct {
		input string
		write writeFunc
		want  string
	}{
		{"a b -4\nb a -2\n", weighing([]float64{4, 0.5}), "a b -4\nb a -0.5\n"},
		{"[0 -4; 4 0]", reversing(1), "[0 -8; 0 0]"},
		{array + "real skew-symmetric\n2 2\n-3\n", dropping(0), array + "real general\n2 2\n0\n0\n3\n0\n"},
		{coordinate + "real skew-symmetric\n2 2 1\n2 1 3\n", dropping(0), coordinate + "real general\n2 2 1\n1 2 -3\n"},
	} {
		doc := read(t, "in", c.input, options{KeepSource: true, Absolute: true})
		if got := written(t, func(w io.Writer) error { return c.write(doc, w) }); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestRulesThatCouldBecomeAssignmentsAreNotEdited(t *testing.T) {
	doc := read(t, "in", "a: b year=1\nb: a\n", options{KeepSource: true})
	if err := dropping(0)(doc, io.Discard); err == nil || !strings.Contains(err.Error(), "assignment") {
		t.Errorf("got %v", err)
	}
}

func TestDrawingsRefuseBadArguments(t *testing.T) {
	if graphio.WritePlot(io.Discard, nil, nil, nil) == nil {
		t.Error("WritePlot took a nil graph")
	}
	if read(t, "in", "a a\n", options{}).WriteTangles(io.Discard, []decycle.Tangle{{Vertices: []int32{1}}}, nil) == nil {
		t.Error("WriteTangles took a vertex that the graph lacks")
	}
}

func TestWriteBack(t *testing.T) {
	loop := graphio.Loop{Vertex: 1, Weight: -0.5}
	for _, c := range []struct {
		why, input string
		write      writeFunc
		want       string
	}{
		{"comments stay", "# x\r\na  b\r\nb a # y\r\nb c", dropping(0), "# x\r\nb a # y\r\nb c"},
		{"a vertex outlives its loop", "a a\nb c\n", dropping(0), "a\nb c\n"},
		{"whatever the columns", "to from\na a\nb c\n", dropping(0), "to from\na\nb c\n"},
		{"and in CSV", "id,to,from,x\n1,\"a b\",\"a b\",y\n", dropping(0), "id,to,from,x\n,,\"a b\",\n"},
		{"other columns stay", "from;x;to\na;\"1;2\";b\nb;3;a\n", reversing(0), "from;x;to\nb;\"1;2\";a\nb;3;a\n"},
		{"no comment is made", "a #b\n", reversing(0), "\"#b\" a\n"},
		{"UTF-16", wide(binary.BigEndian, "\ufeffÅ 𝄞\n𝄞 Å\n"), dropping(0), wide(binary.BigEndian, "\ufeff𝄞 Å\n")},
		{"Windows-1252", "\xc5 \x81\n\x81 \xc5\n", reversing(0), "\x81 \xc5\n\x81 \xc5\n"},
		{"every digit", "a b 2.50\nb a 1", weighing([]float64{2.5, 1.0 / 3}, loop), "a b 2.50\nb a 0.3333333333333333\nb b -0.5"},
		{"decimal commas", "a;b;1,5\nb;a;2\n", weighing([]float64{1.125, 2}), "a;b;1,1250\nb;a;2\n"},
		{"a new column", "from,to,x\na,b,y\nb,a\n", weighing([]float64{0.5, 1}, loop), "from,to,x,weight\na,b,y,0.5\nb,a,,1\nb,b,,-0.5\n"},
		{"dictionaries", "a b {'weight': 2, 'x': 1}\nb a {'x': 1}\nb c {}\n", weighing([]float64{1, 0.5, 0.25}, loop),
			"a b {'weight': 1, 'x': 1}\nb a {'x': 1, 'weight': 0.5}\nb c {'weight': 0.25}\nb b {'weight': -0.5}\n"},
		{"a dense table", ",a,b\na,0,2.0\nb,3.0,\n", weighing([]float64{2, 0}, loop), ",a,b\na,0,2.0\nb,0,-0.5\n"},
		{"reversed cells add", ",a,b\na,0,2\nb,3,0\n", reversing(0), ",a,b\na,0,0\nb,5,0\n"},
		{"the count follows", coordinate + "real general\n% x\n2 2 3\n1 2 1.0\n2 2 0\n2 1 1.0\n", weighing([]float64{0, 1}, loop),
			coordinate + "real general\n% x\n2 2 2\n2 2 -0.5\n2 1 1.0\n"},
		{"a pattern gains values", coordinate + "pattern general\n2 2 2\n1 2\n2 1\n", weighing([]float64{1, 1e-30}, loop),
			coordinate + "real general\n2 2 3\n1 2 1\n2 1 1e-30\n2 2 -0.5\n"},
		{"symmetry ends", coordinate + "integer symmetric\n3 3 2\n2 1 4\n3 1 5\n", dropping(0), coordinate + "integer general\n3 3 3\n1 2 4\n3 1 5\n1 3 5\n"},
		{"symmetry lasts", coordinate + "integer symmetric\n2 2 1\n2 1 4\n", weighing([]float64{0.5, 0.5}), coordinate + "real symmetric\n2 2 1\n2 1 0.5\n"},
		{"an array unfolds", array + "real symmetric\n2 2\n1.0\n2.0\n0\n", dropping(1), array + "real general\n2 2\n1.0\n0\n2.0\n0\n"},
		{"a sign needs its banner", array + "unsigned-integer general\n1 1\n1\n", weighing([]float64{-1}), array + "integer general\n1 1\n-1\n"},
		{"in coordinates too", coordinate + "unsigned-integer general\n2 2 0\n", weighing(nil, graphio.Loop{Weight: -1}), coordinate + "integer general\n2 2 1\n1 1 -1\n"},
		{"an exponent needs its banner", array + "integer general\n2 2\n0\n900000000000000\n800000000000000\n0\n", reversing(1), array + "real general\n2 2\n0\n1.7e+15\n0\n0\n"},
		{"a lower bound follows its capacity", "p min 2 2\na 1 2 3 5 9\na 2 1 1 5 9\n", weighing([]float64{2, 2}, loop), "p min 2 3\na 1 2 2 2 9\na 2 1 1 2 9\na 2 2 -0.5 -0.5 0\n"},
		{"parse counts follow", hinted(3, 2, "canonical", 2) + `<edge source="a" target="b"/></graph></node><edge source="b" target="a"/></graph></graphml>`, dropping(1),
			hinted(2, 1, "free", 1) + `</graph></node><edge source="b" target="a"/></graph></graphml>`},
		{"nodes outlive the edge that held them", graphML("", nodesInEdge), dropping(0), graphML("", `<node id="x" parse.indegree="0"><graph><node id="y"/></graph></node><edge source="b" target="a"/>`)},
		{"truth values stay", ",a,b\na,False,True\nb,True,False\n", reversing(0), ",a,b\na,False,False\nb,True,False\n"},
		{"until there are weights", ",a,b\na,False,True\nb,True,False\n", weighing([]float64{1, 0.5}), ",a,b\na,0,1\nb,0.5,0\n"},
		{"a literal", "A = [0 1/3; % x\n 2. 0];", dropping(1), "A = [0 1/3; % x\n 0 0];"},
		{"labels last", "a,b,id\nNA,2,a\n3,NA,b\n", dropping(0), "a,b,id\nNA,0,a\n3,NA,b\n"},
		{"JSON lists", "{\n \"a\": [\n  \"b\",\n  \"c\"\n ],\n \"b\": [\n  \"a\"\n ]\n}\n", reversing(2), "{\n \"a\": [\n  \"b\",\n  \"c\",\n  \"b\"\n ],\n \"b\": []\n}\n"},
		{"links of a simple graph add", `{"multigraph": false, "links": [{"source": 1, "target": 2}, {"source": 2, "target": 1}]}`, reversing(1),
			`{"multigraph": false, "links": [{"source": 1, "target": 2, "weight": 2}]}`},
		{"a recipe keeps its targets", "a b: c d # x\n\tcc\nc:: a\n", reversing(0), "a b: d # x\n\tcc\nc:: a\nc:: a\nb: c\n"},
		{"jdeps", `digraph { "a" -> "b (x)"; "b" -> "a (x)" }`, reversing(1), `digraph { "a" -> "b (x)"; "a" -> "b (x)" }`},
		{"DIMACS", "c x\np sp 2 2\na 1 2 3\na 2 1 4\n", dropping(0), "c x\np sp 2 1\na 2 1 4\n"},
		{"a DOT line goes", "digraph {\n  a -> b;\n  b -> a [x=y];\n}\n", dropping(1), "digraph {\n  a -> b;\n}\n"},
		{"a cluster keeps its vertices", "digraph { a->b; subgraph cluster_1 { b->a } }", dropping(1), "digraph { a->b; subgraph cluster_1 { b; a } }"},
		{"a chain splits", "digraph { a -> b:p -> c -> a [x=y] }", dropping(1), "digraph { a -> b:p [x=y]; c -> a [x=y] }"},
		{"a group splits", "digraph { a -> {rank=same; b -> c} [x=y] }", dropping(0, 1), "digraph { a; {rank=same; b; c}; a -> c [x=y] }"},
		{"ends turn too", "digraph { a:n -> b [lhead=c, label=<x>] }", reversing(0), "digraph { b -> a:n [ltail=c, label=<x>] }"},
		{"strict edges add", "strict digraph { a->b [weight=2]; b->a }", reversing(1), "strict digraph { a -> b [weight=3];  }"},
		{"an exponent is quoted", "digraph { a->b }", weighing([]float64{1e-9}), `digraph { a -> b [weight="1e-09"] }`},
		{"marks in place", "digraph { a->b [color=blue, x=y] }", marking(graphio.Cut{}), "digraph { a -> b [x=y, color=red, fontcolor=red, style=dashed, constraint=false] }"},
		{"marks composed", "node \\N&\\ 2\n", marking(graphio.Cut{Left: 0.5}),
			"digraph {\n  \"node\";\n  \"\\N&\" + <\\> + \"\" [label=\"\\\\N&amp;\\\\\"];\n" +
				"  \"node\" -> \"\\N&\" + <\\> + \"\" [color=darkorange, fontcolor=darkorange, label=\"0.5 of 2\"];\n}\n"},
		{"GraphML", graphML("", "<edge target='b' source=\"a\" sourceport='p'/>\n<edge source='c' target='c'><desc/></edge>\n"), reversing(0, 1),
			graphML("", "<edge source='b' target=\"a\" targetport='p'/>\n<node id=\"c\"/>\n")},
		{"a shared edge id", graphML("", "<edge id='0' source='a' target='b'/><edge id='0' source='b' target='a'/>"), reversing(1),
			graphML("", "<edge id='0' source='a' target='b'/><edge id='reversed-1' target='b' source='a'/>")},
		{"GraphML weights", graphML(weightKey, "<edge source='a' target='b'/>"), weighing([]float64{0.5}),
			graphML(strings.Replace(weightKey, "int", "double", 1), `<edge source='a' target='b'><data key="w">0.5</data></edge>`)},
	} {
		doc := read(t, "in", c.input, options{KeepSource: true})
		if got := written(t, func(w io.Writer) error { return c.write(doc, w) }); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.why, got, c.want)
		}
	}
}

func TestWriteRefusals(t *testing.T) {
	source := options{KeepSource: true}
	for _, c := range []struct {
		opt   options
		write writeFunc
		want  string
	}{
		{options{}, dropping(0), "KeepSource"},
		{source, dropping(2), "edge 2 of 2"},
		{source, marking(graphio.Cut{Left: 3}), "leaves 3"},
		{source, marking(graphio.Cut{Left: math.NaN()}), "leaves NaN"},
		{source, weighing([]float64{1}), "1 weights"},
		{source, weighing([]float64{-1, 1}), "cannot weigh"},
		{source, weighing([]float64{1, 1}, graphio.Loop{Vertex: 1, Weight: 1}), "cannot gain"},
		{options{KeepSource: true, Unweighted: true}, weighing([]float64{0.5, 1}), "weights that were not read"},
	} {
		if err := c.write(read(t, "in", "a b 2\nb b 3\n", c.opt), io.Discard); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorsAreReturned(t *testing.T) {
	doc := read(t, "in", "a b\nb a\n", options{KeepSource: true})
	wideDoc := read(t, "in", wide(binary.LittleEndian, "a b\nb a\n"), options{KeepSource: true})
	for i, err := range []error{
		doc.WriteKept(fullDisk{}, nil),
		wideDoc.WriteKept(fullDisk{}, nil),
		doc.WriteDOT(fullDisk{}, nil),
		graphio.WriteCut(fullDisk{}, nil, graphio.CSV),
		graphio.WriteOrder(fullDisk{}, []string{"a"}, graphio.EdgeList),
		graphio.WritePlot(fullDisk{}, doc.Graph, nil, nil),
	} {
		if !errors.Is(err, errFull) {
			t.Errorf("writer %d returned %v", i, err)
		}
	}
}

func TestLists(t *testing.T) {
	edges := []decycle.Edge{{From: "=1+1", To: "@x,y", Weight: 1}, {From: "-1", To: "'+a", Weight: 1}, {From: "a b", To: "#c", Weight: 1}}
	names := []string{"a b", " =x", "c\nd", "\"", ""}
	for _, c := range []struct {
		write func(io.Writer) error
		want  string
	}{
		{func(w io.Writer) error { return graphio.WriteCut(w, edges, graphio.EdgeList) }, "=1+1 \"@x,y\"\n-1 '+a\n\"a b\" \"#c\"\n"},
		{func(w io.Writer) error { return graphio.WriteCut(w, edges, graphio.CSV) }, "source,target,weight\n'=1+1,\"'@x,y\",1\n'-1,''+a,1\na b,\"#c\",1\n"},
		{func(w io.Writer) error { return graphio.WriteOrder(w, names, graphio.EdgeList) }, "a b\n\" =x\"\n\"c\nd\"\n\"\"\"\"\n\"\"\n"},
		{func(w io.Writer) error { return graphio.WriteOrder(w, names[:2], graphio.CSV) }, "a b\n' =x\n"},
	} {
		if got := written(t, c.write); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestMatrixAndCutFor(t *testing.T) {
	doc := read(t, "in", "a a -1\na b 2\nb a 3\nb b 4\n", options{SignedDiagonal: true})
	m, err := doc.Matrix()
	if err != nil || m.At(0, 0) != -1 || m.At(0, 1) != 2 || m.At(1, 0) != 3 {
		t.Errorf("got the matrix %v, %v", m, err)
	}
	if cut := doc.CutFor([]float64{-2, 2, 0.5, -1}); len(cut) != 2 || cut[0] != (graphio.Cut{Edge: 2, Left: 0.5}) || cut[1] != (graphio.Cut{Edge: 3}) {
		t.Errorf("got the cut %v", cut)
	}
}
