// Package lu factors sparse M-matrices D - S, where D is diagonal and S is not
// negative. They need no pivoting, and only the pivots involve a subtraction,
// so every entry of a solution keeps its digits, however small it is.
//
// There are three steps, and the result of each serves the next many times:
//
//	Order   picks the order of elimination for a pattern, and predicts the cost
//	Factor  takes numbers for that pattern, or for any part of it
//	Solve   takes a right-hand side
//
// Chains and trees are folded away first. The rest is multifrontal, on the pattern of
// S + Sᵀ. Results do not depend on the number of threads.
package lu

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// Cost is the size of a factorisation.
type Cost struct {
	// Fill counts the entries of the factors, and Work the multiplications that make them.
	Fill, Work float64
}

// add counts a front with so many pivots and so many other rows.
func (c *Cost) add(pivots, border int32) {
	k, b := float64(pivots), float64(border)
	c.Fill += k * (k + 2*b)
	c.Work += k * (k*k/3 + k*b + b*b)
}

func (c Cost) exceeds(limit Cost) bool { return c.Fill > limit.Fill || c.Work > limit.Work }

// Solver holds the analysis of one pattern and its latest factors. It reuses
// its storage for the next pattern, and serves one goroutine.
type Solver struct {
	machine *kernel.Machine
	folds   folds
	pattern csr.Rows // of the core that folding leaves
	graph   graph
	degrees minDegree
	// The better order so far, and its rival.
	tree, rival tree
	plan        plan
	planned     bool
	numbers     numbers
	wide        wideNumbers
}

// New returns a solver that computes on the given machine.
func New(machine *kernel.Machine) *Solver { return &Solver{machine: machine} }

// Order takes up the pattern of a square matrix, which must not change while it is in use. It
// reports whether the factors stay within the limit, and takes no memory for them yet. The
// caller expects so many factorisations, which decides how much a better order is worth.
func (s *Solver) Order(ctx context.Context, pattern csr.Rows, limit Cost, factorisations int) bool {
	// Dissection takes about as long as dissectionWork multiplications for each edge, and saves a third or more.
	const dissectionWork = 12_000
	s.pattern, s.planned = s.folds.plan(pattern), false
	s.graph.load(s.pattern)
	found := s.degrees.eliminate(ctx, &s.graph, nil, limit, &s.tree)
	if s.tree.cost.Work*float64(factorisations) < dissectionWork*float64(len(s.graph.next)) && found {
		return true
	}
	if found {
		limit.Work = s.tree.cost.Work
	}
	if stage := dissect(ctx, &s.graph, limit); stage != nil && s.degrees.eliminate(ctx, &s.graph, stage, limit, &s.rival) {
		s.tree, s.rival, found = s.rival, s.tree, true
	}
	return found
}

// Cost returns the prediction for the order in hand.
func (s *Solver) Cost() Cost {
	folded := float64(len(s.folds.steps) + len(s.folds.vertices))
	return Cost{s.tree.cost.Fill + folded, s.tree.cost.Work + folded}
}

// Analyse lays out the fronts, on the first call for a pattern. Factoring calls it if need be.
func (s *Solver) Analyse() {
	if s.planned {
		return
	}
	p, n := &s.plan, &s.numbers
	size := p.mergeFronts(&s.tree)
	// Fresh memory for the factors takes as long to get as the rest of the plan.
	s.machine.Both(size, func() { p.layOut(&s.tree, s.pattern) }, func() { n.factors = buffer.Resize(n.factors, size) })
	s.planned = true
}
