package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestVectorsAtEveryLengthAndAlignment(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for n := range 140 {
			for offset := range 64 {
				gx, gy := newGuarded(rng, n, offset%8), newGuarded(rng, n, offset/8)
				x, y := gx.values, gy.values
				if n > 0 {
					x[rng.IntN(n)] = 0
				}
				lo, hi, ratioLo, ratioHi := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
				dot, combined := 0.0, make([]float64, n)
				for i := range x {
					lo, hi = min(lo, x[i]), max(hi, x[i])
					if x[i] > 0 {
						ratioLo, ratioHi = min(ratioLo, y[i]/x[i]), max(ratioHi, y[i]/x[i])
					}
					dot += x[i] * y[i]
					combined[i] = float64(0.3*x[i]) + float64(-1.7*y[i])
				}
				if gotLo, gotHi := m.Range(x); gotLo != lo || gotHi != hi {
					t.Fatalf("Range of %d: got %v, %v, want %v, %v", n, gotLo, gotHi, lo, hi)
				}
				if gotLo, gotHi := m.RatioRange(y, x); gotLo != ratioLo || gotHi != ratioHi {
					t.Fatalf("RatioRange of %d: got %v, %v, want %v, %v", n, gotLo, gotHi, ratioLo, ratioHi)
				}
				if got := m.Dot(x, y); got != dot {
					t.Fatalf("Dot of %d: got %v, want %v", n, got, dot)
				}
				m.Combine(x, y, 0.3, -1.7)
				gx.expect(t, "Combine", combined)
			}
		}
	})
}

func TestRangesPassOverNaN(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, _ *rand.Rand) {
		for at := range 70 {
			x := make([]float64, 70)
			for i := range x {
				x[i] = math.NaN()
			}
			x[at] = 2
			lo, hi := m.Range(x)
			if ratioLo, ratioHi := m.RatioRange(x, x); lo != 2 || hi != 2 || ratioLo != 1 || ratioHi != 1 {
				t.Fatalf("a lone 2 at %d gave %v, %v and ratios %v, %v", at, lo, hi, ratioLo, ratioHi)
			}
		}
	})
}
