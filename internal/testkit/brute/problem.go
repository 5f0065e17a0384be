// Package brute answers the solvers' questions on a handful of vertices by
// trying everything. It is the tests' oracle and shares no code with the solvers.
package brute

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Free marks a vertex that has no budget of its own.
const Free = -1.0

// Edge is a weighted edge. What is cut from it counts against To.
type Edge struct {
	From, To int
	Weight   float64
	Pinned   bool
	Mode     int // for switching systems, from 0; a vertex's loss is the largest over the modes
}

// Problem is a small multigraph with constraints.
type Problem struct {
	N       int
	Edges   []Edge
	Budgets []float64 // for each vertex, or nil if all are free
}

// Budget returns the budget of vertex v, which is common if it has none of its own.
func (p Problem) Budget(v int, common float64) float64 {
	if p.Budgets == nil || p.Budgets[v] == Free {
		return common
	}
	return p.Budgets[v]
}

// Reversed returns the problem with every edge turned round.
func (p Problem) Reversed() Problem {
	p.Edges = slices.Clone(p.Edges)
	for k, e := range p.Edges {
		p.Edges[k].From, p.Edges[k].To = e.To, e.From
	}
	return p
}

// Scaled returns the problem with all weights and budgets multiplied by factor.
func (p Problem) Scaled(factor float64) Problem {
	p.Edges, p.Budgets = slices.Clone(p.Edges), slices.Clone(p.Budgets)
	for k := range p.Edges {
		p.Edges[k].Weight *= factor
	}
	for v, budget := range p.Budgets {
		if budget != Free {
			p.Budgets[v] *= factor
		}
	}
	return p
}

// RandomWeights returns a source of one kind of weights: all 1, small whole
// numbers with 0 among them, tenths whose sums round, or real numbers.
func RandomWeights(rng *rand.Rand) func() float64 {
	kinds := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(rng.IntN(4)) },
		func() float64 { return float64(1+rng.IntN(9)) / 10 },
		func() float64 { return 3 * rng.Float64() },
	}
	return kinds[rng.IntN(len(kinds))]
}

// MixedMagnitudes returns a source of weights so far apart that some vanish when added to others.
func MixedMagnitudes(rng *rand.Rand) func() float64 {
	exponents := []int{-200, -17, 0, 0, 0, 9, 17, 34, 200}
	return func() float64 { return float64(1+rng.IntN(3)) * math.Pow10(exponents[rng.IntN(len(exponents))]) }
}

// RandomGraph returns an unconstrained graph of 1 to maxN vertices, which may have loops and parallel edges.
func RandomGraph(rng *rand.Rand, maxN int, weight func() float64) Problem {
	p := Problem{N: 1 + max(rng.IntN(maxN), rng.IntN(maxN))}
	loops := rng.IntN(2) == 0
	for range rng.IntN(3*p.N + 3) {
		if from, to := rng.IntN(p.N), rng.IntN(p.N); from != to || loops {
			p.Edges = append(p.Edges, Edge{From: from, To: to, Weight: weight()})
		}
	}
	return p
}

// Constrained returns the problem with, each half the time, random budgets and
// random pins. Parallel edges are pinned together.
func (p Problem) Constrained(rng *rand.Rand, weight func() float64) Problem {
	if rng.IntN(2) == 0 {
		p.Budgets = make([]float64, p.N)
		for v := range p.Budgets {
			p.Budgets[v] = []float64{Free, Free, Free, 0, weight(), weight() + weight(), 1.5 * weight()}[rng.IntN(7)]
		}
	}
	if rng.IntN(2) == 0 {
		pinned := make([]bool, p.N*p.N)
		for k := range pinned {
			pinned[k] = rng.IntN(5) == 0
		}
		p.Edges = slices.Clone(p.Edges)
		for k, e := range p.Edges {
			p.Edges[k].Pinned = pinned[e.From*p.N+e.To]
		}
	}
	return p
}

// Paths reports at [a][b] whether a path of one or more edges leads from a to b.
func (p Problem) Paths() [][]bool {
	path := make([][]bool, p.N)
	for a := range path {
		path[a] = make([]bool, p.N)
	}
	for _, e := range p.Edges {
		path[e.From][e.To] = true
	}
	for via := range path {
		for a := range path {
			for b := range path {
				path[a][b] = path[a][b] || (path[a][via] && path[via][b])
			}
		}
	}
	return path
}

// fits allows the rounding by which 0.1 + 0.2 exceeds 0.3.
func fits(loss, budget float64) bool { return loss <= budget*(1+1e-12) }
