package bound

import (
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Opposites returns what every order loses to cycles of two edges. The graph may be any multigraph without loops.
func Opposites(g *digraph.Graph) (total float64) {
	unmatched := make([]float64, g.N()) // the weight into the current vertex from each other
	for v := range int32(g.N()) {
		sources := digraph.Ends(&g.In, v)
		for k, u := range sources {
			unmatched[u] += digraph.WeightAt(&g.In, v, k)
		}
		for k, u := range digraph.Ends(&g.Out, v) {
			if unmatched[u] > 0 {
				common := min(unmatched[u], digraph.WeightAt(&g.Out, v, k))
				unmatched[u] -= common
				total += common
			}
		}
		for _, u := range sources {
			unmatched[u] = 0
		}
	}
	return total / 2 // each pair came up at both ends
}
