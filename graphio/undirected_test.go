package graphio_test

import (
	"io"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func TestUndirectedFiles(t *testing.T) {
	files := map[string]string{
		"DOT":        "graph { a -- b -- c }",
		"strict DOT": "strict graph { a -- b; b -- a; b -- c }",
		"GraphML":    `<graphml><graph edgedefault="undirected"><edge source="a" target="b"/><edge source="b" target="c"/></graph></graphml>`,
		"GML":        `graph [ node [ id "a" ] node [ id "b" ] node [ id "c" ] edge [ source "a" target "b" ] edge [ source "b" target "c" ] ]`,
		"Pajek":      "*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2\n2 3\n",
		"Pajek list": "*Vertices 3\n1 a\n2 b\n3 c\n*Edgeslist\n1 2\n2 3\n",
		"JSON":       `{"directed": false, "nodes": ["a", "b", "c"], "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}`,
		"Gephi":      "Source,Target,Type\na,b,Undirected\nb,c,Undirected\n",
	}
	opt := options{Undirected: true, KeepSource: true}
	for why, input := range files {
		checkReadings(t, []reading{{why: why, input: input, opt: opt, want: "a>b b>c"}, {why: why, input: input, err: "undirected"}})
		doc := read(t, "in", input, opt)
		kept := written(t, func(w io.Writer) error { return doc.WriteKept(w, []graphio.Cut{{Edge: 0}, {Edge: 1, Left: 0.5}}) })
		checkReadings(t, []reading{{why: why, input: kept, opt: opt, want: "b>c=0.5 a"}, {why: why, input: kept, err: "undirected"}})
		if strings.Contains(kept, "->") {
			t.Errorf("%s gained a directed edge: %s", why, kept)
		}
	}
	checkReadings(t, []reading{{why: "an arrow in a graph", input: "graph { a -> b }", opt: opt, err: "needs --"}})
}
