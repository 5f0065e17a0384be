package improve

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Restore changes the order so that it keeps each cut edge that closes no cycle, trying those of
// highest priority first. Priorities go by index in g.Out and may be nil. No kept edge is lost,
// so constraints still hold. Unless the meter runs out, no cut edge can be put back afterwards.
func Restore(g *digraph.Graph, order []int32, priority []float64, m *meter.Meter) {
	if m.Done() {
		return
	}
	pos := digraph.Positions(order)
	cut := digraph.Backward(&g.Out, pos)
	m.Spend(8*g.M() + 100*len(cut))
	if priority != nil {
		slices.SortFunc(cut, func(a, b digraph.Edge) int {
			return cmp.Or(cmp.Compare(priority[b.Index], priority[a.Index]), cmp.Compare(a.Index, b.Index))
		})
	}
	paths := digraph.NewPaths(g)
	for _, e := range cut {
		if m.Done() {
			return
		}
		low, high := pos[e.To], pos[e.From]
		if low < high && !paths.Find(e.To, e.From, pos) {
			paths.Separate(order[low:high+1], pos)
			for p := low; p <= high; p++ {
				pos[order[p]] = p
			}
			m.Spend(int(high - low))
		}
		m.Spend(paths.Work())
	}
}
