package mas

import "math"

// commonUnit returns a unit of which all weights are whole multiples, or 0 if it finds none. Bounds round
// up to such a unit, and sums of the multiples are exact. Unless the weights are integers, which exact reports,
// the multiples may be off by a few roundings, as 0.3 is from three times 0.1.
func commonUnit(weights []float64) (unit float64, exact bool) {
	least, total, integers := math.Inf(1), 0.0, true
	for _, w := range weights {
		if w > 0 && w < least {
			least = w
		}
		total += w
		integers = integers && w == math.Trunc(w)
	}
	switch {
	case total == 0:
		return 1, true
	case integers && total < 1<<53:
		return float64(greatestDivisor(weights)), true
	}
	parts := 1.0 // of the least weight in a unit
	for _, w := range weights {
		parts *= denominator(w / least * parts)
		if !(total/least*parts < maxMultiple) {
			return 0, false
		}
	}
	unit = least / parts
	if unit < 0x1p-1022 { // a denormal has too few digits
		return 0, false
	}
	return unit, false
}

const (
	maxMultiple = 1e13
	unitError   = 1e-15
)

func greatestDivisor(weights []float64) (divisor uint64) {
	for _, w := range weights {
		for rest := uint64(w); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
		if divisor == 1 {
			break
		}
	}
	return divisor
}

// denominator returns a small q for which q×x is whole to within rounding, by continued fractions, or +Inf.
func denominator(x float64) float64 {
	q, previous, rest := 1.0, 0.0, x-math.Floor(x)
	for q*x < maxMultiple {
		if math.Abs(q*x-math.Round(q*x)) <= unitError*q*x {
			return q
		}
		whole := math.Floor(1 / rest)
		q, previous, rest = whole*q+previous, q, 1/rest-whole
	}
	return math.Inf(1)
}
