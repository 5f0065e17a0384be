// Package vertexset looks for the cheapest vertices whose removal leaves a graph no cycle.
package vertexset

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/scc"
)

// Graph has sorted rows without parallel edges. It may have loops.
type Graph struct {
	digraph.Graph
	// Costs are what it costs to remove each vertex: +Inf for one that must stay.
	// Only [Graph.FixedCycle] allows a cycle among those.
	Costs []float64
	// threads build the graphs that derive from this one.
	threads assemble.Threads
}

// Edges is a list of edges from which to make a [Graph].
type Edges struct{ From, To []int32 }

// Add appends an edge.
func (e *Edges) Add(from, to int32) { e.From, e.To = append(e.From, from), append(e.To, to) }

// NewGraph returns the graph with the given edges and a vertex for each cost.
func NewGraph(threads assemble.Threads, edges Edges, costs []float64) *Graph {
	in := assemble.FromEntries(threads, len(costs), edges.To, edges.From, nil)
	return FromRows(threads, csr.Rows{Start: in.Ptr[:len(costs)], End: in.Ptr[1:], Col: in.Col}, costs)
}

// FromRows returns the graph whose edges into each vertex are listed in its row.
func FromRows(threads assemble.Threads, in csr.Rows, costs []float64) *Graph {
	in.Val = nil
	out := distinct(digraph.TransposeOn(threads, in))
	return &Graph{digraph.Graph{In: digraph.TransposeOn(threads, out), Out: out}, costs, threads}
}

// distinct drops the repeats from sorted rows whose Start and End share one array.
func distinct(rows csr.Rows) csr.Rows {
	count, start := 0, int32(0)
	for v, end := range rows.End {
		count += copy(rows.Col[count:], slices.Compact(rows.Col[start:end]))
		start, rows.End[v] = end, int32(count)
	}
	rows.Col = rows.Col[:count]
	return rows
}

// fixed returns the graph of the edges between vertices that must stay.
func (g *Graph) fixed() *Graph {
	var edges Edges
	for v := range int32(g.N()) {
		for _, u := range g.targets(v) {
			if g.mustStay(v) && g.mustStay(u) {
				edges.Add(v, u)
			}
		}
	}
	return NewGraph(g.threads, edges, g.Costs)
}

// fixedOrder returns the solution that keeps only the vertices that must stay.
func (g *Graph) fixedOrder() []int32 {
	return slices.DeleteFunc(slices.Clone(scc.Find(g.fixed().In).Order()), func(v int32) bool { return !g.mustStay(v) })
}

// FixedCycle returns a short cycle of vertices that must stay, or nil. Each has an edge to the next, and the last to the first.
func (g *Graph) FixedCycle() []int32 {
	if !slices.Contains(g.Costs, math.Inf(1)) {
		return nil
	}
	fixed := g.fixed()
	components := scc.Find(fixed.In)
	for v := range int32(g.N()) {
		for _, u := range fixed.sources(v) {
			if components.Of(u) == components.Of(v) {
				paths := digraph.NewPaths(&fixed.Graph)
				paths.Find(v, u, nil)
				return paths.Path()
			}
		}
	}
	return nil
}

func (g *Graph) sources(v int32) []int32 { return digraph.Ends(&g.In, v) }
func (g *Graph) targets(v int32) []int32 { return digraph.Ends(&g.Out, v) }
func (g *Graph) mustStay(v int32) bool   { return g.Costs[v] > math.MaxFloat64 }

func (g *Graph) has(from, to int32) bool {
	_, found := slices.BinarySearch(g.targets(from), to)
	return found
}

func (g *Graph) twoWay(u, v int32) bool { return g.has(u, v) && g.has(v, u) }

// Within returns the graph on some vertices, numbered as listed. Local gives the number of a vertex, and whether it is listed.
func (g *Graph) Within(members []int32, local func(v int32) (int32, bool)) *Graph {
	if len(members) == g.N() {
		return g
	}
	var edges Edges
	costs := make([]float64, len(members))
	for k, v := range members {
		costs[k] = g.Costs[v]
		for _, u := range g.targets(v) {
			if number, inside := local(u); inside {
				edges.Add(int32(k), number)
			}
		}
	}
	return NewGraph(g.threads, edges, costs)
}
