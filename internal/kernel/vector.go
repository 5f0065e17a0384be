package kernel

import "math"

// RatioRange returns the least and greatest y[i]/x[i] over the i with x[i] > 0,
// or (+Inf, -Inf) if there is none.
func (m *Machine) RatioRange(y, x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i, v := range x {
		if v > 0 {
			lo, hi = min(lo, y[i]/v), max(hi, y[i]/v)
		}
	}
	return lo, hi
}

// Range returns the least and greatest entry, or (+Inf, -Inf) if there is none.
func (m *Machine) Range(x []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range x {
		lo, hi = min(lo, v), max(hi, v)
	}
	return lo, hi
}

// Combine sets x to a*x + b*y.
func (m *Machine) Combine(x, y []float64, a, b float64) {
	for i := range x {
		x[i] = a*x[i] + b*y[i]
	}
}

// Dot returns the sum of x[i]*y[i].
func (m *Machine) Dot(x, y []float64) float64 {
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}
