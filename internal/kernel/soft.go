package kernel

import "math"

// A SoftCut keeps a share of each entry that falls from 1 to 0 as the entry's score s rises.
// The share is 1/(1 + s^β), for β = 2^Squarings, which tends to a step at s = 1.
type SoftCut struct {
	Squarings int
	// Gradual makes the share 1/(1 + s + s² + … + s^(2β−1)), which tends to max(0, 1 − s).
	Gradual bool
}

// leastPower keeps repeated squares clear of the denormals, which are slow.
const leastPower = 0x1p-400

// negligible returns the score below which a step keeps all but 2^-40 of an entry.
func (c SoftCut) negligible() float64 { return math.Exp2(math.Ldexp(-40, -c.Squarings)) }

// Kept returns the share that is kept at a score.
func (c SoftCut) Kept(score float64) float64 {
	power, sum := score, 1+score
	for range c.Squarings {
		power *= power
		if power < leastPower {
			power = leastPower
		}
		sum += sum * power
	}
	if c.Gradual {
		return 1 / sum
	}
	return 1 / (1 + power)
}

// Slope returns how fast the share that is kept falls with the logarithm of the score, given that share.
// For a gradual cut it is exact at β = 1 and in the limit, and a fair guess between.
func (c SoftCut) Slope(kept float64) float64 {
	slope := float64(int(1)<<c.Squarings) * kept
	if c.Gradual && slope > 1 {
		slope = 1
	}
	return slope * (1 - kept)
}

// SoftRows multiplies v by the rows of a under a soft cut. Entry k, in row i and column j,
// scores u[i]·v[j]·ease[k], where a nil ease is all ones. With s for the share that it keeps,
// sum[i] adds up s·Val[k]·v[j] over the row, and slope[i] does the same with Slope(s) for s.
// A step may leave out a cut of less than 2^-40 of an entry.
func (m *Machine) SoftRows(sum, slope, u, v []float64, a Rows, ease []float64, c SoftCut) {
	const costOfEntry = 2 // beside one of a plain product
	n := len(a.Start)
	work := costOfEntry * (len(a.Col) + n)
	if m.workers(n, work) == 1 {
		m.level.softRows(sum[:n], slope, u, v, a, ease, c)
		return
	}
	shared := a // so that only this path puts a copy on the heap
	m.Split(n, work, func(lo, hi int) {
		m.level.softRows(sum[lo:hi], slope[lo:hi], u[lo:hi], v, shared.slice(lo, hi), ease, c)
	})
}

func softRowsGeneric(sum, slope, u, v []float64, a Rows, ease []float64, c SoftCut) {
	negligible := c.negligible()
	if c.Gradual {
		negligible = 0
	}
	for i := range sum {
		var kept, falling float64
		for k := a.Start[i]; k < a.End[i]; k++ {
			term := v[a.Col[k]]
			score := u[i] * term
			if ease != nil {
				score *= ease[k]
			}
			if a.Val != nil {
				term *= a.Val[k]
			}
			if score > negligible {
				share := c.Kept(score)
				falling += term * c.Slope(share)
				term *= share
			}
			kept += term
		}
		sum[i], slope[i] = kept, falling
	}
}
