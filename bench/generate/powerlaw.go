package generate

import (
	"math"
	"math/rand/v2"
)

// PowerLaw returns m edges on n vertices whose degrees follow a power law with an exponent of 2.5, as in the
// model of Chung and Lu. Both ends favour the same hubs, which are scattered among the numbers. Edges may repeat.
func PowerLaw(n, m int, seed uint64) *Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	number := rng.Perm(n)
	// The vertex of rank r is drawn with a chance that falls as r^(-2/3).
	end := func() int32 { return int32(number[int(float64(n)*math.Pow(rng.Float64(), 3))]) }
	g := &Graph{N: n, From: make([]int32, 0, m), To: make([]int32, 0, m)}
	for n > 1 && len(g.From) < m {
		if from, to := end(), end(); from != to {
			g.From, g.To = append(g.From, from), append(g.To, to)
		}
	}
	return g
}
