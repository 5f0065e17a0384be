package ball

import (
	"context"
	"errors"
	"math"

	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// onTarget is the relative excess up to which a matrix counts as meeting its target, so that a stochastic one is left alone.
const onTarget = 5e-13

// ErrNoStableMatrix means that overflow defeated even the largest budget.
var ErrNoStableMatrix = errors.New("the iteration did not converge to a matrix that meets the target; the entries may span too wide a range")

// search moves the budget by Newton's method while the loop runs, until the radius is at
// the target. Only proofs move the ends of its bracket, and it ends with one from each side.
type search struct {
	*loop
	progress func(lower, upper float64)
	level    float64 // the radius that stands for the target
	raised   bool    // whether that is a hair above the target, since the pinned entries sit on it
	margin   float64 // how far to each side of the level the last two budgets aim, as a share of it
	needed   float64 // a budget that another block has been proved to need
	lo, hi   end
	// A budget that falls can bring back an entry with a huge key. The vector from the lower end is the way back.
	fallback      []wide.Float
	fallbackUpper float64
}

type end struct {
	budget float64
	gap    float64 // between the radius and the level there, as a share of it
	slope  float64 // as in an estimate, or 0 if there is none
	proved bool    // by the loop, and not by row sums
}

// newSearch starts from the ball's budget, which must not be above the least.
func newSearch(ctx context.Context, l *loop, progress func(lower, upper float64)) (*search, error) {
	l.load()
	b := l.ball
	s := &search{loop: l, progress: progress, level: b.Level(), margin: l.margin(), fallbackUpper: math.Inf(1)}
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

// spent reports whether the block has had all the work that it is worth. One that needs no more than
// another does not set the distance, so only the last digits of its own budget are at stake.
func (s *search) spent() bool {
	return s.hi.budget <= s.needed*(1+1e-12) && !s.vector.factored && s.vector.passes > tuning.SpareBlock
}

// run leaves the bracket open only if the iteration does not converge, ctx ends, or the block is spent.
func (s *search) run(ctx context.Context) {
	const mostMoves, patience, manySteps, manyRows = 400, 4, 4, 1000
	if s.closed() {
		return
	}
	s.vector.start(ctx)
	c := course{plunge: 0.5}
	// A cycle through a diagonal entry on the target exceeds it, and nothing gives the scale of the budget that it needs.
	scaleless := s.ball.Budget == 0 && s.x.OnTarget()
	if scaleless {
		s.rebudget(s.hi.budget / 2)
	}
	var gaps [patience]float64
	var last estimate
	correction := 1.0
	for move := range mostMoves {
		s.progress(s.lo.budget, s.hi.budget)
		e, ok := s.decide(ctx)
		if !ok || s.closed() {
			break
		}
		if factor, ok := slopeError(last, e, s.margin); ok && !s.vector.factored && tuning.On(tuning.Secant) {
			correction = factor
		}
		last = e
		e.slope *= correction

		gap := math.Abs(e.radius/s.level - 1)
		c.lo, c.hi, c.goal = s.lo.budget, s.hi.budget, s.goal()
		c.stuck = move >= patience && gap > gaps[move%patience]/2 && gap > 4*s.margin
		slow := s.age >= manySteps || s.vector.factored && s.changed >= manyRows
		c.cautious = c.cautious || slow && tuning.On(tuning.HalfSteps)
		gaps[move%patience] = gap
		next := nextBudget(e, c)
		if scaleless && next == c.hi*c.plunge { // go down ever faster
			c.plunge = max(c.plunge*c.plunge, 0x1p-64)
		}
		// A block that is proving dear first finds out whether it sets the distance.
		if s.vector.passes > tuning.SpareBlock/2 && next < s.needed && s.needed < s.hi.budget && e.budget != s.needed {
			next = s.needed
		}
		s.rebudget(next)
		s.vector.retarget(gap)
	}
	if !s.closed() {
		s.salvage(ctx)
	}
}

// goal returns the radius to aim at: just under the level, or just over it if only that end of the bracket is still far.
func (s *search) goal() float64 {
	if s.hi.gap <= 4*s.margin && s.lo.gap > 4*s.margin {
		return s.level * (1 + s.margin)
	}
	return s.level * (1 - s.margin)
}

// salvage lowers the upper end of a bracket that stays open, to about the least budget for which the vector in hand
// proves the target. Newton's method may have come all the way from below, and left that end where it began.
func (s *search) salvage(ctx context.Context) {
	const probes = 8
	lo := s.lo.budget
	for range probes {
		s.rebudget(Between(lo, s.hi.budget))
		s.update(ctx)
		if s.upper > s.level {
			lo = s.ball.Budget
			continue
		}
		s.hi.budget = s.ball.Budget
		copy(s.best, s.vector.v)
	}
}

// decide runs the loop at the present budget until it knows on which side of the level the radius is, and can estimate it well.
func (s *search) decide(ctx context.Context) (e estimate, ok bool) {
	const patience, dearStep, near = 4, 100, 0.04
	level := s.level
	if s.ball.Budget == 0 && !s.raised {
		level *= 1 + onTarget
	}
	s.update(ctx)
	if s.upper > s.fallbackUpper && tuning.On(tuning.Fallback) {
		copy(s.vector.v, s.fallback)
		s.update(ctx)
	}
	var side *end
	for waited, before := 0, math.Inf(1); ; {
		side = s.moveEnd(ctx, side, level)
		if s.closed() || s.spent() {
			return e, s.closed()
		}
		// On the level itself, neither side can be proved.
		tied := side == nil && s.upper <= level*(1+s.margin) && s.stalled > 0
		// A proof from below needs every entry of the vector. Where steps are dear, a bound that has all but stopped is sign enough.
		stagnant := side == nil && !s.vector.factored && s.vector.lastStep > dearStep &&
			s.upper > level*(1+16*s.margin) && before-s.upper < (s.upper-level)/1000
		if (side != nil || tied || stagnant) && s.vector.improved {
			waited++
			e = s.estimate(ctx)
			// A bound that is sliding past the level says little about how far below that the radius is.
			sliding := !s.settled && side == &s.hi && s.upper > level*(1-near)
			sharp := !sliding && math.Abs(s.upper-e.radius) <= (math.Abs(e.radius-s.level)+s.margin*s.level)/2
			if sharp || stagnant || waited > patience && side != nil {
				if !sharp && (s.stalled > 0 || stagnant) { // the weights have missed a block that holds the bound up
					e.radius = s.upper
				}
				s.conclude(side, e)
				return e, true
			}
		}
		before = s.upper
		if !s.step(ctx, aim{floor: level / 4, slack: s.margin / 4, far: math.Abs(s.upper/level - 1)}) {
			return e, false
		}
	}
}

// moveEnd moves an end of the bracket to the present budget if the vector proves it, and returns the end that is there.
func (s *search) moveEnd(ctx context.Context, side *end, level float64) *end {
	here := end{budget: s.ball.Budget, gap: math.Inf(1), proved: true}
	if s.upper <= level {
		s.hi = here
		copy(s.best, s.vector.v)
		return &s.hi
	}
	if side == nil {
		if _, above := s.proveAnywhere(ctx, level); above {
			s.lo = here
			return &s.lo
		}
	}
	return side
}

// conclude records how near the level the radius is, for the end at the present budget.
func (s *search) conclude(side *end, e estimate) {
	gap := math.Abs(e.radius/s.level - 1)
	switch {
	case side == &s.lo:
		s.fallback, s.fallbackUpper = append(s.fallback[:0], s.vector.v...), s.upper*(1+s.margin)
		s.lo.gap, s.lo.slope = s.upper/s.level-1, e.slope
		if s.ball.Rule == rows.Hurwitz {
			s.fallbackUpper = 1 + 2*(s.fallbackUpper-1) // the scale of a row may halve
		}
	case side != nil:
		s.hi.gap = gap
	case s.ball.Budget == s.lo.budget:
		s.lo.gap = gap
		if s.lo.budget == 0 { // no budget is less, but a result needs a vector that shows the tie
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
	e.budget, e.doubt = s.ball.Budget, math.Abs(s.upper/e.radius-1)
	return e
}
