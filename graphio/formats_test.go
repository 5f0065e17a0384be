package graphio_test

import (
	"strings"
	"testing"
)

const (
	coordinate = "%%MatrixMarket matrix coordinate "
	array      = "%%MatrixMarket matrix array "
)

func TestMatrixMarket(t *testing.T) {
	checkReadings(t, matrixMarkets)
}

var matrixMarkets = []reading{
	{why: "comments above the banner", input: "% mine\n# too\n%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n", want: "1>2=3"},
	{why: "--columns", input: "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n", opt: columns("2,1"), want: "1>2=3", note: "--columns does not apply"},
	{why: "comments, zeros, repeats", input: coordinate + "real general\n%\n\n3 3 4\n1 2 2\n% x\n2 1 0\n1 2 1.5D+01\n2 2 .5", want: "1>2=2 1>2=15 2>2=0.5 3"},
	{why: "any case", input: "%%matrixmarket MATRIX Coordinate Pattern General\r\n2 2 1\r\n2 1\r\n", want: "2>1"},
	{why: "symmetric", input: coordinate + "integer symmetric\n2 2 2\n1 1 3\n2 1 2\n", want: "1>1=3 2>1=2 1>2=2"},
	{why: "both triangles", input: coordinate + "pattern symmetric\n2 2 2\n1 2\n2 1\n", want: "1>2 2>1 2>1 1>2", note: "one triangle"},
	{why: "array", input: array + "real general\n2 2\n0\n3\n2\n0\n", want: "2>1=3 1>2=2"},
	{why: "symmetric array", input: array + "real symmetric\n3 3\n1\n2\n0\n0\n3\n4\n", want: "1>1 2>1=2 1>2=2 3>2=3 2>3=3 3>3=4"},
	{why: "no rows", input: coordinate + "real general\n0 0 0\n"},
	{why: "unweighted", input: coordinate + "real general\n2 2 2\n1 2 -5\n2 1 0\n", opt: options{Unweighted: true}, want: "1>2"},
	{why: "signed diagonal", input: coordinate + "real general\n1 1 1\n1 1 -5\n", opt: options{SignedDiagonal: true}, want: "1>1=-5"},
	{why: "negative", input: coordinate + "real general\n2 2 1\n1 2 -5\n", opt: options{SignedDiagonal: true}, err: `in:3: entry (1, 2), "-5", is negative`},
	{why: "infinite", input: array + "real general\n2 2\n0\ninf\n", err: "in:4: entry (2, 1)"},
	{why: "not square", input: coordinate + "real general\n2 3 0\n", err: "in:2: the matrix is not square: it has 2 rows and 3 columns"},
	{why: "index 0", input: coordinate + "pattern general\n2 2 1\n0 1\n", err: "in:3"},
	{why: "index too large", input: coordinate + "pattern general\n2 2 1\n1 3\n", err: "in:3"},
	{why: "too many", input: coordinate + "pattern general\n2 2 1\n1 2\n2 1\n", err: "in:4"},
	{why: "too few", input: array + "real general\n2 2\n1\n", err: "4 entries are declared"},
	{why: "no value", input: coordinate + "real general\n2 2 1\n1 2\n", err: "in:3"},
	{why: "complex", input: coordinate + "complex general\n", err: "complex"},
	{why: "skew", input: coordinate + "real skew-symmetric\n", err: "skew"},
	{why: "skew by size", input: coordinate + "real skew-symmetric\n2 2 1\n2 1 -3\n", opt: options{Absolute: true}, want: "2>1=3 1>2=3"},
	{why: "a skew array by size", input: array + "integer skew-symmetric\n3 3\n1\n0\n-2\n", opt: options{Absolute: true}, want: "2>1 1>2 3>2=2 2>3=2"},
	{why: "no size", input: coordinate + "real general\n", err: "size line"},
	{why: "no banner", name: "m.mtx", input: "2 2 1\n1 2 1\n", err: "banner"},
	{why: "a huge claim", input: coordinate + "pattern general\n100000000 100000000 1\n1 2\n", err: "limit"},
	{why: "a huge claim in both", input: coordinate + "pattern general\n100000000 100000000 900000000\n1 2\n", err: "ends after 1"},
	{why: "a huge array", input: array + "real general\n4000000000 4000000000\n1\n", err: "limit"},
}

func TestDIMACS(t *testing.T) {
	checkReadings(t, dimacsFiles)
}

var dimacsFiles = []reading{
	{why: "arcs", input: "c x\np max 3 2\nn 1 s\na 1 2 0\nc y\na 2 1\n", want: "1>2=0 2>1 3"},
	{why: "long comments", input: strings.Repeat("c padding padding padding\n", 20000) + "p sp 2 1\na 1 2 2\n", want: "1>2=2"},
	{why: "transit times", input: "p s27 2 1\na 1 2 7 9\n", want: "1>2=7", note: "--columns"},
	{why: "least cost", input: "p min 2 1\na 1 2 0 7 9\n", want: "1>2=7", note: "number 4"},
	{why: "a chosen number", input: "p min 2 1\na 1 2 0 7 9\n", opt: columns("1,2,5"), want: "1>2=9"},
	{why: "an edge list with c and p", input: "c a\np c\na p\n", want: "c>a p>c a>p"},
	{why: "undirected", input: "p edge 2 1\ne 1 2\n", err: "in:2: an e line is an undirected edge"},
	{why: "too few", input: "p sp 2 2\na 1 2 1\n", err: "2 arcs are declared"},
	{why: "too many", input: "p sp 2 0\na 1 2 1\n", err: "in:2"},
	{why: "outside", input: "p sp 2 1\na 1 3 1\n", err: "in:2"},
	{why: "negative", input: "p sp 2 1\na 1 2 -1\n", err: "negative"},
	{why: "a huge claim", input: "p sp 2000000000 0\n", err: "limit"},
}

func TestDOT(t *testing.T) {
	checkReadings(t, dotFiles)
}

// Graphviz 2.43 reads the same vertices and edges from those that are not errors.
var dotFiles = []reading{
	{why: "ends exchanged", input: "digraph { a -> b }", opt: columns("to,from"), want: "a>b", note: "cannot turn"},
	{why: "a flag for tables", input: "digraph { a -> b }", opt: options{Decimal: "comma"}, want: "a>b", note: "for tables"},
	{why: "empty", input: "digraph{}"},
	{why: "quoting does not matter", input: `digraph "x" + "y" {a->b; "a"->c; <a>->"" + "d"}`, want: "a>b a>c a>d"},
	{why: "comments", input: "/* x */ # 1 \"f\"\nStrict DiGraph { // a -> z\n a /* -> y */ -> b # -> x\n} // end", want: "a>b"},
	{why: "lists", input: "digraph { a, b -> c:p:n, d -> e }", want: "a>c a>d b>c b>d c>e d>e"},
	{why: "groups go by first mention", input: "digraph { b; x -> {a b a} }", want: "x>b x>a"},
	{why: "edges within groups", input: "digraph { {a -> b} -> subgraph s {c {d}} [weight=2] }", want: "a>b a>c=2 a>d=2 b>c=2 b>d=2"},
	{why: "a subgraph opened again", input: "digraph { subgraph s {edge [weight=3] a} x -> subgraph s {b -> c} }", want: "b>c=3 x>a x>b x>c"},
	{why: "the same name elsewhere", input: "digraph { {subgraph s {a}} x -> subgraph s {} }", want: "a x"},
	{why: "defaults", input: `digraph { a->b edge[weight=2] {b->c edge[weight=3] c->d} d->e node[weight=9] weight=8 e->f[weight=""] }`, want: "a>b b>c=2 c>d=3 d>e=2 e>f"},
	{why: "the last value counts", input: `digraph { a->b [weight=1; x=y weight=2,][weight="1e-3"] }`, want: "a>b=0.001"},
	{why: "strict", input: "strict digraph { a->b [weight=2] edge[weight=5] a->b a->a a->a b->a b->a [weight=3] }", want: "a>b=2 a>a=5 b>a=3"},
	{why: "keys", input: "digraph { a->b [key=0] a->b [key=1] a->b [key=0, weight=2] b->a [key=0] a->b }", want: "a>b=2 a>b b>a a>b"},
	{why: "escapes", input: "digraph { \"a\\\"b\" -> \"c\\\\\" -> \"d\\\ne\\n\" }", want: `a"b>c\\ c\\>de\n`},
	{why: "HTML", input: "digraph { a [label=<<b>x -&gt; \"y</b>>] <<i>z</i>> -> a }", want: "<i>z</i>>a"},
	{why: "numerals", input: "digraph { -1.5->.5->007->7 }", want: "-1.5>.5 .5>007 007>7"},
	{why: "a numeral runs on", input: "digraph { a -> 2b }", want: "a>2 b", note: `"2b"`},
	{why: "another weight", input: "digraph { a -> b [len=2, weight=3] }", opt: columns("from,to,len"), want: "a>b=2"},
	{why: "CMake", input: cmakeDOT, opt: columns("label,label"), want: "codec>node1"},
	{why: "CMake, by its ids", input: cmakeDOT, want: "node0>node1", note: "--columns label,label"},
	{why: "no such name", input: cmakeDOT, opt: columns("title,title"), err: `"title"`},
	{why: "one name twice", input: "digraph { a [label=x] b [label=x] }", opt: columns("label,label"), err: `node "b"`},
	{why: "jdeps", input: "digraph \"x.jar\" {\n// Path: x.jar\n" + `"a" -> "b (x.jar)"; "b" -> "a (x.jar)"; "b" -> "c (not found)" }`, want: "a>b b>a b>c", note: "jdeps"},
	{why: "brackets that are part of a name", input: `digraph { a -> b; b -> "a (copy)" }`, want: "a>b b>a (copy)"},
	{why: "no such weight", input: "digraph { a -> b }", opt: columns("from,to,len"), err: `"len"`},
	{why: "a bare exponent", input: "digraph {\na -> b [weight=1e-3] }", err: `in:2: expected "="`},
	{why: "a bad default", input: "digraph {\nedge [weight=-1]\na -> b }", err: "in:2"},
	{why: "lines count within strings", input: "digraph {\r\n\"a\nb\" /*\r*/ -> }", err: "in:4"},
	{why: "a hyphen", input: "digraph { my-app -> b }", err: "double quotes"},
	{why: "undirected", input: "strict graph g { a -- b }", err: "undirected"},
	{why: "an undirected edge", input: "digraph { a -- b }", err: "undirected"},
	{why: "cut short", input: "digraph { a -> b\n", err: "the end of the file"},
	{why: "an open comment", input: "digraph { a /* b }", err: "never closes"},
	{why: "a faulty name", input: "digraph my-graph {\na -> b\n}", err: "in:1"},
	{why: "two graphs", input: "digraph {a}\ndigraph {b}", err: "in:2: a second graph"},
	{why: "too deep", input: "digraph " + strings.Repeat("{", 5000), err: "limit"},
}

const cmakeDOT = `digraph { "node0" [label="codec\n(Demo::codec)"]; node0 -> node1 [label=x] }`

func graphML(keys, body string) string {
	return "<?xml version=\"1.0\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">" + keys +
		"\n<graph edgedefault=\"directed\">\n" + body + "</graph></graphml>\n"
}

const weightKey = `<key id="w" for="edge" attr.name="weight" attr.type="int"/>`

func TestGraphML(t *testing.T) {
	checkReadings(t, graphMLFiles)
}

var graphMLFiles = []reading{
	{why: "escapes", input: graphML(weightKey, `<node id="x"/><edge source="a&amp;&#98;" target='"'><data key="w"> <![CDATA[2]]><!-- -->5 </data></edge>`), want: `a&b>"=25 x`},
	{why: "a key for each type", input: graphML(weightKey+`<key id="v" for="edge" attr.name="weight" attr.type="double"/>`,
		`<edge source="a" target="b"><data key="w">2</data></edge><edge source="b" target="a"><data key="v">0.5</data></edge>`), want: "a>b=2 b>a=0.5"},
	{why: "weights of nodes", input: graphML(`<key id="w" for="node" attr.name="weight"><default>4</default></key>`,
		`<node id="a"><data key="w">3</data></node><edge source="a" target="b"/>`), want: "a>b"},
	{why: "nested graphs", input: graphML("", `<node id="g"><graph><node id="g::a"/><edge source="g::a" target="g"/></graph></node>`), want: "g::a>g"},
	{why: "foreign elements", input: graphML("", `<node id="a"><data key="d"><node id="x"/></data></node><y:node xmlns:y="y" id="z"/>`), want: "a"},
	{why: "a prefix", input: `<g:graphml xmlns:g="g"><g:graph><g:edge source="a" target="b"/></g:graph></g:graphml>`, want: "a>b"},
	{why: "Latin-1", input: "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='\xc5'/></graph></graphml>", want: "Å"},
	{why: "another code page", input: "<?xml version='1.0' encoding='KOI8-R'?><graphml><graph><node id='\xc5'/></graph></graphml>", want: "е"},
	{why: "Latin-1 that looks like UTF-8", input: "<?xml version='1.0' encoding='latin1'?><graphml><graph><node id='\xc9\xbb\x80'/></graph></graphml>", want: "É»\u0080"},
	{why: "UTF-8 that is not", input: "<?xml version='1.0' encoding='UTF-8'?><graphml><graph><node id='\xc5'/></graph></graphml>", err: "that the file declares"},
	{why: "an encoding that is not read", input: "<?xml version='1.0' encoding='Shift_JIS'?><graphml><graph><node id='\xc9\xbb'/></graph></graphml>", err: "Shift_JIS"},
	{why: "breaks in attributes", input: graphML("", "<edge source='a\r\nb' target='a\tb'/><edge source='a&#10;b\n' target='a b'/>"), want: "a b>a b a\nb >a b"},
	{why: "names that differ in case", input: graphML(`<key id="W" for="edge" attr.name="Weight"><default>7</default></key>`+weightKey+`<key id="X" for="edge" attr.name="WEIGHT"/>`,
		`<edge source="a" target="b"><data key="W">9</data><data key="w">2</data><data key="X">8</data></edge><edge source="b" target="a"/>`), want: "a>b=2 b>a"},
	{why: "nodes in an edge", input: graphML("", nodesInEdge), want: "a>b b>a x y"},
	{why: "igraph's names", input: namedNodes, want: "x>y", note: "--columns"},
	{why: "igraph's ids", input: namedNodes, opt: columns("source,target"), want: "n0>n1"},
	{why: "another number", input: graphML(`<key id="c" for="edge" attr.name="cost" attr.type="long"/>`, `<edge source="a" target="b"/>`), want: "a>b", note: `"cost"`},
	{why: "a directed edge in an undirected graph", input: `<graphml><graph edgedefault="undirected"><edge source="a" target="b" directed="true"/></graph></graphml>`, want: "a>b"},
	{why: "undirected", input: `<graphml><graph edgedefault="undirected"><edge source="a" target="b"/></graph></graphml>`, err: "undirected"},
	{why: "one undirected edge", input: graphML("", `<edge source="a" target="b" directed="false"/>`), err: "in:4"},
	{why: "no target", input: graphML("", `<edge source="a"/>`), err: "in:4: this edge has no target"},
	{why: "a bad weight", input: graphML(weightKey, "<edge source=\"a\" target=\"b\">\n<data key=\"w\">NaN</data></edge>"), err: "in:5"},
	{why: "a hyperedge", input: graphML("", "<hyperedge/>"), err: "hyperedge"},
	{why: "two graphs", input: graphML("", "</graph><graph>"), err: "second graph"},
	{why: "cut short", input: strings.TrimSuffix(graphML("", `<node id="a"/>`), "</graphml>\n"), err: "not well-formed"},
	{why: "an external entity", input: `<!DOCTYPE graphml [<!ENTITY x SYSTEM "names.txt">]><graphml><graph><node id="&x;"/></graph></graphml>`, err: "never expanded"},
	{why: "too deep", input: "<graphml>" + strings.Repeat("<a>", 5000), err: "limit"},
}

const nodesInEdge = `<edge source="a" target="b"><graph><node id="x" parse.indegree="0"><graph><node id="y"/></graph></node></graph></edge><edge source="b" target="a"/>`

var namedNodes = graphML(`<key id="v_name" for="node" attr.name="name" attr.type="string"/>`,
	`<node id="n0"><data key="v_name">x</data></node><node id="n1"><data key="v_name">y</data></node><edge source="n0" target="n1"/>`)
