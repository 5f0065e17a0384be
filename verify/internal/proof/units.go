package proof

import (
	"fmt"
	"math"
)

const (
	// ceiling is the most units that a proof can show, so an edge that weighs as much can be taken as kept.
	ceiling = 1 << 60
	// heaviest is the weight of a pin, and where all sums stop.
	heaviest = 2 * ceiling
)

// add returns the sum of two numbers from 0 to heaviest, held to the same span.
func add(a, b int64) int64 { return min(a+b, heaviest) }

// shifted returns x·2^shift rounded down, for an x from 0 to heaviest, held to the same span.
func shifted(x, shift int64) int64 {
	switch {
	case shift < 0:
		return x >> uint64(-shift)
	case x > heaviest>>shift:
		return heaviest
	}
	return x << shift
}

// total is an exact sum of up to 2³¹ weights, kept as the sums of their upper and lower bits.
type total struct{ upper, lower int64 }

const lowerBits = 31

func totalOf(w int64) total { return total{w >> lowerBits, w & (1<<lowerBits - 1)} }

func (t total) plus(u total) total  { return total{t.upper + u.upper, t.lower + u.lower} }
func (t total) minus(u total) total { return total{t.upper - u.upper, t.lower - u.lower} }
func (t total) value() int64 {
	return add(shifted(min(t.upper, heaviest), lowerBits), min(t.lower, heaviest))
}

// scale turns weights into units.
type scale struct {
	unit float64
	// multiples says that each weight is a whole number of units, but for rounding. If exact, there is none.
	multiples, exact bool
}

const (
	// nearlyWhole is how far off a multiple a weight may be and count as one, as 0.3 is from three times 0.1.
	nearlyWhole = 0x1p-48
	// budgetSlack is the excess over a budget that still fits.
	budgetSlack = 1e-12
)

// newScale reads every weight, and returns those of the loops as well.
func newScale(input Input, unit float64) (s scale, loops []float64, err error) {
	if !(unit > 0 && unit <= math.MaxFloat64) {
		return scale{}, nil, fmt.Errorf("its unit is %v, not a positive number", unit)
	}
	s = scale{unit: unit, multiples: true, exact: true}
	sum, last, divides := 0.0, 0.0, unit == math.Trunc(unit)
	var edges []Edge
	for v := range int32(len(input.Order)) {
		edges = input.Into(edges[:0], v)
		for _, e := range edges {
			sum += e.Weight
			if e.From == v {
				loops = append(loops, e.Weight)
			}
			if e.Weight == last {
				continue
			}
			last = e.Weight
			count := math.RoundToEven(e.Weight / unit)
			s.multiples = s.multiples && count < 1<<53 && math.Abs(count*unit-e.Weight) <= nearlyWhole*e.Weight
			s.exact = s.exact && e.Weight == math.Trunc(e.Weight)
			divides = divides && count*unit == e.Weight
		}
	}
	s.exact = s.exact && sum < 1<<53
	if s.exact && !divides {
		return scale{}, nil, fmt.Errorf("the weights are whole, but its unit of %v is not a whole number that divides them all", unit)
	}
	return s, loops, nil
}

func (s scale) units(weight float64) int64 {
	if s.multiples {
		return int64(s.size(weight))
	}
	return int64(min(weight/s.unit, heaviest))
}

// size returns a weight as budgets count it. They are not rounded to units, since one may be far smaller than the cut.
func (s scale) size(weight float64) float64 {
	if s.multiples {
		return math.RoundToEven(weight / s.unit)
	}
	return weight
}

// allowance returns the greatest size that fits a budget.
func (s scale) allowance(budget float64) float64 {
	if budget += budget * budgetSlack; s.multiples {
		return math.Floor(budget / s.unit)
	}
	return budget
}
