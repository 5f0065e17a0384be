// Package perron solves the two problems on an irreducible non-negative block
// that leading eigenvectors are made of: its spectral radius with a positive
// vector, and its response to an inflow from other blocks.
//
// A block gets the first of these that suits it:
//
//	power.go    power iteration, if it mixes well; Arnoldi's method deflates a few slow modes
//	head.go     sweeps outwards, if the vector has one steep peak
//	inverse.go  inverse iteration on sparse factors, from a Krylov estimate of the radius
//	sweep.go    Gauss–Seidel sweeps, if the factors would be too large
//
// The bracket is always the Collatz–Wielandt one of the vector returned, widened for rounding.
package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	// firstBudget is the work, in products, that each method gets on its first turn.
	firstBudget = 256
	// The turns end at whichever comes first; maxWork is a few minutes.
	maxBudget = 1 << 16
	maxWork   = 2e11
	// smallBlock is the size up to which elimination beats iteration even when it fills in.
	smallBlock = 24
	// workPerEntry is the dearest factorisation worth making, in multiplications: about 2,000 products.
	workPerEntry = 30_000
	// longTail is a width, after power iteration, which shows entries that have still to fall by decades.
	longTail = 0.999
	// Noise is a bracket width that rounding alone can explain, so that a stall there is final.
	Noise = 2e-12
)

// Bracket bounds a spectral radius.
type Bracket struct{ Lower, Upper float64 }

// Width returns the bracket's width relative to its upper end.
func (b Bracket) Width() float64 {
	if b.Upper == b.Lower {
		return 0
	}
	return 1 - b.Lower/b.Upper
}

// Middle returns the best estimate of the radius.
func (b Bracket) Middle() float64 { return b.Lower + (b.Upper-b.Lower)/2 }

// Widen allows for a relative rounding error.
func (b Bracket) Widen(rounding float64) Bracket {
	const tiny = 4 * math.SmallestNonzeroFloat64 // denormals round by an absolute amount
	return Bracket{max(0, min(b.Lower, math.MaxFloat64)*(1-rounding)-tiny), b.Upper*(1+rounding) + tiny}
}

// Goal says when a radius is known well enough.
type Goal struct {
	// Tolerance is the relative width to reach.
	Tolerance float64
	// Below ends the work early once the radius is known to be under it.
	Below float64
	// Rough settles for what power iteration gives on a block whose factors would be dear.
	Rough bool
	// Apart, if not 0, ends the work early once the distance of the radius from it is known to three digits.
	Apart float64
	// SamePattern says that only the values have changed since the last call.
	SamePattern bool
}

// Solver holds scratch space, so that a series of solves stops allocating. It serves one goroutine.
type Solver struct {
	passes int   // over the block in hand
	work   int64 // entries read in earlier blocks

	machine *kernel.Machine
	a       csr.Rows // the block in hand
	entries int
	longest int // entries in its longest row
	goal    Goal

	blocks        submatrix.Extractor
	local, inflow []wide.Float

	power   power
	krylov  krylov
	split   split
	inverse *Inverse
	sweeps  sweeps
}

// New returns a solver that multiplies on the given machine.
func New(machine *kernel.Machine) *Solver {
	return &Solver{machine: machine, inverse: NewInverse(machine)}
}

// Work returns the entries of matrices and factors that have been read so far.
func (s *Solver) Work() int64 { return s.work + s.inverse.work + int64(s.passes)*int64(s.entries) }

// Products returns work as a number of passes over a matrix with so many entries, rounded up.
func Products(work int64, entries int) int {
	size := int64(max(entries, 1))
	return int((work + size - 1) / size)
}

func (s *Solver) begin(a csr.Rows, goal Goal) {
	s.work += int64(s.passes) * int64(s.entries)
	s.a, s.passes, s.entries, s.longest = a, 0, 0, 0
	for i, start := range a.Start {
		length := int(a.End[i] - start)
		s.entries += length
		s.longest = max(s.longest, length)
	}
	goal.Tolerance = max(goal.Tolerance, 6*wide.Rounding(s.longest))
	s.goal = goal
	s.split.ready, s.sweeps.ready = false, false
}

func (s *Solver) met(b Bracket) bool {
	apart := s.goal.Apart > 0 && b.Upper-b.Lower <= 1e-3*max(b.Lower-s.goal.Apart, min(s.goal.Apart-b.Upper, b.Upper))
	return b.Width() <= s.goal.Tolerance || b.Upper < s.goal.Below || apart
}

// Irreducible is [Solver.Radius] for a matrix that is one block. It starts from x > 0.
func (s *Solver) Irreducible(ctx context.Context, a csr.Rows, x []wide.Float, goal Goal) Bracket {
	s.power.cold = false
	return s.radius(ctx, a, x, goal)
}

// productWork is the cost of one Arnoldi step, in units of one entry of a product.
func (s *Solver) productWork() int { return s.entries + 20*s.a.N() }

func (s *Solver) affordable(budget int) bool {
	return budget <= 4*firstBudget || (budget <= maxBudget && float64(budget)*float64(s.productWork()) <= maxWork)
}

// thin reports whether the block is small or mostly chains, so that factors are likely to be cheap.
func (s *Solver) thin() bool { return s.a.N() <= smallBlock || 2*s.entries <= 5*s.a.N() }

// radius refines x > 0 on the irreducible block a and returns its bracket. It
// is wider than the goal only if the work ran out or ctx was cancelled.
func (s *Solver) radius(ctx context.Context, a csr.Rows, x []wide.Float, goal Goal) Bracket {
	s.begin(a, goal)
	best := Bracket{0, math.Inf(1)} // the bracket of x
	if !s.power.load(x) {
		if best = s.measure(x); s.met(best) {
			return best
		}
	}
	s.iterate(ctx)
	if best = s.adoptIterate(x, best); s.met(best) {
		return best
	}
	if s.thin() && s.inverse.Plan(ctx, a, workPerEntry/4, 3) {
		return s.invert(ctx, x, best, 0)
	}
	if best.Width() > longTail {
		if best = s.fillTail(ctx, x, best); s.met(best) {
			return best
		}
	}
	const nearly, shallow, deep, level, plane, expander = 1e-2, 16, 160, 1e-3, 100, 5000
	depth, width := s.inverse.levels.measure(a, deep)
	// A level separates the block, so its cube hints at the work of a factorisation.
	bulk := math.Pow(float64(width), 3) / float64(s.entries)
	least, peak := s.machine.Range(s.power.x)
	switch {
	case bulk > plane && goal.Rough:
		return best
	case bulk > expander:
		return s.grind(ctx, x, best, true)
	case bulk > plane && depth <= deep && least > level*peak:
		// A solid lattice with a smooth vector. Arnoldi shows no headway until it has reached across.
		return s.race(ctx, x, best, 2*depth)
	case depth <= shallow || best.Width() < nearly:
		return s.race(ctx, x, best, 0)
	}
	return s.race(ctx, x, best, -1)
}

// race orders the block for its factors while another core deflates with the given patience, unless that is
// negative, and then estimates the radius. It replaces x, whose bracket is best.
func (s *Solver) race(ctx context.Context, x []wide.Float, best Bracket, patience int) Bracket {
	planning, needless := context.WithCancel(ctx)
	defer needless()
	var guess float64
	var planned bool
	s.machine.Both(64*s.entries, func() {
		if patience >= 0 {
			s.deflate(ctx, firstBudget, patience)
			best = s.adoptIterate(x, best)
		}
		if s.met(best) {
			needless()
		} else {
			guess = s.estimate(ctx)
		}
	}, func() {
		planned = planning.Err() == nil && s.inverse.Plan(planning, s.a, workPerEntry, 2)
	})
	switch {
	case s.met(best):
		return best
	case planned:
		return s.invert(ctx, x, best, guess)
	}
	return s.grind(ctx, x, best, false)
}

// grind is for a block that mixes slowly and fills in. Arnoldi's method suits a few slow modes and sweeps suit
// long paths, so the two take turns with growing budgets. If it may, it tries factors after the first round.
func (s *Solver) grind(ctx context.Context, x []wide.Float, best Bracket, mayFactor bool) Bracket {
	for budget := firstBudget; !s.met(best) && s.affordable(budget) && ctx.Err() == nil; budget *= 4 {
		if mayFactor && budget == 4*firstBudget && s.inverse.Plan(ctx, s.a, workPerEntry, 2) {
			return s.invert(ctx, x, best, s.estimate(ctx))
		}
		before := best.Width()
		s.deflate(ctx, budget, budget)
		if best = s.adoptIterate(x, best); s.met(best) || (before <= Noise && best.Width() > before/2) {
			break
		}
		// Sweeps cost more than Arnoldi steps, so they wait while those make headway.
		if !s.power.inRange || best.Width() > before/1e3 {
			best = s.sweepRadius(ctx, x, best, budget)
		}
	}
	return best
}

// measure returns the bracket that x > 0 proves.
func (s *Solver) measure(x []wide.Float) Bracket {
	s.passes++
	b := Bracket{math.Inf(1), 0}
	for i := range int32(len(x)) {
		ratio := RowDot(&s.a, i, x).Over(x[i])
		b = Bracket{min(b.Lower, ratio), max(b.Upper, ratio)}
	}
	return b.Widen(wide.Rounding(s.longest))
}

// offer replaces x, whose bracket is best, by the candidate if that proves more.
func (s *Solver) offer(x []wide.Float, best Bracket, candidate []wide.Float) Bracket {
	b := s.measure(candidate)
	if !s.better(b, best) {
		return best
	}
	copy(x, candidate)
	return b
}

func (s *Solver) better(b, than Bracket) bool {
	return s.met(b) || b.Width() < than.Width() || (b.Width() == than.Width() && b.Upper <= than.Upper)
}

// respond sets x to the solution of rate·x = a·x + inflow on the irreducible
// block a, for a rate above its radius and an inflow that is not all zero. It
// reports whether each row is met to the relative tolerance. x is positive either way.
func (s *Solver) respond(ctx context.Context, a csr.Rows, rate float64, inflow, x []wide.Float, tolerance float64) bool {
	s.begin(a, Goal{Tolerance: tolerance})
	clear(x)
	if !s.thin() && s.sweepResponse(ctx, rate, inflow, x, firstBudget/2) {
		return true
	}
	if s.inverse.Plan(ctx, s.a, workPerEntry, 1) {
		return s.solveDirectly(ctx, rate, inflow, x)
	}
	for budget := firstBudget; s.affordable(budget); budget *= 4 {
		if met := s.sweepResponse(ctx, rate, inflow, x, budget); met || ctx.Err() != nil {
			return met
		}
	}
	return false
}

// RowDot returns the product of row i of a with x.
func RowDot(a *csr.Rows, i int32, x []wide.Float) wide.Float {
	start, end := a.Start[i], a.End[i]
	if a.Val == nil {
		return wide.Dot(a.Col[start:end], nil, x)
	}
	return wide.Dot(a.Col[start:end], a.Val[start:end], x)
}
