package generate

import (
	"math"
	"testing"
)

func TestPlantedOrdersCutTheNoise(t *testing.T) {
	for name, shape := range map[string]Shape{"hierarchy": Hierarchy, "deep": Deep, "shortcuts": Shortcuts, "sheet": Sheet, "strands": Strands} {
		for _, noise := range []float64{0, 0.1} {
			g, order := Planted(shape, 5000, 20_000, noise, 1)
			rank, backward := make([]int, g.N), 0
			for k, v := range order {
				rank[v] = k
			}
			for k, from := range g.From {
				if rank[from] >= rank[g.To[k]] {
					backward++
				}
			}
			if share := float64(backward) / float64(len(g.From)); math.Abs(share-noise) > noise/5 || len(g.From) < 18_000 {
				t.Errorf("%s with noise %v: %d of %d edges point backward", name, noise, backward, len(g.From))
			}
		}
		for n := range 3 {
			if g, _ := Planted(shape, n, 10, 0.5, 1); len(g.From) > n*(n-1) {
				t.Errorf("%s: %d edges among %d vertices", name, len(g.From), n)
			}
		}
	}
}
