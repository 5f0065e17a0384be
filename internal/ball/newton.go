package ball

import (
	"math"
)

// narrowest is the relative width at which a bracket on the budget is closed, however steeply the radius falls.
const narrowest = 1e-13

// estimate is the radius as a function of the budget, near one budget.
type estimate struct {
	budget, radius float64
	doubt          float64 // in the radius, as a share of it
	slope          float64 // of its logarithm, negated
	// reach is the further budget at which the rows that count would be used up. Where a
	// cycle hangs on one entry, the radius goes as a power of what is left of that.
	reach float64
}

// A course says what the next budget is to achieve.
type course struct {
	lo, hi float64 // the bracket
	goal   float64 // the radius to aim at
	// cautious halves a long move up. A larger budget keeps the rows that have turned round, and a smaller one must turn them again.
	cautious bool
	// stuck asks for a bisection, since Newton's method has stopped gaining.
	stuck bool
	// plunge is the share of hi to bisect at while lo is 0.
	plunge float64
}

// nextBudget returns Newton's step if that falls inside the bracket, and otherwise bisects.
func nextBudget(e estimate, c course) float64 {
	const long = 0.02
	move := -e.reach * math.Expm1(-math.Log(e.radius/c.goal)/e.slope/e.reach)
	if c.cautious && e.radius > c.goal*(1+long) {
		move /= 2
	}
	// A move too small to close the bracket, if it crossed the answer, would be wasted.
	if least := 0.4 * narrowest * e.budget; math.Abs(move) < least {
		move = math.Copysign(least, move)
	}
	switch next := e.budget + move; {
	case next > c.lo && next < c.hi && !c.stuck:
		return next
	case e.budget > c.lo && e.budget < c.hi && c.hi-e.budget >= e.budget-c.lo: // it proved neither side, so the middle may be this budget again
		return Between(e.budget, c.hi)
	case e.budget > c.lo && e.budget < c.hi:
		return Between(c.lo, e.budget)
	case c.lo == 0:
		return max(c.hi*c.plunge, math.SmallestNonzeroFloat64)
	}
	return Between(c.lo, c.hi)
}

// slopeError returns the factor by which the secant through two estimates is steeper than their own slopes. It reports
// false unless they are close enough for the curve to be straight, and far enough apart for their doubts not to matter.
func slopeError(last, e estimate, margin float64) (factor float64, ok bool) {
	const near, most = 0.02, 4
	rise := math.Log(last.radius / e.radius)
	factor = rise / (e.budget - last.budget) / (e.slope/2 + last.slope/2)
	clear := math.Abs(rise) < near && math.Abs(rise) > 4*(e.doubt+last.doubt)+margin
	return factor, clear && factor > 1.0/most && factor < most
}

// Between returns the middle of two budgets: the geometric one when they are far apart in scale.
func Between(lo, hi float64) float64 {
	if lo > 0 && hi > 16*lo {
		return math.Sqrt(lo) * math.Sqrt(hi)
	}
	return lo/2 + hi/2
}
