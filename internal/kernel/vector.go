package kernel

import "math"

// RatioRange returns the least and greatest y[i]/x[i] over the i with x[i] > 0,
// or (+Inf, -Inf) if there is none. It passes over NaN.
func (m *Machine) RatioRange(y, x []float64) (lo, hi float64) {
	return m.level.ratioRange(y[:len(x)], x)
}

// Range returns the least and greatest entry, or (+Inf, -Inf) if there is none. It passes over NaN.
func (m *Machine) Range(x []float64) (lo, hi float64) { return m.level.valueRange(x) }

// Combine sets x to a*x + b*y. The two may be the same slice.
func (m *Machine) Combine(x, y []float64, a, b float64) { m.level.combine(x, y[:len(x)], a, b) }

// Dot returns the sum of x[i]*y[i].
func (m *Machine) Dot(x, y []float64) float64 { return m.level.dot(x, y[:len(x)]) }

// widen stretches [lo, hi] to hold v. The branches are predictable, and so faster than min and max.
func widen(lo, hi, v float64) (newLo, newHi float64) {
	if v < lo {
		lo = v
	}
	if v > hi {
		hi = v
	}
	return lo, hi
}

func ratioRangeGeneric(y, x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i, v := range x {
		if v > 0 {
			lo, hi = widen(lo, hi, y[i]/v)
		}
	}
	return lo, hi
}

func rangeGeneric(x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range x {
		lo, hi = widen(lo, hi, v)
	}
	return lo, hi
}

func combineGeneric(x, y []float64, a, b float64) {
	for i, v := range y[:len(x)] {
		x[i] = float64(a*x[i]) + float64(b*v) // the conversions forbid a fused multiply
	}
}

func dotGeneric(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	for i := 1; i < len(x); i += 2 {
		even += x[i-1] * y[i-1]
		odd += x[i] * y[i]
	}
	if last := len(x) - 1; last%2 == 0 {
		even += x[last] * y[last]
	}
	return even + odd
}
