package graphio_test

import (
	"io"
	"slices"
	"strings"
	"testing"
)

func TestWithoutDropsTheEdgesOfAVertex(t *testing.T) {
	for name := range toolSamples() {
		doc := read(t, "-", load(t, "testdata", "tools", name), options{KeepSource: true})
		for v := range doc.Graph.Vertices() {
			var edges []int
			for k := range doc.Graph.Edges() {
				if from, to, _ := doc.Graph.Edge(k); from == v || to == v {
					edges = append(edges, k)
				}
			}
			edgesOf := func(write func(io.Writer) error) []string {
				again := read(t, "-", written(t, write), options{Format: doc.Format})
				return slices.DeleteFunc(strings.Fields(describe(again.Graph)), func(s string) bool { return !strings.Contains(s, ">") || s == doc.Graph.Name(v) })
			}
			got := edgesOf(func(w io.Writer) error { return doc.Without([]int32{int32(v)}).WriteKept(w, nil) })
			want := edgesOf(func(w io.Writer) error { return doc.WriteKept(w, whole(edges...)) })
			if !slices.Equal(got, want) {
				t.Errorf("%s without vertex %d: got %v, want %v", name, v, got, want)
			}
		}
		if doc.Without([]int32{99}).WriteDOT(io.Discard, nil) == nil {
			t.Errorf("%s: a vertex that the graph lacks is accepted", name)
		}
	}
}
