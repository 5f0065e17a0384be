// Package generate makes seeded random graphs: the families of Cvetković and
// Protasov's tables, and sparse ones of any size, some with a planted order.
package generate

import (
	"math/rand/v2"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// Graph is an edge list on the vertices 0 to N-1. Nil Weights are all 1.
type Graph struct {
	N        int
	From, To []int32
	Weights  []float64
}

// withRoom returns a graph with no edges and room for some.
func withRoom(n, edges int) *Graph {
	return &Graph{N: n, From: pages.Make[int32](edges)[:0], To: pages.Make[int32](edges)[:0]}
}

func (g *Graph) add(from, to int) {
	g.From = append(g.From, int32(from))
	g.To = append(g.To, int32(to))
}

// Matrix returns the matrix whose row i holds the edges into vertex i.
func (g *Graph) Matrix() (*csr.Matrix, error) {
	return csr.FromEntries(g.N, g.To, g.From, g.Weights)
}

// WithWeights returns the same edges with weights drawn uniformly from (0, 1].
func (g *Graph) WithWeights(seed uint64) *Graph {
	rng := rand.New(rand.NewPCG(seed, 1))
	weights := pages.Make[float64](len(g.From))
	for k := range weights {
		weights[k] = 1 - rng.Float64()
	}
	return &Graph{g.N, g.From, g.To, weights}
}

// Grid returns a square grid with edges both ways between neighbours.
func Grid(side int) *Graph {
	g := withRoom(side*side, 4*side*side)
	for v := range g.N {
		if v%side > 0 {
			g.add(v, v-1)
			g.add(v-1, v)
		}
		if v >= side {
			g.add(v, v-side)
			g.add(v-side, v)
		}
	}
	return g
}

// Table1 returns a graph of the paper's Table 1: each vertex draws the density of its incoming edges from 9–51%.
func Table1(n int, seed uint64) *Graph { return dense(n, 0.09, 0.51, seed) }

// Table2 is like [Table1], with densities of 26–95%.
func Table2(n int, seed uint64) *Graph { return dense(n, 0.26, 0.95, seed) }

func dense(n int, lo, hi float64, seed uint64) *Graph {
	n = max(n, 0)
	rng := rand.New(rand.NewPCG(seed, 0))
	g := withRoom(n, int(0.52*(lo+hi)*float64(n)*float64(n))) // a little above the mean
	for to := range n {
		density := lo + (hi-lo)*rng.Float64()
		for from := range n {
			if from != to && rng.Float64() < density {
				g.add(from, to)
			}
		}
	}
	return g
}

// SmallWorld returns a graph of Tables 3 to 5: a Watts–Strogatz ring with k/2
// neighbours on each side, each edge rewired with probability p and directed by a coin flip.
func SmallWorld(n, k int, p float64, seed uint64) *Graph {
	rng := rand.New(rand.NewPCG(seed, 0))
	n = max(n, 0)
	half := max(0, min(k/2, (n-1)/2))
	pair := func(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
	joined := make(map[[2]int]bool, n*half)
	degree := make([]int, n)
	for a := range n {
		degree[a] = 2 * half
		for d := 1; d <= half; d++ {
			joined[pair(a, (a+d)%n)] = true
		}
	}
	g := &Graph{N: n}
	for d := 1; d <= half; d++ {
		for a := range n {
			b := (a + d) % n
			if rng.Float64() < p && degree[a] < n-1 {
				old := b
				for b == a || joined[pair(a, b)] {
					b = rng.IntN(n)
				}
				delete(joined, pair(a, old))
				joined[pair(a, b)] = true
				degree[old]--
				degree[b]++
			}
			if rng.IntN(2) == 0 {
				g.add(a, b)
			} else {
				g.add(b, a)
			}
		}
	}
	return g
}

// Random returns m edges drawn independently among n vertices, with no loops. Parallel edges can occur.
func Random(n, m int, seed uint64) *Graph {
	if n < 2 || m < 1 {
		return &Graph{N: max(n, 0)}
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	g := withRoom(n, m)
	for range m {
		from := rng.IntN(n)
		g.add(from, (from+1+rng.IntN(n-1))%n)
	}
	return g
}
