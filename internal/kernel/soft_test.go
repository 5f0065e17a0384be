package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// keptByDefinition sums the series that [SoftCut] describes.
func keptByDefinition(c SoftCut, score float64) float64 {
	beta := 1 << c.Squarings
	if !c.Gradual {
		return 1 / (1 + math.Pow(score, float64(beta)))
	}
	sum := 0.0
	for power := range 2 * beta {
		sum += math.Pow(score, float64(power))
	}
	return 1 / sum
}

func TestSoftRowsFollowTheirDefinition(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		const n = 40
		positive := func(count int) []float64 {
			x := make([]float64, count)
			for i := range x {
				x[i] = math.Exp(rng.NormFloat64())
			}
			return x
		}
		for trial := range 64 {
			cut := SoftCut{Squarings: trial / 8, Gradual: trial&1 != 0}
			a := randomRows(rng, n, n, trial&2 != 0, func(i int) int { return i % 21 })
			u, v := positive(n), positive(n)
			u[3], u[4] = 1e150, 1e-150
			var ease []float64
			if trial&4 != 0 {
				ease = positive(len(a.Col))
				ease[a.Start[5]] = 0
			}
			sum, slope := make([]float64, n), make([]float64, n)
			m.SoftRows(sum, slope, u, v, a, ease, cut)
			for i := range n {
				var whole, wantSum, wantSlope float64
				for k := a.Start[i]; k < a.End[i]; k++ {
					term, score := v[a.Col[k]], u[i]*v[a.Col[k]]
					if a.Val != nil {
						term *= a.Val[k]
					}
					if ease != nil {
						score *= ease[k]
					}
					share := keptByDefinition(cut, score)
					whole, wantSum, wantSlope = whole+term, wantSum+term*share, wantSlope+term*cut.Slope(share)
				}
				if !(math.Abs(sum[i]-wantSum) <= 1e-11*whole && math.Abs(slope[i]-wantSlope) <= 1e-9*whole) {
					t.Fatalf("%+v, row %d: got %v and %v, want %v and %v", cut, i, sum[i], slope[i], wantSum, wantSlope)
				}
			}
		}
	})
}
