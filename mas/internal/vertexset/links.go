package vertexset

import (
	"math"
	"math/rand/v2"

	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Links sees a graph that is mostly firm as a vertex problem. An edge is firm if no best order cuts it, and is
// otherwise a link. Firm edges leave a vertex no gap to move to, so the search chooses the links to cut instead.
type Links struct {
	g *digraph.Graph
	// edges holds the index in g.Out of each link.
	edges []int32
	// problem has a vertex for each of g's, which must stay, and then one for each link.
	problem *Reduction
}

// NewLinks returns nil unless most links are the only way out of their source or into their target, as in a split vertex.
func NewLinks(g *digraph.Graph, m *meter.Meter) *Links {
	if g.Budgets != nil || g.Weights().Min == g.Weights().Max && g.Weights().Pins == 0 {
		return nil
	}
	entering, leaving := make([]float64, g.N()), make([]float64, g.N())
	for v := range int32(g.N()) {
		targets, weights := digraph.Row(&g.Out, v)
		for k, u := range targets {
			leaving[v], entering[u] = leaving[v]+weights[k], entering[u]+weights[k]
		}
	}
	// Cutting all edges into its source, or all out of its target, does at least as much as cutting an edge.
	isFirm := func(from, to int32, w float64) bool { return digraph.IsPin(w) || w > min(entering[from], leaving[to]) }
	count, narrow := 0, 0
	for v := range int32(g.N()) {
		targets, weights := digraph.Row(&g.Out, v)
		for k, u := range targets {
			if !isFirm(v, u, weights[k]) {
				count++
				if len(targets) == 1 || len(digraph.Ends(&g.In, u)) == 1 {
					narrow++
				}
			}
		}
	}
	m.Spend(5 * g.M())
	if 2*narrow <= count {
		return nil
	}
	l, costs := &Links{g: g}, make([]float64, g.N(), g.N()+count)
	var edges Edges
	for v := range int32(g.N()) {
		costs[v] = math.Inf(1)
		targets, weights := digraph.Row(&g.Out, v)
		for k, u := range targets {
			if isFirm(v, u, weights[k]) {
				edges.Add(v, u)
				continue
			}
			edges.Add(v, int32(len(costs)))
			edges.Add(int32(len(costs)), u)
			l.edges, costs = append(l.edges, g.Out.Start[v]+int32(k)), append(costs, weights[k])
		}
	}
	l.problem = Reduce(NewGraph(assemble.Serial{}, edges, costs), false, m.Part(m.Left()/2))
	return l
}

// Search returns the best order that it finds before the meter runs out.
func (l *Links) Search(rng *rand.PCG, goal float64, report func(cut float64), m *meter.Meter) []int32 {
	cut, forced := make([]bool, l.g.M()), 0.0
	for _, v := range l.problem.Taken {
		forced += l.g.Out.Val[l.edges[int(v)-l.g.N()]]
	}
	rest := l.problem.Rest
	kept := Anneal(rest, rest.fixedOrder(), rng, goal-forced, func(cost float64) { report(forced + cost) }, m)
	removed := l.problem.Lift(kept)
	for k, e := range l.edges {
		cut[e] = removed[l.g.N()+k]
	}
	m.Spend(40 * (l.g.N() + l.g.M()))
	return improve.Greedy(l.g.Filter(func(e int32) bool { return !cut[e] }))
}
