package generate

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Shape draws an edge of a graph with a planted order, as the ranks of its ends among n.
// It may return a loop or a rank out of range, and is then asked again.
type Shape func(rng *rand.Rand, n int) (u, v int)

// Hierarchy joins any two ranks.
func Hierarchy(rng *rand.Rand, n int) (u, v int) { return rng.IntN(n), rng.IntN(n) }

// Deep joins ranks that are at most 1,000 apart, and mostly far less, as in data ordered by time.
func Deep(rng *rand.Rand, n int) (u, v int) {
	u, _ = Hierarchy(rng, n)
	return u, u + logUniform(rng, 1000)
}

// Shortcuts is [Deep], but one edge in a hundred joins any two ranks.
func Shortcuts(rng *rand.Rand, n int) (u, v int) {
	if rng.IntN(100) == 0 {
		return Hierarchy(rng, n)
	}
	return Deep(rng, n)
}

// Sheet lays the ranks out in a square, row by row, and joins those that are at most 4 rows and 4 columns apart.
func Sheet(rng *rand.Rand, n int) (u, v int) {
	const reach = 4
	side := int(math.Sqrt(float64(n)))
	u = rng.IntN(n)
	row, column := u/side+rng.IntN(reach+1), u%side+rng.IntN(2*reach+1)-reach
	if column < 0 || column >= side {
		return u, u
	}
	return u, row*side + column
}

// Strands deals the ranks out to 16 deep orders that run side by side. One edge in a hundred joins two of them.
func Strands(rng *rand.Rand, n int) (u, v int) {
	const strands = 16
	u = rng.IntN(n)
	v = u + strands*logUniform(rng, 100)
	if rng.IntN(100) == 0 {
		v += rng.IntN(strands)
	}
	return u, v
}

func logUniform(rng *rand.Rand, limit float64) int {
	return int(math.Exp(rng.Float64() * math.Log(limit)))
}

// Planted draws m edges of a shape, points each from its lower rank to its higher, and reverses the share noise of them.
// It drops repeated edges, and numbers the vertices at random. The order lists them by rank, so its cut bounds the least from above.
func Planted(shape Shape, n, m int, noise float64, seed uint64) (g *Graph, order []int32) {
	n = max(n, 0)
	rng := rand.New(rand.NewPCG(seed, 0))
	order = make([]int32, n)
	for v := range order {
		order[v] = int32(v)
	}
	rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	// The limit ends the drawing for a shape that has no edge among so few ranks.
	const mostDraws = 100
	var edges []uint64
	for draws := 0; n > 1 && len(edges) < m && draws/mostDraws < m; draws++ {
		u, v := shape(rng, n)
		u, v = min(u, v), max(u, v)
		if rng.Float64() < noise {
			u, v = v, u
		}
		if u != v && max(u, v) < n {
			edges = append(edges, uint64(order[u])<<32|uint64(order[v]))
		}
	}
	slices.Sort(edges)
	g = withRoom(n, len(edges))
	for _, e := range slices.Compact(edges) {
		g.add(int(e>>32), int(uint32(e)))
	}
	return g, order
}

// WithHeavyTail returns the same edges with whole weights up to a million, drawn from a Pareto distribution of index 1.5.
func (g *Graph) WithHeavyTail(seed uint64) *Graph {
	weighted := g.WithWeights(seed)
	for k, w := range weighted.Weights {
		weighted.Weights[k] = math.Floor(min(1e6, math.Pow(w, -1/1.5)))
	}
	return weighted
}
