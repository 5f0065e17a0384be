package graphio_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func TestGraphsOfOtherTools(t *testing.T) {
	checkReadings(t, slices.Concat(jsonFiles, gmlFiles, pajekFiles, ruleFiles, pairFiles, jdepsFiles))
}

func as(format graphio.Format) options { return options{Format: format} }

var jsonFiles = []reading{
	{why: "lists", input: ` {"a": ["b", "\u00c5"], "b": ["a"], "x": []} `, want: "a>b a>Å b>a x"},
	{why: "lists of numbers", input: `{"0": [1, 2], "1": [0]}`, want: "0>1 0>2 1>0"},
	{why: "vertices named like members", input: `{"edges": ["links"], "links": ["modules"], "modules": []}`, want: "edges>links links>modules"},
	{why: "two layers", input: `{"a": ["x"], "b": ["y"]}`, want: "a>x b>y"},
	{why: "nothing", input: `{}`},
	{why: "edges before nodes", input: `{"edges": [{"target": 7, "source": "a", "weight": "2"}, {"source": 7, "target": [0, 1], "weight": null}], "nodes": [{"id": 7}, {"id": "x"}, {"id": [0, 1]}]}`, want: "a>7=2 7>[0,1] x", note: "null"},
	{why: "positions", input: `{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 3}]}`, want: "b>a", note: `"value"`},
	{why: "numbers that are ids", input: `{"nodes": [{"id": 1}, {"id": 0}], "links": [{"source": 1, "target": 0}]}`, want: "1>0"},
	{why: "keys", input: `{"multigraph": true, "nodes": [], "links": [{"source": "a", "target": "b", "key": 0}, {"source": "b", "target": "a", "key": 0}]}`, want: "a>b b>a"},
	{why: "links as arrays", input: `{"nodes": ["a", "b"], "edges": [["a", "b"], ["b", "a", 2]]}`, want: "a>b b>a=2"},
	{why: "chosen members", input: `{"nodes": [], "links": [{"u": "a", "v": "b", "n": 2}]}`, opt: columns("v,u,n"), want: "b>a=2"},
	{why: "chosen names", input: `{"nodes": [{"id": 1, "label": "a"}], "links": [{"source": 1, "target": 1}]}`, opt: columns("label,label"), want: "a>a"},
	{why: "dependency-cruiser", input: `{"modules": [{"source": "a", "dependencies": [{"resolved": "b"}, {"resolved": "a"}]}]}`, want: "a>b a>a"},
	{why: "a matrix", input: "[\n[0, 1],\n[2, 0]\n]", opt: as(graphio.JSON), want: "1>2 2>1=2"},
	{why: "undirected", input: "{\n\"directed\": false, \"nodes\": [], \"links\": []}", err: "in:2: the graph is undirected"},
	{why: "one id twice", input: "{\"nodes\": [{\"id\": 7},\n{\"id\": \"7\"}], \"links\": []}", err: "in:2: two nodes"},
	{why: "no target", input: "[{\"from\": 1, \"to\": 2},\n{\"from\": 1}]", err: `in:2: this link has no "to"`},
	{why: "a bad weight", input: "[\n{\"source\": 1, \"target\": 2, \"weight\": -1}]", err: "in:2: the weight"},
	{why: "a bad target", input: "{\"a\": [\"b\",\nnull]}", err: "in:2: expected a string"},
	{why: "cut short", input: "{\"a\": [\n\"b\"", err: "in:2: not valid JSON"},
	{why: "some other JSON", input: `{"name": "x", "dependencies": {"a": "1"}}`, err: "not a graph"},
	{why: "the cycles of madge", input: `[["a.js", "b.js"]]`, err: "madge --circular"},
	{why: "columns", input: `{"source": ["a", "b"], "target": ["b", "a"]}`, want: "a>b b>a"},
	{why: "columns of a matrix", input: `{"a": [0, 1], "b": [1, 0]}`, err: "columns of a table"},
	{why: "too deep", input: `{"a":` + strings.Repeat("[", 20_000), err: "limit"},
}

const gmlNodes = "graph [ directed 1\nnode [ id 1 ] node [ id 2 ]\n"

var gmlFiles = []reading{
	{why: "labels", input: "Creator \"x\" # y\ngraph\n[ edge [ source 5 target 3 weight 1.E-07 g [ weight 9 ] ] node [ id 3 label \"&#197;&amp;&copy\" ] node[id 5 label\"]\"] directed 1]", want: "]>Å&&copy=1e-07"},
	{why: "igraph's names", input: `graph [ directed 1 node [ id 0 name "a" ] edge [ source 0 target 0 ] ]`, want: "a>a"},
	{why: "one label twice", input: `graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "a" ] ]`, want: "0 1", note: "by their ids"},
	{why: "keys", input: gmlNodes + "multigraph 1 edge [ source 1 target 2 key 0 ] edge [ source 2 target 1 key 0 ] ]", want: "1>2 2>1"},
	{why: "another number", input: gmlNodes + "edge [ source 1 target 2 value 3 ] ]", want: "1>2", note: `"value"`},
	{why: "another weight", input: gmlNodes + "edge [ source 1 target 2 value 3 ] ]", opt: columns("source,target,value"), want: "1>2=3"},
	{why: "undirected", input: "graph [ node [ id 1 ] edge [ source 1 target 1 ] ]", err: "in:1: the graph is undirected"},
	{why: "no such node", input: gmlNodes + "edge [ source 1 target 3 ] ]", err: `in:3: no node has the id "3"`},
	{why: "one id twice", input: gmlNodes + "node [ id 1 ] ]", err: "in:3: two nodes"},
	{why: "no target", input: gmlNodes + "edge [ source 1 ] ]", err: "in:3: this edge has no target"},
	{why: "cut short", input: gmlNodes + "edge [ source 1", err: "in:3: a list opens"},
	{why: "too deep", input: "graph [ " + strings.Repeat("a [ ", 5000), err: "limit"},
}

var pajekFiles = []reading{
	{why: "arcs", input: "% x\r\n*Network n\r\n*Vertices 3\r\n1 \"a \\\"b\" 0.1 0.2\r\n3 c\r\n*Arcs :1 \"r\"\r\n1 2 2.5 c Blue\r\n2 3 c Red\r\n*Edges\r\n", want: `a "b>2=2.5 2>c`},
	{why: "lists", input: "*vertices 3\n*arcslist\n1 2 3\n3 1", want: "1>2 1>3 3>1"},
	{why: "a long list", input: "*vertices 2\n*arcslist\n1" + strings.Repeat(" 2", 200), want: strings.TrimSpace(strings.Repeat("1>2 ", 200))},
	{why: "a matrix in a project", input: "*Vertices 2\n*Matrix\n0 2\n1.0 0\n*Partition p\n*Vertices 2\n1\n1\n", want: "1>2=2 2>1"},
	{why: "one label twice", input: "*Vertices 2\n1 a\n2 a\n", want: "1 2", note: "by their numbers"},
	{why: "undirected", input: "*Vertices 2\n*Edges\n1 2\n", err: "in:3: *Edges are undirected"},
	{why: "outside", input: "*Vertices 2\n*Arcs\n1 3\n", err: "in:3"},
	{why: "a short matrix", input: "*Vertices 2\n*Matrix\n0 1 0\n", err: "3 entries"},
	{why: "two networks", input: "*Vertices 2\n*Vertices 2\n", err: "in:2: a second network"},
	{why: "a huge claim", input: "*Vertices 100000000\n", err: "limit"},
}

var ruleFiles = []reading{
	{why: "settings and hidden files", input: ".PHONY: a\na: .ENV .WAIT b\n.ENV: a\n", want: "a>.ENV a>b .ENV>a", note: "make rules"},
	{why: "a compiler's", input: "a.o: a.c my\\ file.h \\\r\n  $$x.h\\\r\n C:\\b.h\r\n\r\nmy\\ file.h:\r\n", want: `a.o>a.c a.o>my file.h a.o>$x.h a.o>C:\b.h`, note: "make rules"},
	{why: "a makefile", input: "CC := cc\n.PHONY: all\nall : a | dir ; @:\na b:: all # x\n\tcc -o a: b\na: X = 1\n", want: "all>a all>dir a>all b>all", note: "make rules"},
	{why: "commas", input: "a: b, c\nb: a,c\n", want: "a>b a>c b>a b>c", note: "make rules"},
	{why: "build labels", input: "//a:x: //b:y\n//b:y: //a:x\n", want: "//a:x>//b:y //b:y>//a:x", note: "make rules"},
	{why: "tight colons", input: "a:b\nb:a\n", opt: as(graphio.Rules), want: "a>b b>a", note: "make rules"},
	{why: "a variable", input: "a: b\n\tcc\nb: $(X)\n", err: "in:3"},
	{why: "targets below", input: "a:\n\tb\nb:\n\ta\n", opt: as(graphio.Rules), err: "in:2: a line that starts with a tab"},
	{why: "YAML", input: "a: [b, c]\n", opt: as(graphio.Rules), err: "YAML"},
	{why: "too many", input: strings.Repeat("a ", 4000) + ":" + strings.Repeat(" b", 4000), opt: as(graphio.Rules), err: "limit"},
}

var pairFiles = []reading{
	{why: "any lines", input: "a b b\nc\nc a x x", opt: as(graphio.Pairs), want: "a>b b>c c>a x"},
	{why: "odd", input: "a b\nc\n", opt: as(graphio.Pairs), err: `in:2: the last word, "c"`},
}

var jdepsFiles = []reading{
	{why: "a module", input: "m\n [file:///m/]\n   requires mandated java.base (@17)\nm -> java.base\n   a    -> b    m\n   b    -> a    m\n   b    -> c    not found\n", want: "a>b b>a b>c", note: "jdeps"},
	{why: "lines that end in CR", input: "m -> n\r   a -> b   m\r   b -> a   m\r", want: "a>b b>a", note: "jdeps"},
	{why: "a summary", input: "a.jar -> b.jar\nb.jar -> not found\nb.jar -> a.jar\n", want: "a.jar>b.jar b.jar>a.jar"},
	{why: "Java 8", input: "x.jar -> /rt.jar\n   a (x.jar)\n      -> java.lang   \n      -> b     x.jar\n   b (x.jar)\n      -> a     x.jar\n", want: "a>java.lang a>b b>a", note: "jdeps"},
	{why: "another line", input: "a.jar -> not found\nb c d\n", err: "in:2"},
}
