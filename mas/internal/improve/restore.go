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
			closed, ofSource := paths.Closed()
			slices.SortFunc(closed, func(a, b int32) int { return cmp.Compare(pos[a], pos[b]) })
			if ofSource {
				moveLast(order, pos, closed, high)
			} else {
				moveFirst(order, pos, closed, low)
			}
			for p := low; p <= high; p++ {
				pos[order[p]] = p
			}
			m.Spend(int(high-low) + 30*len(closed))
		}
		m.Spend(paths.Work())
	}
}

// moveLast moves vertices, which are sorted by position, so that they end at place high.
func moveLast(order, pos, vertices []int32, high int32) {
	for k, v := range vertices {
		end := high + 1
		if k+1 < len(vertices) {
			end = pos[vertices[k+1]]
		}
		copy(order[int(pos[v])-k:], order[pos[v]+1:end])
	}
	copy(order[int(high)+1-len(vertices):], vertices)
}

// moveFirst moves vertices, which are sorted by position, so that they start at place low.
func moveFirst(order, pos, vertices []int32, low int32) {
	for k, v := range slices.Backward(vertices) {
		start := low
		if k > 0 {
			start = pos[vertices[k-1]] + 1
		}
		copy(order[int(start)+len(vertices)-k:], order[start:pos[v]])
	}
	copy(order[low:], vertices)
}
