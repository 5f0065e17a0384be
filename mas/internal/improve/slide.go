package improve

import (
	"math"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Sift improves an order in a few sweeps. The graph may be any multigraph without loops, pins or budgets.
func Sift(g *digraph.Graph, order []int32, sweeps int, m *meter.Meter) {
	machine, _ := kernel.Select("", 1)
	s := newSlider(g, order, machine, 0)
	for ; sweeps > 0 && !m.Done(); sweeps-- {
		s.sweep(0)
		m.Spend(s.sweepWork())
	}
	s.write(order)
}

// Slide improves an order that cuts the given weight until the meter runs out. It takes the same graphs as [Sift].
// The order can end up worse if the meter stops early.
func Slide(g *digraph.Graph, order []int32, cut float64, machine *kernel.Machine, seed uint64, m *meter.Meter) {
	var hot, cold float64
	if isTangled(g, cut) {
		hot, cold = temperatures(g, order, cut)
	}
	s := newSlider(g, order, machine, seed)
	// The last sweeps quench, and the time of one more is left for the caller to weigh the order.
	for took := int64(0); m.Left() > 2*took; {
		sweeps, before := float64(m.Left()+m.Used())/float64(max(took, 1)), m.Used()
		temperature := 0.0
		if m.Left() > 4*took {
			temperature = (0.7*cold + (hot-0.7*cold)*(1-m.Progress())) * math.Min(1, sweeps/25)
		}
		s.sweep(temperature)
		m.Spend(s.sweepWork())
		took = m.Used() - before
	}
	s.write(order)
}

// giantEdges is the size from which a search has work for too few sweeps of a [walker], which waits for memory.
const giantEdges = 1 << 21

// isTangled reports whether a good order cuts a large share of the graph. Other graphs are deep, and need the
// moves of a [walker], which follow one another along paths. A [slider] cannot restore their depth after heat.
func isTangled(g *digraph.Graph, cut float64) bool { return cut >= 0.12*g.Weights().Total }

// Slides reports whether a [Searcher] works on all of its machine's threads, given the cut of a good order.
func Slides(g *digraph.Graph, cut float64) bool {
	return g.M() >= giantEdges && g.Budgets == nil && g.Weights().Pins == 0 && !isDense(g) && isTangled(g, cut)
}
