package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/lu"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// leastHair is how far above an upper bound a shift must be for rounding to leave the pivots positive.
const leastHair = 0x1p-46

// Inverse runs Noda's iteration: for v > 0 with Xv ≤ σv, it solves (σI - X)y = v. Then y > 0 and
// Xy < σy, so the upper bound never rises, whether or not X is reducible.
//
// X may change between steps, within one pattern.
type Inverse struct {
	factors *lu.Solver
	scaled  scaledResolvent
	wide    wideResolvent
	// current serves the steps, and last holds the latest factors.
	current, last resolvent
	pattern       csr.Rows
	levels        levels
	v             []wide.Float // the iterate for a block

	// Where X is far from normal, a shift at the upper bound gains only a digit or so of the vector
	// in a solve. A lower shift gains far more, and is as safe if the factorisation succeeds.
	leap   float64 // the logarithm of the upper bound over the next shift
	tooLow float64 // a shift that has failed
	aimed  bool    // whether the leap is from a guess, and so no sign of more to come

	hair    float64 // the least relative excess of a shift over the upper bound
	cramped bool    // whether the last step ran out of the range of a float64
	solves  int     // that take about as long as a factorisation
	thin    bool    // whether wide arithmetic is affordable
	work    int64   // in entries of factors
}

// resolvent is (σI - X)⁻¹ in some arithmetic, with an iterate.
type resolvent interface {
	// load takes up X, whose entries have the given places in the pattern (nil for their own), and starts from v.
	load(x *csr.Rows, entry []int32, v []wide.Float, upper float64)
	factor(ctx context.Context, shift float64) bool
	// solve replaces the iterate by its response, and returns the range of the old entries over the new.
	// If that would leave the range of the arithmetic, it changes nothing.
	solve() (least, most float64, fits bool)
	// prune all but clears the entries whose ratio in the last solve was above the bound.
	prune(bound float64)
	// store writes the iterate to the v that was loaded.
	store(v []wide.Float)
	// flow sets the products of the left and right vectors, up to a factor.
	flow(flow []float64)
}

// NewInverse returns an iteration that computes on the given machine.
func NewInverse(machine *kernel.Machine) *Inverse {
	n := &Inverse{factors: lu.New(machine)}
	n.scaled.machine, n.scaled.factors, n.wide.factors = machine, n.factors, n.factors
	return n
}

// Plan takes up a pattern for about so many steps. It reports whether a factorisation
// takes at most so many multiplications for each entry, in memory that stays near linear.
func (n *Inverse) Plan(ctx context.Context, pattern csr.Rows, workPerEntry float64, steps int) bool {
	// The factors of a plane mesh of any size have under 100 entries for each of its own.
	const fillPerEntry, freeFill, thinWork = 100, 1 << 23, 400
	entries := float64(pattern.End[pattern.N()-1])
	if !n.factors.Order(ctx, pattern, lu.Cost{Fill: fillPerEntry*entries + freeFill, Work: workPerEntry * entries}, steps) {
		return false
	}
	n.factors.Analyse()
	cost := n.factors.Cost()
	n.solves, n.thin = int(min(4+cost.Work/cost.Fill/32, 16)), cost.Work <= thinWork*float64(pattern.N())
	n.current, n.scaled.entries, n.wide.entries = &n.scaled, int(entries), int(entries)
	n.cramped, n.hair, n.last, n.pattern = false, leastHair, n.current, pattern
	n.Aim(0, 0)
	return true
}

// Smooth replaces v, which proves the upper bound, by its response at that bound.
func (n *Inverse) Smooth(ctx context.Context, x *csr.Rows, entry []int32, v []wide.Float, upper float64) {
	n.current.load(x, entry, v, upper)
	if _, _, _, ok := n.firstSolve(ctx, upper*(1+1e-9)); ok {
		n.current.store(v)
	}
}

// Price returns about how many entries a product could read in the time of one step.
func (n *Inverse) Price() float64 { return 6*n.factors.Cost().Fill + n.factors.Cost().Work/16 }

// Work returns the entries that have been read so far, as [Solver.Work] does.
func (n *Inverse) Work() int64 { return n.work }

// Aim makes the next step try a guess that is probably above the radius, and forgets what has failed.
func (n *Inverse) Aim(guess, upper float64) {
	n.leap, n.tooLow, n.aimed = 0, 0, guess > 0 && guess < upper
	if n.aimed {
		n.leap = math.Log(upper / guess)
	}
}

// Soften keeps shifts above the upper bound by a relative amount. Parts of X that the leading one
// does not reach then fall by a few decades in a step and not by sixty, and can rise again as soon.
func (n *Inverse) Soften(hair float64) { n.hair = max(hair, leastHair) }

// Step improves v, which proves the finite upper bound for X.
// It reports whether the solves had all but converged on the radius. With a tolerance above 0,
// the solves go on towards a bracket that narrow for as long as they pay, and entries that lag may fall far.
func (n *Inverse) Step(ctx context.Context, x *csr.Rows, entry []int32, v []wide.Float, upper, tolerance float64) (settled bool) {
	if n.cramped && n.thin && tuning.On(tuning.WideFactors) {
		n.current = &n.wide
	}
	n.cramped, n.last = false, n.current
	n.current.load(x, entry, v, upper)
	shift, least, most, ok := n.firstSolve(ctx, upper)
	if !ok {
		return true
	}
	const mostSolves = 40
	b, move, pruned := Bracket{shift - most, shift - least}, 0.0, 0
	for k := 1; k < mostSolves && b.Width() > tolerance/2; k++ {
		// Entries that lag behind the rest are stale, and would take a solve for every few digits that they must fall.
		lagging := tolerance > 0 && most > 100*least && pruned == 0 && (least < 1e-4*shift || (least < 1e-3*shift && move < least/8 && k > 1))
		if lagging {
			pruned = k
			n.current.prune(10 * least)
		}
		least, most, ok = n.current.solve()
		if !ok {
			n.cramped = true
			break
		}
		n.work += int64(n.factors.Cost().Fill)
		next := Bracket{shift - most, shift - least}
		quick := tolerance > 0 && (pruned > 0 && k <= pruned+2 || next.Width() < b.Width()/3)
		b, move = next, math.Abs(b.Upper-next.Upper)
		if k+1 >= n.solves && !quick {
			break
		}
	}
	n.current.store(v)
	if n.aimed {
		upper, n.aimed = min(upper, shift), false
	}
	gain := math.Log(upper / max(b.Upper, shift*0x1p-50))
	settled = !n.cramped && (move <= (shift-b.Upper)/10 || gain < 1e-13)
	n.leap = 2 * gain
	if settled || !tuning.On(tuning.Leaps) {
		n.leap = 0
	}
	return settled
}

// firstSolve factors at the lowest shift that it dares and that works, and solves once.
func (n *Inverse) firstSolve(ctx context.Context, upper float64) (shift, least, most float64, ok bool) {
	const longestLeap, mostFailures = 100, 2
	if room := math.Log(upper / n.tooLow); room < n.leap/16 {
		n.tooLow = 0 // X has changed since
	} else {
		n.leap = min(n.leap, room*0.6)
	}
	leap := min(n.leap, longestLeap)
	for hair, failures := n.hair, 0; hair < 1 && ctx.Err() == nil; failures++ {
		shift = upper * math.Exp(-leap)
		if leap < hair || failures >= mostFailures {
			shift, leap = min(upper*(1+hair), math.MaxFloat64), 0
			hair *= 16 // rounding can hide a pivot
		}
		n.work += int64(n.Price())
		if !n.current.factor(ctx, shift) {
			if leap > 0 {
				n.tooLow = shift
			}
		} else if least, most, ok = n.current.solve(); ok {
			break
		} else {
			n.cramped = true
		}
		leap /= 4
	}
	return shift, least, most, ok
}

// Flow sets flow to the products of the left and right leading vectors as the last step saw them, up to a factor.
func (n *Inverse) Flow(flow []float64) { n.last.flow(flow) }

// iterate finds the leading vector of a block that has been planned, starting at a guess for the radius if there is one.
func (n *Inverse) iterate(ctx context.Context, b *block, guess float64) {
	const mostSteps, patience = 5000, 3
	n.v = append(n.v[:0], b.x...)
	own := b.bracket
	// The geometric mean of v and A·v brings ratios that overflow into range.
	for k := 0; k < mostSteps && !(own.Upper < math.MaxFloat64) && ctx.Err() == nil; k++ {
		for i, v := range n.v {
			n.v[i] = v.Scale(math.Sqrt(min(max(RowDot(&b.Rows, int32(i), n.v).Over(v), 1e-300), 1e300)))
		}
		own = b.offer(n.v)
	}
	n.Aim(guess, own.Upper)
	for step, stalls := 0, 0; step < mostSteps && stalls < patience && !b.done() && own.Upper < math.MaxFloat64 && ctx.Err() == nil; step++ {
		n.tooLow = max(n.tooLow, own.Lower)
		n.Step(ctx, &b.Rows, nil, n.v, own.Upper, b.goal.Tolerance)
		before := b.bracket.Width()
		own = b.offer(n.v)
		if before <= Noise && own.Width() > before/2 {
			stalls++
		}
	}
}

// respond is [Solver.respond] for a block that has been planned. If the rate is the radius to within rounding, a larger one gives the right direction.
func (n *Inverse) respond(ctx context.Context, a *csr.Rows, rate float64, inflow, x []wide.Float) bool {
	for excess := 0.0; excess < 1 && ctx.Err() == nil; excess = max(4*excess, 0x1p-50) {
		if n.solve(ctx, a, rate*(1+excess), inflow, x) {
			return excess <= Noise
		}
	}
	buffer.Filled(x, len(x), wide.One())
	return false
}

// solve sets x to (rate·I - a)⁻¹·inflow, and reports whether the rate is above the radius of a.
func (n *Inverse) solve(ctx context.Context, a *csr.Rows, rate float64, inflow, x []wide.Float) bool {
	n.work += int64(n.Price())
	if !n.thin {
		r, peak := &n.scaled, inflow[wide.ArgMax(inflow)]
		r.load(a, nil, buffer.Filled(x, len(x), wide.One()), rate)
		for i := range x {
			r.source[i] = inflow[i].Over(peak)
		}
		if r.factor(ctx, rate) {
			if _, _, fits := r.solve(); fits {
				for i, z := range r.z {
					x[i] = peak.Scale(z).Div(wide.From(rate))
				}
				return true
			}
		}
	}
	if n.wide.load(a, nil, inflow, rate); !n.wide.factor(ctx, rate) {
		return false
	}
	copy(x, inflow)
	n.factors.SolveWide(x, false)
	return true
}
