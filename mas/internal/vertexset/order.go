package vertexset

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Cover returns an order less some vertices, among which each backward edge has an end. No such edge may join two
// vertices that must stay. Vertices choose to stay in turn, first those with the fewest backward edges for their cost.
func Cover(g *Graph, order []int32) (kept []int32) {
	pos := digraph.Positions(order)
	var backward Edges
	for v := range int32(g.N()) {
		for _, u := range g.sources(v) {
			if pos[u] > pos[v] {
				backward.Add(u, v)
			}
		}
	}
	rivals, keys, turns := NewGraph(backward, g.Costs), make([]uint32, g.N()), make([]int32, g.N())
	for v := range int32(g.N()) {
		if !g.mustStay(v) {
			// The leading bits of a positive float rise with it.
			keys[v] = 1 + uint32(math.Float64bits(float64(1+len(rivals.sources(v))+len(rivals.targets(v)))/g.Costs[v])>>32)
		}
	}
	digraph.SortByPoint(new(digraph.Sorter), keys, turns)
	stays := make([]bool, g.N())
	isKept := func(v int32) bool { return stays[v] }
	for _, v := range turns {
		stays[v] = !slices.ContainsFunc(rivals.sources(v), isKept) && !slices.ContainsFunc(rivals.targets(v), isKept)
	}
	return slices.DeleteFunc(slices.Clone(order), func(v int32) bool { return !stays[v] })
}

// DisjointCycles returns a relaxation of r, whose Rest is some cycles of r's that share no vertex, and a best solution of it.
// Each cycle has one edge that points backward in the order. It looks for the first even if the meter has run out, unless that is halted.
func (r *Reduction) DisjointCycles(order []int32, m *meter.Meter) (cycles *Reduction, kept []int32) {
	const used = math.MinInt32 / 2 // a position that no path reaches
	g, pos := r.Rest, digraph.Positions(order)
	var edges Edges
	var names []int32
	var costs []float64
	take := func(cycle []int32) {
		first, size := int32(len(names)), int32(len(cycle))
		for k, v := range cycle {
			edges.Add(first+int32(k), first+int32(k+1)%size)
			names, costs, pos[v] = append(names, r.Names[v]), append(costs, g.Costs[v]), used
		}
		cheapest := int32(slices.Index(costs[first:], slices.Min(costs[first:])))
		for k := int32(1); k < size; k++ {
			kept = append(kept, first+(cheapest+k)%size)
		}
	}
	backward := digraph.ShortestFirst(digraph.Backward(&g.Out, pos), pos)
	isFree := func(e digraph.Edge) bool { return pos[e.From] != used && pos[e.To] != used }
	for _, e := range backward {
		if isFree(e) && g.has(e.To, e.From) {
			take([]int32{e.To, e.From})
		}
	}
	paths := digraph.NewPaths(&digraph.Graph{In: g.In, Out: g.Out})
	for _, e := range backward {
		if m.Halted() || (m.Done() && len(names) > 0) {
			break
		}
		if isFree(e) && paths.Find(e.To, e.From, pos) {
			take(paths.Path())
		}
		m.Spend(paths.Work())
	}
	return &Reduction{Rest: NewGraph(edges, costs), Names: names, Taken: r.Taken, Costs: r.Costs}, kept
}
