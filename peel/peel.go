// Package peel solves max-MAS exactly by peeling: it keeps placing next the
// vertex that loses least, a vertex's loss being the weight that enters it from
// the vertices not yet placed. Placing a vertex never harms another, so the
// largest loss met is the least possible.
//
// Row i of a matrix holds the edges into vertex i.
package peel

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/scc"
)

// Result is an order with the least largest loss, or the proof that no order meets the constraints.
type Result struct {
	// Feasible reports whether some order meets the constraints.
	Feasible bool
	// Order lists every vertex once, or is nil when there is no solution. Entry
	// (i, j) is kept exactly when j comes before i. No edge outside a cycle is cut.
	Order []int32
	// R is the most that a free row loses.
	R float64
	// Core, in ascending order, is the proof. Counting only edges from inside
	// it, each of its vertices has a pinned edge, exceeds its own budget, or is
	// free and has at least R. The last kind does not occur when there is no
	// solution. Core is nil when R is 0 and so needs no proof.
	Core []int32
}

// Solve orders the vertices of the non-negative matrix a within the constraints,
// so that the most that a free row loses is least. It takes O(n + m) time for
// unit weights and O((n + m) log n) otherwise. It uses at most so many threads, or all cores for 0.
func Solve(ctx context.Context, a *csr.Matrix, c constraint.Set, threads int) (*Result, error) {
	if a == nil {
		return nil, errNoMatrix
	}
	if err := a.CheckNonNegative(false); err != nil {
		return nil, err
	}
	if err := c.Check(a); err != nil {
		return nil, err
	}
	return solve(ctx, problem{modes: []*csr.Matrix{a}, limits: c, components: scc.Find(a.Rows())}, threads)
}

// SolveTransposed is [Solve] for the transpose of a, with every entry weighing 1, no pins, and the
// budgets of a [constraint.Set]. Row i of a so holds the edges out of vertex i, which saves a copy of it.
func SolveTransposed(ctx context.Context, a *csr.Matrix, budgets []float64, threads int) (*Result, error) {
	if a == nil {
		return nil, errNoMatrix
	}
	c := constraint.Set{Budgets: budgets}
	if err := c.Check(a); err != nil {
		return nil, err
	}
	return solve(ctx, problem{outgoing: a, limits: c, components: scc.FindTransposed(a.Rows())}, threads)
}

var errNoMatrix = errors.New("peel: the matrix is nil")

// SolveModes finds one order for all modes of a switching system. Diagonals are
// ignored, and a vertex's loss is the largest over the modes, in the core too.
func SolveModes(ctx context.Context, modes []*csr.Matrix, threads int) (*Result, error) {
	all, err := union(modes)
	if err != nil {
		return nil, err
	}
	return solve(ctx, problem{modes: modes, skipLoops: true, components: scc.Find(all)}, threads)
}

// union returns the pattern of all modes together.
func union(modes []*csr.Matrix) (csr.Rows, error) {
	if len(modes) == 0 {
		return csr.Rows{}, errors.New("peel: a switching system needs at least one mode")
	}
	if m := slices.Index(modes, nil); m >= 0 {
		return csr.Rows{}, fmt.Errorf("peel: mode %d is nil", m+1)
	}
	n, entries := modes[0].N(), 0
	for m, mode := range modes {
		if mode.N() != n {
			return csr.Rows{}, fmt.Errorf("peel: mode %d has %d rows, but mode 1 has %d", m+1, mode.N(), n)
		}
		if err := mode.CheckNonNegative(true); err != nil {
			return csr.Rows{}, fmt.Errorf("peel: mode %d: %w", m+1, err)
		}
		if mode.NNZ() > csr.MaxSize-entries {
			return csr.Rows{}, fmt.Errorf("peel: the modes together have more than %d entries", csr.MaxSize)
		}
		entries += mode.NNZ()
	}
	ptr, col := make([]int32, n+1), make([]int32, 0, entries)
	for i := range int32(n) {
		for _, mode := range modes {
			col = append(col, mode.Rows().Row(i)...)
		}
		ptr[i+1] = int32(len(col))
	}
	return csr.Rows{Start: ptr[:n], End: ptr[1:], Col: col}, nil
}

// problem is a matrix with its constraints, or the modes of a switching system.
// Only edges within a component count as losses, since no other need be cut.
type problem struct {
	modes      []*csr.Matrix
	outgoing   *csr.Matrix // in place of modes, for unit weights
	skipLoops  bool
	limits     constraint.Set
	components *scc.Partition
	machine    *kernel.Machine
}

// transposed returns the edges out of each vertex of a mode.
func (p *problem) transposed(mode int) csr.Rows {
	a := p.modes[mode].Rows()
	t := assemble.Transpose(p.machine, a.End, a.Col, a.Val)
	return csr.Rows{Start: t.Ptr[:a.N()], End: t.Ptr[1:], Col: t.Col, Val: t.Val}
}

// The vertices that may go next wait in one of two queues.
const (
	free     = iota // no budget of its own: its loss counts towards R
	budgeted        // within its own budget
	queues
)

func queueOf(c constraint.Set, v int32) int {
	if c.IsFree(v) {
		return free
	}
	return budgeted
}

// none stands for no vertex.
const none = -1

// frontier tracks the losses of the vertices not yet placed.
type frontier interface {
	// least returns the vertex of a queue that loses least, or none.
	least(queue int) (v int32, loss float64)
	// place removes a vertex that least has just returned, and its outgoing edges.
	place(v int32)
}

func solve(ctx context.Context, p problem, threads int) (_ *Result, err error) {
	if p.machine, err = kernel.Select("", threads); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	components := p.components
	f, err := newFrontier(p)
	if err != nil {
		return nil, err
	}
	// Often enough to stop within milliseconds, seldom enough to cost nothing.
	const placementsPerPoll = 1024
	n := len(components.Order())
	order := pages.Make[int32](n)[:0]
	r, coreStart := 0.0, n
	for len(order) < n {
		if len(order)%placementsPerPoll == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		v, loss := f.least(free)
		switch other, otherLoss := f.least(budgeted); {
		case other != none && (v == none || loss > r || otherLoss < loss):
			v = other
		case v == none:
			return &Result{Core: unplaced(order, components, firstMissing(order))}, nil
		case loss > r:
			r, coreStart = loss, len(order)
		}
		f.place(v)
		order = append(order, v)
	}
	res := &Result{Feasible: true, Order: components.Regroup(order), R: r}
	if r > 0 {
		res.Core = unplaced(order[:coreStart], components, order[coreStart])
	}
	return res, nil
}

func newFrontier(p problem) (frontier, error) {
	if p.outgoing != nil {
		return newBuckets(p, p.outgoing.Rows(), pins{}), nil
	}
	a := p.modes[0]
	pins, err := newPins(a.Rows(), p.limits, p.components)
	if err != nil {
		return nil, err
	}
	if !p.skipLoops && !slices.ContainsFunc(a.Rows().Val, func(w float64) bool { return w != 1 }) {
		return newBuckets(p, p.transposed(0), pins), nil
	}
	return newHeaps(p, pins)
}

// unplaced returns the vertices of v's component that are not yet placed. Losses
// count only edges within a component, so that part of a core is a core too.
func unplaced(placed []int32, components *scc.Partition, v int32) []int32 {
	gone := make([]bool, len(components.Order()))
	for _, u := range placed {
		gone[u] = true
	}
	c := components.Of(v)
	core := make([]int32, 0, len(components.Members(c)))
	for u := range int32(len(gone)) {
		if !gone[u] && components.Of(u) == c {
			core = append(core, u)
		}
	}
	return core
}

// firstMissing returns the least vertex that is not listed.
func firstMissing(vertices []int32) int32 {
	for k, v := range slices.Sorted(slices.Values(vertices)) {
		if int(v) != k {
			return int32(k)
		}
	}
	return int32(len(vertices))
}
