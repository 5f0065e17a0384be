package decycle

import (
	"fmt"
	"math"
)

// Graph is a directed multigraph with named vertices. Vertices and edges are
// numbered from 0 in the order given.
type Graph struct {
	names    []string
	from, to []int32
	weights  []float64 // nil while every edge weighs 1
}

// FromEdges returns the graph whose edge k runs from names[from[k]] to
// names[to[k]]. Names must be distinct. Nil weights are all 1; others must be
// finite and not negative. The graph shares the slices.
func FromEdges(names []string, from, to []int32, weights []float64) (*Graph, error) {
	if len(from) != len(to) || (weights != nil && len(weights) != len(from)) {
		return nil, fmt.Errorf("%d sources, %d targets and %d weights do not match", len(from), len(to), len(weights))
	}
	for k := range from {
		if min(from[k], to[k]) < 0 || int(max(from[k], to[k])) >= len(names) {
			return nil, fmt.Errorf("edge %d joins %d to %d, but there are %d vertices", k, from[k], to[k], len(names))
		}
	}
	for k, w := range weights {
		if !(w >= 0) || math.IsInf(w, 0) {
			return nil, fmt.Errorf("edge %q -> %q weighs %v; weights must be finite and not negative", names[from[k]], names[to[k]], w)
		}
	}
	return &Graph{names: names, from: from, to: to, weights: weights}, nil
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.names) }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.from) }

// Name returns the name of vertex v.
func (g *Graph) Name(v int) string { return g.names[v] }

// Edge returns the ends and the weight of edge k.
func (g *Graph) Edge(k int) (from, to int, weight float64) {
	weight = 1
	if g.weights != nil {
		weight = g.weights[k]
	}
	return int(g.from[k]), int(g.to[k]), weight
}
