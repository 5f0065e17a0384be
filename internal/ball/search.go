package ball

import (
	"context"
	"errors"
	"math"

	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/secant"
	"github.com/decycle-go/decycle/internal/wide"
)

// onTarget is the relative excess up to which a matrix counts as meeting its target, so that a stochastic one is left alone.
const onTarget = 5e-13

// narrowest is the relative width at which a bracket on the budget is closed, however steeply the radius falls.
const narrowest = 1e-13

// ErrNoStableMatrix means that overflow defeated even the largest budget.
var ErrNoStableMatrix = errors.New("the iteration did not converge to a matrix that meets the target; the entries may span too wide a range")

// search moves the budget by Newton's method while the loop runs, until the radius is at
// the target. Only proofs move the ends of its bracket, and it ends with one from each side.
type search struct {
	*loop
	progress func(lower, upper float64)
	level    float64 // the radius that stands for the target
	margin   float64 // how far to each side of that the last two budgets aim, as a share of it
	raised   bool    // whether the level is a hair above the target, since the pinned entries sit on that
	lo, hi   end
	// A budget that falls can bring back an entry with a huge key. The vector from the lower end is the way back.
	fallback      []wide.Float
	fallbackUpper float64
	// nearHi is the share of the bracket that the next step leaves below its upper end, if Newton's does not fit.
	nearHi float64
	fromHi bool // whether the budget is a Newton step from the upper end
	costly bool // whether rows have been slow to turn
}

type end struct {
	budget float64
	gap    float64 // between the radius and the level there, as a share of it
	slope  float64 // as in an estimate, or 0 if there is none
	proved bool    // by the loop, and not by row sums
}

// estimate is the radius as a function of the budget, near the present one.
type estimate struct {
	radius float64
	slope  float64 // of its logarithm, negated
	// reach is the further budget at which the rows that count would be used up. Where a
	// cycle hangs on one entry, the radius goes as a power of what is left of that.
	reach float64
}

// newSearch starts from the ball's budget, which must not be above the least.
func newSearch(ctx context.Context, l *loop, progress func(lower, upper float64)) (*search, error) {
	l.load()
	b := l.ball
	s := &search{loop: l, progress: progress, level: b.Level(), margin: l.margin(), nearHi: 0.25, fallbackUpper: math.Inf(1)}
	s.lo, s.hi = end{budget: b.Budget, gap: math.Inf(1)}, end{gap: math.Inf(1)}
	if b.Limits.Pinned != nil {
		return s, s.boundByPins(context.WithoutCancel(ctx))
	}
	// It is enough to bring every row sum down to the target, and then the ones are the vector.
	enough, scale := b.Budget, 0.0
	for i := range int32(b.N()) {
		sum, size := -b.Target, math.Abs(b.Target)
		for k := b.Start[i]; k < b.End[i]; k++ {
			sum, size = sum+b.Value(k), size+math.Abs(b.Value(k))
		}
		enough, scale = max(enough, sum+size*8*l.x.Rounding), max(scale, l.x.Scale(i))
	}
	s.hi.budget = min(enough, math.MaxFloat64)
	if b.Budget > 0 { // or else the matrix may need no change at all
		s.lo.gap = (enough - b.Budget) * scale / s.level
		s.hi.gap = s.lo.gap
	}
	return s, nil
}

func (s *search) closed() bool {
	width := s.hi.budget - s.lo.budget
	// A block that no budget moves can hold the radius at the level, far above the least budget. So the slope must agree.
	return width <= narrowest*s.hi.budget || max(s.lo.gap, s.hi.gap) <= 4*s.margin && width*s.lo.slope <= 16*s.margin
}

// run leaves the bracket open only if the iteration does not converge.
func (s *search) run(ctx context.Context) {
	const mostMoves, patience = 400, 4
	if !s.closed() {
		s.vector.start(ctx)
	}
	if s.ball.Budget == 0 && s.x.OnTarget() {
		// A cycle through a diagonal entry on the target exceeds it, and no tolerance has a scale to go by.
		s.rebudget(s.hi.budget / 2)
	}
	gaps := [patience]float64{}
	for move := 0; move < mostMoves && !s.closed(); move++ {
		s.progress(s.lo.budget, s.hi.budget)
		e, ok := s.decide(ctx)
		if !ok || s.closed() {
			break
		}
		gap := math.Abs(e.radius/s.level - 1)
		next := s.next(e, move >= patience && gap > gaps[move%patience]/2 && gap > 4*s.margin)
		gaps[move%patience] = gap
		s.rebudget(next)
		s.vector.retarget(gap)
	}
	if !s.closed() {
		s.salvage(ctx)
	}
}

// salvage lowers the upper end of a bracket that stays open, to about the least budget for which the vector in hand
// proves the target. Newton's method may have come all the way from below, and left that end where it began.
func (s *search) salvage(ctx context.Context) {
	const probes = 8
	lo := s.lo.budget
	for range probes {
		s.rebudget(secant.Between(lo, s.hi.budget))
		s.update(ctx)
		if s.upper > s.level {
			lo = s.ball.Budget
			continue
		}
		s.hi.budget = s.ball.Budget
		copy(s.best, s.vector.v)
	}
}

// decide runs the loop at the present budget until it has proved a side and can estimate the radius well.
func (s *search) decide(ctx context.Context) (e estimate, ok bool) {
	const patience = 4
	budget, level := s.ball.Budget, s.level
	if budget == 0 && !s.raised {
		level *= 1 + onTarget
	}
	if s.update(ctx); s.upper > s.fallbackUpper {
		copy(s.vector.v, s.fallback)
		s.update(ctx)
	}
	var side *end
	for waited := 0; ; {
		if s.upper <= level {
			side, s.hi = &s.hi, end{budget: budget, gap: math.Inf(1), proved: true}
			copy(s.best, s.vector.v)
		} else if side == nil {
			if _, above := s.prove(level); above {
				side, s.lo = &s.lo, end{budget: budget, gap: math.Inf(1), proved: true}
			}
		}
		if s.closed() {
			return e, true
		}
		// On the level itself, neither side can be proved.
		tied := side == nil && s.upper <= level*(1+s.margin) && s.stalled > 0
		if (side != nil || tied) && s.vector.improved {
			e = s.estimate(ctx)
			gap := math.Abs(e.radius/s.level - 1)
			sharp := math.Abs(s.upper-e.radius) <= (gap/2+s.margin/2)*s.level
			if waited++; sharp || (waited > patience && side != nil) {
				if !sharp && s.stalled > 0 { // the weights have missed a tied block that holds the bound up
					e.radius, gap = s.upper, math.Abs(s.upper/s.level-1)
				}
				s.conclude(side, gap)
				if side == &s.lo {
					s.lo.slope = e.slope
				}
				return e, true
			}
		}
		if side == nil && s.stalled > 0 && s.stalled%(4*patience) == 0 && s.upper <= level*(1+16*s.margin) && s.margin < 1e-12 {
			s.margin *= 4 // rounding hides more than was thought
		}
		if !s.step(ctx, aim{floor: level / 4, slack: s.margin / 4, far: math.Abs(s.upper/level - 1)}) {
			return e, false
		}
	}
}

func (s *search) conclude(side *end, gap float64) {
	switch {
	case side == &s.lo:
		s.fallback, s.fallbackUpper = append(s.fallback[:0], s.vector.v...), s.upper*(1+s.margin)
		if s.lo.gap = s.upper/s.level - 1; s.ball.Rule == rows.Hurwitz {
			s.fallbackUpper = 1 + 2*(s.fallbackUpper-1) // the scale of a row may halve
		}
	case side != nil:
		s.hi.gap = gap
	case s.ball.Budget == s.lo.budget:
		if s.lo.gap = gap; s.lo.budget == 0 { // no budget is less, but a result needs a vector that shows the tie
			_, s.lo.proved = s.prove(s.level * (1 - 2*s.margin))
		}
	}
}

// estimate uses first-order perturbation: the radius is a mean of the ratios, weighted by the left and right vectors.
func (s *search) estimate(ctx context.Context) (e estimate) {
	weights, v := s.vector.weights(ctx), s.vector.v
	_, peak := s.machine.Range(weights)
	var total, shortfall, steepest, curve float64
	for i, weight := range weights {
		if !(weight > peak*1e-30) {
			weights[i] = 0
			continue
		}
		weight /= peak
		total, shortfall = total+weight, shortfall+weight*(s.upper-s.x.Ratio[i])
		fall := 0.0
		if s.x.Ratio[i] > 0 {
			fall = min(wide.Share(s.x.Scale(int32(i)), s.x.Price(int32(i), v), v[i])/s.x.Ratio[i], 1e300)
		}
		if fall > steepest { // the squares would overflow
			curve, steepest = curve*(steepest/fall), fall
		}
		if fall > 0 {
			e.slope, curve = e.slope+weight*fall, curve+weight*fall*(fall/steepest)
		}
	}
	e.radius, e.reach = s.upper-shortfall/total, e.slope/curve/steepest
	e.slope /= total
	return e
}

// next returns a budget inside the bracket: Newton's if that fits and is making headway.
func (s *search) next(e estimate, slow bool) float64 {
	budget, lo, hi := s.ball.Budget, s.lo.budget, s.hi.budget
	goal := s.level * (1 - s.margin)
	if s.hi.gap <= 4*s.margin && s.lo.gap > 4*s.margin {
		goal = s.level * (1 + s.margin)
	}
	move := -e.reach * math.Expm1(-math.Log(e.radius/goal)/e.slope/e.reach)
	// A larger budget keeps the rows that have turned round, and a smaller one must turn them again.
	// So where that takes many steps, a long move up goes only half way.
	const manySteps, manyRows, long = 4, 1000, 0.02
	s.costly = s.costly || s.age >= manySteps || s.vector.factored && s.changed >= manyRows
	if s.costly && e.radius > goal*(1+long) {
		move /= 2
	}
	// Newton's step from the upper end lands just short. If the gap has grown all the same, a stale block is holding the bound up.
	if s.fromHi && budget == lo && s.hi.gap < s.lo.gap {
		move, slow = min(move, (hi-lo)*math.Sqrt(s.hi.gap)), false
	}
	// A move too small to close the bracket, if it crossed the answer, would be wasted.
	if least := 0.4 * narrowest * budget; math.Abs(move) < least {
		move = math.Copysign(least, move)
	}
	next := budget + move
	fits := next > lo && next < hi && !slow
	if s.fromHi = fits && budget == hi; fits {
		return next
	}
	// The radius drops off a cliff, most likely just below the upper end, where an entry runs out.
	if budget == hi && s.nearHi < 1.0/16 {
		s.nearHi = 0.5
	}
	if lo == 0 && !s.lo.proved && s.x.OnTarget() { // nothing gives the scale of the answer, so go down ever faster
		s.nearHi = max(s.nearHi*s.nearHi, 0x1p-64)
		return max(hi*s.nearHi, math.SmallestNonzeroFloat64)
	}
	if !s.hi.proved || (lo > 0 && hi > 16*lo) {
		return secant.Between(lo, hi)
	}
	next = hi - max((hi-lo)*s.nearHi, 0.5*narrowest*hi)
	s.nearHi *= s.nearHi
	return next
}
