// Package bisect finds the least budget at which a ball of matrices reaches a target:
// radius 0 for max-MAS, and any radius or abscissa for the closest stable matrix.
package bisect

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/acyclic"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/scc"
)

// Options adjusts a bisection.
type Options struct {
	eigen.Options
	// Progress, if set, is told the bounds on the budget of the component in hand before each probe.
	Progress func(lower, upper float64)
	// Pinned, for [Stabilize], marks for each stored entry whether it must stay. Nil pins nothing, and
	// a pin on one of several repeats holds them all. [MaxMAS] takes its pins with its other limits.
	Pinned []bool
	// Spare makes [Stabilize] leave whole the rows that the radius does not depend on, where a proof of that is
	// quickly found. Its UpperVector then holds to within 1e-15 of each row's terms, and not exactly.
	Spare bool
}

func (o *Options) report(lower, upper float64) {
	if o.Progress != nil {
		o.Progress(lower, upper)
	}
}

// Ordering solves max-MAS.
type Ordering struct {
	// Feasible reports whether any order fits the budgets and pins.
	Feasible bool
	// Order lists the vertices. Entry (i, j) is kept exactly when j comes before i.
	Order []int32
	// R is the most that a free row loses, and no order does with less.
	R float64
	// Core proves R least, or that no order fits. Each of its rows has a pinned
	// entry inside it, or more than its own budget, or is free and has at least R.
	Core []int32
	// Steps counts eigenvectors, and Products the passes over a matrix that they took.
	Steps, Products int
}

// MaxMAS returns an order of the vertices of the non-negative matrix a in which the most
// that any free row loses is least. It bisects on that budget, for each component by itself.
func MaxMAS(ctx context.Context, a *csr.Matrix, limits constraint.Set, opt Options) (*Ordering, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := a.CheckNonNegative(false); err != nil {
		return nil, err
	}
	if err := limits.Check(a); err != nil {
		return nil, err
	}
	rows := a.Rows()
	phase.Enter(ctx, phase.SCC)
	parts := scc.Find(rows)
	phase.Leave(ctx)
	b := orderSearch{solver: acyclic.New(machine, limits), limits: limits, opt: opt}
	b.integral = rows.Val == nil && !slices.ContainsFunc(limits.Budgets, func(b float64) bool { return b != math.Floor(b) })
	r := &Ordering{Feasible: true, Order: make([]int32, 0, a.N())}
	for c := int32(0); int(c) < parts.Count() && r.Feasible; c++ {
		if !parts.Cyclic(rows, c) {
			r.Order = append(r.Order, parts.Members(c)...)
			continue
		}
		b.solver.Load(ctx, rows, parts.Members(c), b.integral)
		least, err := b.run(ctx)
		if err != nil {
			return nil, err
		}
		vertices := b.solver.Ball.Vertices
		r.Order = appendVertices(r.Order, b.order, vertices)
		if least > r.R {
			r.R, r.Core = least, appendVertices(r.Core[:0], b.core, vertices)
		}
		if math.IsInf(least, 1) {
			r.Feasible, r.Order, r.R = false, nil, 0
		}
	}
	slices.Sort(r.Core)
	r.Steps, r.Products = b.solver.Steps, perron.Products(b.solver.Work, a.NNZ())
	return r, ctx.Err()
}

func appendVertices(list, local, vertices []int32) []int32 {
	for _, i := range local {
		list = append(list, vertices[i])
	}
	return list
}

// orderSearch bisects for one component.
type orderSearch struct {
	solver   *acyclic.Solver
	limits   constraint.Set
	opt      Options
	integral bool
	// The best order so far, each vertex's place in it, and the core of the last probe that failed.
	order, place, core []int32
	inCore             []bool
}

// run returns the least budget that suffices, or +Inf. Both ends of the
// interval are amounts that some row really loses, so the answer is exact.
func (b *orderSearch) run(ctx context.Context) (float64, error) {
	lo, hi := 0.0, b.heaviestRow()
	found, leap := false, 0.0
	b.order = b.order[:0]
	for !found || !constraint.Fits(hi, lo) {
		b.opt.report(lo, hi)
		budget := ball.Between(lo, hi)
		switch {
		case b.integral:
			budget = math.Floor(lo/2 + hi/2)
		case constraint.Fits(hi, lo):
			budget = hi
		case leap >= (hi-lo)/4:
			// Few of the amounts that a row can lose are left in the interval, and the answer is one of them.
			budget, leap = lo, 0
		}
		suffices, err := b.solver.Probe(ctx, budget)
		if err != nil {
			return 0, err
		}
		if suffices {
			b.order = append(b.order[:0], b.solver.Order()...)
			hi, found = budget, true
			if !b.integral {
				hi = min(hi, b.largestLoss())
			}
			continue
		}
		b.solver.Keep()
		b.core = append(b.core[:0], b.solver.Live()...)
		if !found && budget >= hi {
			return math.Inf(1), nil
		}
		if b.integral {
			lo = budget + 1
			continue
		}
		least := max(b.leastInCore(), math.Nextafter(budget, hi))
		if budget > lo {
			leap = least - budget
		}
		lo = least
		if math.IsInf(lo, 1) {
			return lo, nil
		}
	}
	if b.integral {
		return hi, nil
	}
	return b.largestLoss(), nil
}

// heaviestRow returns a budget with which every free row can lose all that is not pinned.
func (b *orderSearch) heaviestRow() float64 {
	a, heaviest := &b.solver.Ball, 0.0
	for i := range int32(a.N()) {
		sum := float64(a.End[i] - a.Start[i])
		if a.Val != nil {
			sum = b.weightFrom(i, func(int32) bool { return true }) * (1 + 1e-9)
		}
		heaviest = max(heaviest, sum)
	}
	return min(heaviest, math.MaxFloat64/2)
}

// largestLoss returns the most that a free row loses in the best order.
func (b *orderSearch) largestLoss() float64 {
	b.place = buffer.Resize(b.place, len(b.order))
	for place, i := range b.order {
		b.place[i] = int32(place)
	}
	largest := 0.0
	for i, v := range b.solver.Ball.Vertices {
		if b.limits.IsFree(v) {
			largest = max(largest, b.weightFrom(int32(i), func(j int32) bool { return b.place[j] >= b.place[i] }))
		}
	}
	return largest
}

// leastInCore returns the least that a free row would lose by coming first in the core, or +Inf if none can.
func (b *orderSearch) leastInCore() float64 {
	a, least := &b.solver.Ball, math.Inf(1)
	b.inCore = append(b.inCore[:0], make([]bool, a.N())...)
	for _, i := range b.core {
		b.inCore[i] = true
	}
	for _, i := range b.core {
		if b.limits.IsFree(a.Vertices[i]) && !b.pinnedInCore(i) {
			least = min(least, b.weightFrom(i, func(j int32) bool { return b.inCore[j] }))
		}
	}
	return least
}

func (b *orderSearch) pinnedInCore(i int32) bool {
	a := &b.solver.Ball
	for k := a.Start[i]; b.limits.Pinned != nil && k < a.End[i]; k++ {
		if b.inCore[a.Col[k]] && b.limits.Pinned[a.Entry(k)] {
			return true
		}
	}
	return false
}

// weightFrom returns the weight that row i has in the chosen columns.
func (b *orderSearch) weightFrom(i int32, chosen func(j int32) bool) float64 {
	a, sum := &b.solver.Ball, 0.0
	for k := a.Start[i]; k < a.End[i]; k++ {
		if chosen(a.Col[k]) {
			sum += a.Value(k)
		}
	}
	return sum
}
