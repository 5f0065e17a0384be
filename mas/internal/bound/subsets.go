package bound

import (
	"math"
	"math/bits"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// maxSubsetVertices keeps the table of Exact within 32 MB.
const maxSubsetVertices = 22

// ExactWork returns the work of [Exact] on g, which is unlimited if g is too large for it.
func ExactWork(g *digraph.Graph) meter.Work {
	if g.N() > maxSubsetVertices {
		return meter.Unlimited
	}
	return meter.Work(g.N()) << g.N()
}

// Exact returns a best order under the pins and budgets, by dynamic programming over the sets
// of vertices that can come last. It returns nil if there is none, or if the meter runs out.
func Exact(g *digraph.Graph, m *meter.Meter) []int32 {
	n := g.N()
	losses := newLossTable(g)
	least := pages.Make[float64](1 << n)
	first := func(set uint) (best int32, cut float64) {
		cut = math.Inf(1)
		for rest := set; rest != 0; rest &= rest - 1 {
			v := bits.TrailingZeros(rest)
			loss := losses.of(v, set)
			if total := least[set&^(1<<v)] + loss; total < cut && (g.Budgets == nil || loss <= g.Budgets[v]) {
				best, cut = int32(v), total
			}
		}
		return best, cut
	}
	all := uint(len(least) - 1)
	for set := uint(1); set <= all; set++ {
		_, least[set] = first(set)
		if set%1024 == 0 {
			m.Spend(1024 * n)
			if m.Done() && set+1024 <= all {
				return nil
			}
		}
	}
	if math.IsInf(least[all], 1) {
		return nil
	}
	order := make([]int32, 0, n)
	for set := all; set != 0; {
		v, _ := first(set)
		order, set = append(order, v), set&^(1<<v)
	}
	return order
}

// lossTable gives the weight into a vertex from any set, as the sum of two halves.
type lossTable struct {
	n, split  int
	low, high []float64
}

func newLossTable(g *digraph.Graph) *lossTable {
	n := g.N()
	from := make([]float64, n*n)
	for v := range n {
		sources, weights := digraph.Row(&g.In, int32(v))
		for k, u := range sources {
			from[int(u)*n+v] = weights[k]
		}
	}
	half := func(start, count int) []float64 {
		sums := make([]float64, n<<count)
		for set := 1; set < 1<<count; set++ {
			u, rest := start+bits.TrailingZeros(uint(set)), set&(set-1)
			for v := range n {
				sums[set*n+v] = sums[rest*n+v] + from[u*n+v]
			}
		}
		return sums
	}
	return &lossTable{n, n / 2, half(0, n/2), half(n/2, n-n/2)}
}

func (t *lossTable) of(v int, set uint) float64 {
	return t.low[int(set&(1<<t.split-1))*t.n+v] + t.high[int(set>>t.split)*t.n+v]
}
