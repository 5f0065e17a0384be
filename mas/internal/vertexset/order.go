package vertexset

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Cover returns an order less some vertices, among which each backward edge has an end. No such edge may join two
// vertices that must stay. Vertices choose to stay in turn, first those with the fewest backward edges for their cost.
func Cover(g *Graph, order []int32) (kept []int32) {
	pos := digraph.Positions(order)
	var backward Edges
	for v := range int32(g.N()) {
		kernel.Prefetch(pos, digraph.Ahead(&g.In, v))
		for _, u := range g.sources(v) {
			if pos[u] > pos[v] {
				backward.Add(u, v)
			}
		}
	}
	rivals, keys, turns := NewGraph(g.threads, backward, g.Costs), make([]uint32, g.N()), make([]int32, g.N())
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
	g, pos := r.Rest, digraph.Positions(order)
	var edges Edges
	var names []int32
	var costs []float64
	take := func(cycle []int32) {
		first, size := int32(len(names)), int32(len(cycle))
		for k, v := range cycle {
			edges.Add(first+int32(k), first+int32(k+1)%size)
			names, costs, pos[v] = append(names, r.Names[v]), append(costs, g.Costs[v]), digraph.Absent
		}
		cheapest := int32(slices.Index(costs[first:], slices.Min(costs[first:])))
		for k := int32(1); k < size; k++ {
			kept = append(kept, first+(cheapest+k)%size)
		}
	}
	var backward []digraph.Edge
	if !m.Halted() {
		backward = digraph.ShortestFirst(digraph.Backward(&g.Out, pos), pos)
	}
	isFree := func(e digraph.Edge) bool { return pos[e.From] != digraph.Absent && pos[e.To] != digraph.Absent }
	for _, e := range backward {
		if isFree(e) && g.has(e.To, e.From) {
			take([]int32{e.To, e.From})
		}
	}
	paths := digraph.NewPaths(&g.Graph)
	for _, e := range backward {
		if m.Halted() || (m.Done() && len(names) > 0) {
			break
		}
		if isFree(e) && paths.Find(e.To, e.From, pos) {
			take(paths.Path())
		}
		m.Spend(paths.Work())
	}
	return &Reduction{Rest: NewGraph(g.threads, edges, costs), Names: names, Taken: r.Taken, Costs: r.Costs}, kept
}

// Remaining returns the vertices that are not removed, so that their edges point forward and otherwise their
// numbers rise. It also returns the position there of every vertex, which is [digraph.Absent] for a removed one.
func (g *Graph) Remaining(removed []bool) (order, pos []int32) {
	out := g.Out
	out.End = slices.Clone(out.End)
	for v, gone := range removed {
		if gone {
			out.End[v] = out.Start[v]
		}
	}
	order = slices.DeleteFunc(improve.Rising.Follow(&out, nil), func(v int32) bool { return removed[v] })
	pos = slices.Repeat([]int32{digraph.Absent}, g.N())
	for p, v := range order {
		pos[v] = int32(p)
	}
	return order, pos
}

// Restore lets each removed vertex stay that closes no cycle, the dearest first, until the meter runs out.
func (g *Graph) Restore(removed []bool, m *meter.Meter) {
	if m.Done() {
		return
	}
	order, pos := g.Remaining(removed)
	candidates := slices.DeleteFunc(digraph.Identity(g.N()), func(v int32) bool { return !removed[v] || g.has(v, v) })
	slices.SortStableFunc(candidates, func(u, v int32) int { return cmp.Compare(g.Costs[v], g.Costs[u]) })
	paths := digraph.NewPaths(&g.Graph)
	for _, v := range candidates {
		if m.Done() {
			return
		}
		if !paths.Join(g.targets(v), g.sources(v), pos) {
			first, last := digraph.Extent(g.targets(v), g.sources(v), pos)
			border := int(first) + paths.Separate(order[first:last+1], pos)
			order, removed[v] = slices.Insert(order, border, v), false
			for p := first; int(p) < len(order); p++ {
				pos[order[p]] = p
			}
			m.Spend(len(order) - int(first))
		}
		m.Spend(g.Degree(v) + paths.Work())
	}
}
