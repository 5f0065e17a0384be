package decycle

import (
	"fmt"
	"math"
	"sync"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// Graph is a directed multigraph with named vertices. Vertices and edges are
// numbered from 0 in the order given. A graph never changes, so goroutines may
// share it.
type Graph struct {
	names    []string
	from, to []int32
	weights  []float64 // nil while every edge weighs 1
	metzler  bool      // some loop is negative

	nodeIDs, lineIDs []int64 // for a graph that came from gonum
	origin           *origin // for one that Select made

	indexOnce sync.Once
	index     map[string]int32
	rowsOnce  sync.Once
	rows      *csr.Matrix
}

// Edge is an edge by the names of its ends.
type Edge struct {
	From, To string
	Weight   float64
}

// FromEdges returns the graph whose edge k runs from names[from[k]] to
// names[to[k]]. Names must be distinct. Nil weights are all 1; others must be
// finite and not negative. The graph shares the slices.
func FromEdges(names []string, from, to []int32, weights []float64) (*Graph, error) {
	g, err := FromMetzler(names, from, to, weights)
	if err != nil {
		return nil, err
	}
	if err := g.checkLoops(); err != nil {
		return nil, err
	}
	return g, nil
}

// FromMetzler is [FromEdges] for the matrix of a continuous-time system, whose
// loops (its diagonal) may be negative. Only [Switching], and [Stabilize] with
// Hurwitz set, accept a graph that has such a loop.
func FromMetzler(names []string, from, to []int32, weights []float64) (*Graph, error) {
	if len(from) != len(to) || (weights != nil && len(weights) != len(from)) {
		return nil, fmt.Errorf("%d sources, %d targets and %d weights do not match", len(from), len(to), len(weights))
	}
	if max(len(names), len(from)) > csr.MaxSize {
		return nil, fmt.Errorf("%d vertices and %d edges; the limit for each is %d", len(names), len(from), csr.MaxSize)
	}
	for k := range from {
		if min(from[k], to[k]) < 0 || int(max(from[k], to[k])) >= len(names) {
			return nil, fmt.Errorf("edge %d joins %d to %d, but there are %d vertices", k, from[k], to[k], len(names))
		}
	}
	g := &Graph{names: names, from: from, to: to}
	total := 0.0
	for k, w := range weights {
		if math.IsNaN(w) || math.IsInf(w, 0) || (w < 0 && from[k] != to[k]) {
			return nil, fmt.Errorf("edge %q -> %q weighs %v; weights must be finite and not negative", names[from[k]], names[to[k]], w)
		}
		if w != 1 {
			g.weights = weights
		}
		g.metzler = g.metzler || w < 0
		total += math.Abs(w)
	}
	if math.IsInf(total, 0) {
		return nil, fmt.Errorf("the weights add up to more than %.2g, the largest number; scale them down", math.MaxFloat64)
	}
	return g, nil
}

// checkLoops reports the first negative loop.
func (g *Graph) checkLoops() error {
	if !g.metzler {
		return nil
	}
	for k, w := range g.weights {
		if w < 0 {
			name := g.names[g.from[k]]
			return fmt.Errorf("edge %q -> %q weighs %v; only a continuous-time system may have a negative diagonal", name, name, w)
		}
	}
	return nil
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return len(g.names) }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.from) }

// Name returns the name of vertex v.
func (g *Graph) Name(v int) string { return g.names[v] }

// Edge returns the ends and the weight of edge k.
func (g *Graph) Edge(k int) (from, to int, weight float64) {
	return int(g.from[k]), int(g.to[k]), weightAt(g.weights, k)
}

// Vertex returns the number of the vertex with the given name, if there is one.
// The first call builds an index of all names.
func (g *Graph) Vertex(name string) (v int, ok bool) {
	g.indexOnce.Do(func() {
		g.index = make(map[string]int32, len(g.names))
		for v, name := range g.names {
			g.index[name] = int32(v)
		}
	})
	number, ok := g.index[name]
	return int(number), ok
}

// Names returns the names of the given vertices, such as a result's Order.
func (g *Graph) Names(vertices []int32) []string {
	names := pages.Make[string](len(vertices))
	for i, v := range vertices {
		names[i] = g.names[v]
	}
	return names
}

// EdgeList returns the given edges, such as a result's Cut, by name.
func (g *Graph) EdgeList(edges []int32) []Edge {
	list := pages.Make[Edge](len(edges))
	for i, k := range edges {
		list[i] = Edge{g.names[g.from[k]], g.names[g.to[k]], weightAt(g.weights, int(k))}
	}
	return list
}

// weightAt reads from weights in which nil means all ones.
func weightAt(weights []float64, k int) float64 {
	if weights == nil {
		return 1
	}
	return weights[k]
}
