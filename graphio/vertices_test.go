package graphio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func TestReadVertices(t *testing.T) {
	g := read(t, "g.tsv", "a\tb c\nnode,7\tid\n", options{Header: graphio.HeaderAbsent}).Graph
	for input, want := range map[string]string{
		"a\n\n# remark\nb c\n":             "[{a 1} {b c 4}]",
		"\"b c\"\r\nunknown\r\n":           "[{b c 1} {unknown 2}]",
		"vertex\nnode,7\n":                 "[{node,7 2}]",
		"node,7\nid\n":                     "[{node,7 1} {id 2}]",
		"id\na\n":                          "[{id 1} {a 2}]",
		"a,\nb c,\n":                       "[{a 1} {b c 2}]",
		"why;vertex\nold;a\nnew;\"b c\"\n": "[{a 2} {b c 3}]",
		"vertex,remark\na,\"x, y\"\n":      "[{a 2}]",
		"a\tid\n":                          "keep:1: expected one vertex",
	} {
		vertices, _, err := graphio.ReadVertices(t.Context(), "keep", strings.NewReader(input), g)
		if got := fmt.Sprint(vertices, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", input, got, want)
		}
	}
}
