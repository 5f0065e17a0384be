package verify

import (
	"cmp"
	"math"
)

// Every tolerance is a share of the edge, row or bound that it judges. So neither a change
// of units nor a large entry elsewhere in the input changes a verdict.
const (
	epsilon = 0x1p-52
	// budgetSlack is the excess over a budget that still fits, so that 0.1 + 0.2 fits 0.3.
	budgetSlack = 1e-12
	// keptSlack is the rounding of an entry that is kept in part.
	keptSlack = 4 * epsilon
	// boundSlack is the error allowed in a bound on a radius.
	boundSlack = 1e-12
	// bracketWidth is the widest bracket that counts as converged.
	bracketWidth = 1e-10
	// roughWidth is the widest bracket of an abscissa that passes with a note, although it is called converged.
	roughWidth = 2e-8
	// targetSlack is the change to a row's entries that may be needed to meet the target.
	targetSlack = 2e-12
	// proofSlack is the change to a row's entries that the proof of a distance or a margin may need.
	proofSlack = 2e-11
	// solveSlack is the error allowed in what an iteration finds: an eigenvector's equation, a distance, a margin.
	solveSlack = 1e-9
)

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// sum adds up numbers and knows how far another order of adding could differ.
type sum struct {
	value float64
	size  float64 // the sum of the magnitudes
	terms int
}

func (s *sum) add(x float64) {
	s.value += x
	s.size += math.Abs(x)
	s.terms++
}

// rounding bounds the difference between two careful computations of the sum.
func (s sum) rounding() float64 {
	const operationsBeyondAdding = 64
	return s.slack(float64(s.terms+operationsBeyondAdding) * epsilon)
}

// slack returns a share of the sum's size, and stays finite so that a sum that overflowed passes no test by it.
func (s sum) slack(share float64) float64 { return share * min(s.size, math.MaxFloat64) }

// The three comparisons are false for NaN.

func (s sum) atMost(x float64) bool  { return s.value-s.rounding() <= x }
func (s sum) atLeast(x float64) bool { return s.value+s.rounding() >= x }
func (s sum) equals(x float64) bool  { return s.atMost(x) && s.atLeast(x) }

// fits and exceeds overlap around budgetSlack, so that either verdict stands on a loss at the very limit.

func (s sum) fits(budget float64) bool    { return s.atMost(budget * (1 + budgetSlack)) }
func (s sum) exceeds(budget float64) bool { return s.value > budget*(1+budgetSlack/2) }

// scaled is the non-negative number fraction × 2^exponent. The fraction is 0 or in [0.5, 1).
type scaled struct {
	fraction float64
	exponent int64
}

func newScaled(x float64, exponent int32) scaled {
	fraction, own := math.Frexp(x)
	return scaled{fraction, int64(own) + int64(exponent)}
}

func (x scaled) positive() bool { return x.fraction > 0 }

func (x scaled) compare(y scaled) int {
	if !x.positive() || !y.positive() || x.exponent == y.exponent {
		return cmp.Compare(x.fraction, y.fraction)
	}
	return cmp.Compare(x.exponent, y.exponent)
}

// share returns w·x/y for a positive y. What is too large becomes infinite, and
// what is too small the least float64 above 0, so that only a true 0 is 0.
func share(w float64, x, y scaled) float64 {
	if w == 0 || !x.positive() {
		return 0
	}
	const beyondFloat64 = 1 << 12
	fraction, exponent := math.Frexp(w)
	shift := min(max(int64(exponent)+x.exponent-y.exponent, -beyondFloat64), beyondFloat64)
	size := math.Ldexp(math.Abs(fraction)*(x.fraction/y.fraction), int(shift))
	return math.Copysign(max(size, math.SmallestNonzeroFloat64), w)
}
