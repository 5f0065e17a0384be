// Package vertexset looks for the cheapest vertices whose removal leaves a graph no cycle.
package vertexset

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Graph has sorted rows without parallel edges. It may have loops.
type Graph struct {
	In, Out csr.Rows
	// Costs are what it costs to remove each vertex: +Inf for one that must stay. Those have no cycle among them.
	Costs []float64
}

// Edges is a list of edges from which to make a [Graph].
type Edges struct{ From, To []int32 }

// Add appends an edge.
func (e *Edges) Add(from, to int32) { e.From, e.To = append(e.From, from), append(e.To, to) }

// NewGraph returns the graph with the given edges and a vertex for each cost.
func NewGraph(edges Edges, costs []float64) *Graph {
	unsorted := assemble.FromEntries(assemble.Serial{}, len(costs), edges.From, edges.To, nil)
	in := digraph.Transpose(csr.Rows{Start: unsorted.Ptr[:len(costs)], End: unsorted.Ptr[1:], Col: unsorted.Col})
	count, start := 0, int32(0)
	for v, end := range in.End {
		count += copy(in.Col[count:], slices.Compact(in.Col[start:end]))
		start, in.End[v] = end, int32(count) // which is also where the next row starts
	}
	in.Col = in.Col[:count]
	return &Graph{In: in, Out: digraph.Transpose(in), Costs: costs}
}

// N returns the number of vertices.
func (g *Graph) N() int { return len(g.Costs) }

// M returns the number of edges.
func (g *Graph) M() int { return len(g.In.Col) }

func (g *Graph) sources(v int32) []int32 { return digraph.Ends(&g.In, v) }
func (g *Graph) targets(v int32) []int32 { return digraph.Ends(&g.Out, v) }
func (g *Graph) mustStay(v int32) bool   { return g.Costs[v] > math.MaxFloat64 }

func (g *Graph) has(from, to int32) bool {
	_, found := slices.BinarySearch(g.targets(from), to)
	return found
}

func (g *Graph) twoWay(u, v int32) bool { return g.has(u, v) && g.has(v, u) }

// within returns the graph on a span of the pieces.
func (g *Graph) within(p *digraph.Pieces, span digraph.Span) *Graph {
	if span.Len() == g.N() {
		return g
	}
	var edges Edges
	costs := make([]float64, span.Len())
	for k, v := range p.Members(span) {
		costs[k] = g.Costs[v]
		for _, u := range g.targets(v) {
			if local, inside := span.Local(p.Place[u]); inside {
				edges.Add(int32(k), local)
			}
		}
	}
	return NewGraph(edges, costs)
}
