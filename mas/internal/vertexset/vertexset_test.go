package vertexset

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// randomGraph has up to ten vertices, no loops, and many two-way edges. Vertex 0 may have to stay.
func randomGraph(rng *rand.Rand) *Graph {
	n, most := 2+rng.IntN(9), 1+2*rng.IntN(2)
	var edges Edges
	for range rng.IntN(4 * n) {
		u := rng.IntN(n)
		v := (u + 1 + rng.IntN(n-1)) % n
		edges.Add(int32(u), int32(v))
		if rng.IntN(3) == 0 {
			edges.Add(int32(v), int32(u))
		}
	}
	costs := make([]float64, n)
	for v := range costs {
		costs[v] = float64(1 + rng.IntN(most))
	}
	if rng.IntN(4) == 0 {
		costs[0] = math.Inf(1)
	}
	return NewGraph(assemble.Serial{}, edges, costs)
}

// costOf returns what the vertices outside a set cost, or +Inf if the set holds a cycle.
func costOf(g *Graph, stays func(v int32) bool) (cost float64) {
	left := slices.DeleteFunc(digraph.Identity(g.N()), func(v int32) bool { return !stays(v) })
	for len(left) > 0 {
		at := slices.IndexFunc(left, func(v int32) bool {
			return !slices.ContainsFunc(g.sources(v), func(u int32) bool { return slices.Contains(left, u) })
		})
		if at < 0 {
			return math.Inf(1)
		}
		left = slices.Delete(left, at, at+1)
	}
	for v := range int32(g.N()) {
		if !stays(v) {
			cost += g.Costs[v]
		}
	}
	return cost
}

func leastCost(g *Graph) float64 {
	least := math.Inf(1)
	for set := range 1 << g.N() {
		least = min(least, costOf(g, func(v int32) bool { return set>>v&1 == 1 }))
	}
	return least
}

func costOfKept(t *testing.T, g *Graph, kept []int32) float64 {
	t.Helper()
	for k, v := range kept {
		if slices.ContainsFunc(g.sources(v), func(u int32) bool { return slices.Contains(kept[k:], u) }) {
			t.Fatalf("an edge into %d points backward in %v", v, kept)
		}
	}
	return costOf(g, func(v int32) bool { return slices.Contains(kept, v) })
}

func TestEachStageAgainstEverySubset(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		g := randomGraph(rng)
		least, order := leastCost(g), digraph.Identity(g.N())
		if cover := costOfKept(t, g, Cover(g, order)); cover < least || math.IsInf(cover, 1) {
			t.Fatalf("trial %d: a cover costs %v, and the best set %v", trial, cover, least)
		}

		whole := Reduce(g, false, meter.New(t.Context(), 0))
		cycles, most := whole.DisjointCycles(order, meter.New(t.Context(), 1e6))
		if bound := costOfKept(t, cycles.Rest, most); bound != leastCost(cycles.Rest) || bound > least || (bound == 0 && least > 2) {
			t.Fatalf("trial %d: disjoint cycles cost %v, and the best set %v", trial, bound, least)
		}

		for _, r := range []*Reduction{whole, Reduce(g, false, meter.New(t.Context(), 1e9))} {
			kept := Anneal(r.Rest, r.Rest.fixedOrder(), rand.NewPCG(1, 1), leastCost(r.Rest), func(float64) {}, meter.New(t.Context(), 1e7))
			removed := r.Lift(kept)
			if cost := costOf(g, func(v int32) bool { return !removed[v] }); cost != least || r.Cost(kept) != least {
				t.Fatalf("trial %d: annealing %d of %d vertices gives %v, want %v", trial, r.Rest.N(), g.N(), cost, least)
			}
		}
	}
}

func TestRestoreLeavesNoCycleAndNoVertexToSpare(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 1000 {
		g := randomGraph(rng)
		removed := make([]bool, g.N())
		for v := range int32(g.N()) {
			removed[v] = !g.mustStay(v)
		}
		g.Restore(removed, meter.New(t.Context(), meter.Unlimited))
		if math.IsInf(costOf(g, func(v int32) bool { return !removed[v] }), 1) {
			t.Fatalf("trial %d: a cycle is left", trial)
		}
		for spare := range int32(g.N()) {
			if removed[spare] && !math.IsInf(costOf(g, func(v int32) bool { return !removed[v] || v == spare }), 1) {
				t.Fatalf("trial %d: vertex %d could stay", trial, spare)
			}
		}
	}
}
