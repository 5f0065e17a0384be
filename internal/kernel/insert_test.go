package kernel

import (
	"math/rand/v2"
	"testing"
)

func randomInts(rng *rand.Rand, n int, most int32) []int32 {
	values := make([]int32, n)
	for k := range values {
		values[k] = rng.Int32N(2*most+1) - most
	}
	return values
}

func TestCheapestGapsAreTheFirstOfLeastPrice(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for n := range 70 {
			most := []int32{1, 50, 1 << 23}[n%3]
			panel, order, noise := make([]Lanes, n+3), make([]int32, n), randomInts(rng, n+1, most)
			for u := range panel {
				panel[u] = Lanes(randomInts(rng, GapLanes, most))
			}
			for k := range order {
				order[k] = rng.Int32N(int32(len(panel)))
			}
			var got, want Lanes
			for lane := range want {
				sum, least := int32(0), noise[0]
				for k, u := range order {
					if sum += panel[u][lane]; sum+noise[k+1] < least {
						least, want[lane] = sum+noise[k+1], int32(k+1)
					}
				}
			}
			if m.CheapestGaps(&got, panel, order, noise); got != want {
				t.Fatalf("%d vertices: got %v, want %v", n, got, want)
			}
		}
	})
}

func TestBestPointKeepsTheMostWeight(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for trial := range 900 {
			most := []int32{3, 100, 1 << 29}[trial%3]
			side := func(count int) Neighbours {
				s := Neighbours{From: 2, To: int32(2 + count), Points: randomInts(rng, count+4, most), Soon: make([]int32, count+2)}
				for range s.Points {
					s.Weights = append(s.Weights, float32(rng.IntN(4)))
				}
				return s
			}
			c := Choice{
				Before: side(trial % 30), After: side(trial / 30), Window: (*[PointLanes]int32)(randomInts(rng, PointLanes, most)),
				Step: rng.Int32N(3), Fixed: [2]int32(randomInts(rng, 2, most)), Noise: new([PointLanes]float32), Line: []int32{0},
			}
			want, wantKept := int32(0), float32(-1)
			for lane, point := range c.Window {
				if point += c.Step; lane >= PointLanes-2 {
					point = c.Fixed[lane-(PointLanes-2)]
				}
				c.Noise[lane] = float32(rng.IntN(3)) / 2
				kept := c.Noise[lane]
				for k := c.Before.From; k < c.Before.To; k++ {
					if c.Before.Points[k] < point {
						kept += c.Before.Weights[k]
					}
				}
				for k := c.After.From; k < c.After.To; k++ {
					if point < c.After.Points[k] {
						kept += c.After.Weights[k]
					}
				}
				if kept > wantKept {
					want, wantKept = point, kept
				}
			}
			if got := m.BestPoint(&c); got != want {
				t.Fatalf("trial %d: got %d, want %d", trial, got, want)
			}
		}
	})
}
