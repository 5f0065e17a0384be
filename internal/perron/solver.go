// Package perron solves the two problems on an irreducible non-negative block
// that leading eigenvectors are made of: its spectral radius with a positive
// vector, and its response to an inflow from other blocks.
//
// [Solver.radius] and [Solver.respond] choose among four methods, each of which owns its state:
//
//	power.go    power iteration, for a block that mixes well
//	deflate.go  Arnoldi's method, which removes slow modes and finds the radius with the large entries
//	inverse.go  inverse iteration, where sparse factors are cheap
//	sweep.go    inverse iteration without factors, by sweeps and multigrid
//
// The bracket is always the Collatz–Wielandt one of the vector returned, widened for rounding.
package perron

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/multigrid"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// Solver holds scratch space, so that a series of solves stops allocating. It serves one goroutine.
type Solver struct {
	// LastTurn, unless 0, is the most passes that a method may get on one block.
	LastTurn int

	machine *kernel.Machine
	work    int64 // entries read in earlier blocks
	block   block // the one in hand

	extractor     submatrix.Extractor
	local, inflow []wide.Float

	power     power
	deflation deflation
	sweeps    sweeps
	inverse   *Inverse
	factored  bool // whether inverse has a plan for the last block
	// The entries of the last block on which a first turn of each method failed, or 0.
	unfactored, undeflated int
}

// New returns a solver that multiplies on the given machine.
func New(machine *kernel.Machine) *Solver {
	s := &Solver{machine: machine, inverse: NewInverse(machine)}
	s.power.machine, s.deflation.machine, s.block.machine, s.sweeps.solver = machine, machine, machine, multigrid.New(machine)
	s.extractor.Machine = machine
	return s
}

// Work returns the entries of matrices and factors that have been read so far.
func (s *Solver) Work() int64 {
	return s.work + s.inverse.work + int64(s.block.passes)*int64(s.block.entries)
}

// Products returns work as a number of passes over a matrix with so many entries, rounded up.
func Products(work int64, entries int) int {
	size := int64(max(entries, 1))
	return int((work + size - 1) / size)
}

func (s *Solver) begin(a csr.Rows, x []wide.Float, goal Goal) *block {
	s.work += int64(s.block.passes) * int64(s.block.entries)
	s.block.load(a, x, goal)
	s.sweeps.loaded = false
	return &s.block
}

// Irreducible refines x > 0 on a matrix that is one block, and returns its bracket. That
// is wider than the goal only if the work ran out or ctx was cancelled.
func (s *Solver) Irreducible(ctx context.Context, a csr.Rows, x []wide.Float, goal Goal) Bracket {
	b := s.begin(a, x, goal)
	s.radius(ctx, b)
	return b.credit(b.bracket)
}

// radius tries the methods from the cheapest up, until one meets the block's goal.
func (s *Solver) radius(ctx context.Context, b *block) {
	s.factored = s.factored && b.goal.SamePattern
	if s.factored {
		b.bracket = b.measure(b.x)
		s.inverse.iterate(ctx, b, 0)
		return
	}
	s.power.load(b)
	s.power.iterate(ctx, b, tuning.Window, tuning.Patience)
	s.power.offer(b)
	if b.done() || ctx.Err() != nil {
		return
	}
	s.factored = b.thin() && s.inverse.Plan(ctx, b.Rows, tuning.FirstTurn*tuning.WorkPerPass, 3)
	if s.factored {
		s.inverse.iterate(ctx, b, 0)
		return
	}
	d := &s.deflation
	d.start(b, &s.power)
	d.run(ctx, b, tuning.Glance)
	if b.done() {
		return
	}

	// Nothing tells for sure which method will do. Each turn without factors that fails lets them cost four times as much.
	shape := s.inverse.Measure(b.Rows)
	for turn := tuning.FirstTurn; s.affords(b, turn) && ctx.Err() == nil; turn *= 4 {
		first := turn == tuning.FirstTurn
		if limit, worth := shape.factorLimit(turn); worth && (!first || !b.resembles(s.unfactored)) {
			s.factor(ctx, b, limit)
		}
		if first && !b.done() && !s.factored && !b.resembles(s.undeflated) && tuning.On(tuning.Deflation) {
			d.run(ctx, b, turn)
			if !b.done() && !d.found {
				s.undeflated = b.entries
			}
		}
		passes := turn
		if b.goal.Brief {
			passes = tuning.ShortTurn
		}
		if s.factored || !s.sweeps.radius(ctx, b, d, passes) || b.goal.Brief {
			return
		}
	}
}

func (s *Solver) affords(b *block, turn int) bool {
	return b.affords(turn) && (s.LastTurn == 0 || turn <= max(s.LastTurn, tuning.FirstTurn))
}

// factor orders the block while another core estimates its radius. If the factors are within the limit,
// it goes on with inverse iteration from that estimate.
func (s *Solver) factor(ctx context.Context, b *block, limit float64) {
	s.machine.Both(64*b.entries, func() {
		s.factored = s.inverse.Plan(ctx, b.Rows, limit, 2)
	}, func() {
		s.deflation.estimate(ctx, b)
	})
	if s.factored {
		s.inverse.iterate(ctx, b, s.deflation.above())
	} else {
		s.unfactored = b.entries
	}
}

// respond sets x to the solution of rate·x = a·x + inflow on the irreducible
// block a, for a rate above its radius and an inflow that is not all zero, starting from x. It
// reports whether each row is met to the relative tolerance. x is positive either way, unless ctx ends.
func (s *Solver) respond(ctx context.Context, a csr.Rows, rate float64, inflow, x []wide.Float, tolerance float64) bool {
	b := s.begin(a, x, Goal{Tolerance: tolerance})
	s.factored = false
	if b.thin() && s.inverse.Plan(ctx, a, tuning.FirstTurn*tuning.WorkPerPass, 1) {
		return s.inverse.respond(ctx, &a, rate, inflow, x)
	}
	if s.sweeps.respond(ctx, b, rate, inflow, tuning.Glance) {
		return true
	}
	shape := s.inverse.Measure(a)
	for turn := tuning.FirstTurn; s.affords(b, turn) && ctx.Err() == nil; turn *= 4 {
		if limit, worth := shape.factorLimit(turn); worth && s.inverse.Plan(ctx, a, limit, 1) {
			return s.inverse.respond(ctx, &a, rate, inflow, x)
		}
		if s.sweeps.respond(ctx, b, rate, inflow, turn) {
			return true
		}
	}
	return false
}
