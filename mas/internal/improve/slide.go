package improve

import (
	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Sift improves an order in a few sweeps. The graph may be any multigraph without loops, pins or budgets.
func Sift(g *digraph.Graph, order []int32, sweeps int, machine *kernel.Machine, m *meter.Meter) {
	s := newSlider(g, order, machine, 0)
	for ; sweeps > 0 && !m.Done(); sweeps-- {
		s.sweep(0)
		m.Spend(s.sweepWork())
	}
	s.write(order)
}

// IsTangled reports whether a good order cuts a large share of the graph, and little of that is lost to opposite edges. Other graphs need
// the reductions, and the moves of a [walker], which follow one another along paths. A [slider] cannot restore their depth after heat.
func IsTangled(g *digraph.Graph, cut, opposite float64) bool {
	return cut >= 0.12*g.Weights().Total && opposite <= cut/8
}

// warmSweeps take about as long on one thread as [Greedy] does on another.
const warmSweeps = 5

// Warm returns an order for [Slide] to start from. It takes the same graphs as [Sift].
func Warm(g *digraph.Graph, machine *kernel.Machine, seed uint64, m *meter.Meter) []int32 {
	order := byBalance(g)
	hot, _ := temperatures(g, order, g.CutOn(machine, order))
	s := newSlider(g, order, machine, ^seed)
	for sweep := 0; sweep < warmSweeps && !m.Done(); sweep++ {
		s.sweep(hot)
		m.Spend(s.sweepWork())
	}
	s.write(order)
	return order
}

// byBalance orders the vertices by their weight in less their weight out.
func byBalance(g *digraph.Graph) []int32 {
	order, points := pages.Make[int32](g.N()), pages.Make[int32](g.N())
	// Few vertices are off balance by a thousand mean edges.
	scale := float64(g.M()) / g.Weights().Total * span / 1024
	for v := range int32(g.N()) {
		balance := float64(len(digraph.Ends(&g.In, v)) - len(digraph.Ends(&g.Out, v)))
		if g.In.Val != nil {
			_, in := digraph.Row(&g.In, v)
			_, out := digraph.Row(&g.Out, v)
			balance = floats.Sum(in) - floats.Sum(out)
		}
		if point := balance * scale; point > 0 {
			points[v] = int32(min(point, span))
		} else if point < 0 {
			points[v] = int32(max(point, -span))
		}
	}
	digraph.SortByPoint(new(digraph.Sorter), points, order)
	return order
}

// weighEvery is the number of sweeps between looks at the cut, each of which takes about one more.
const weighEvery = 32

// Slide anneals an order, which it takes over, until the meter runs out. It returns the best that it has weighed, and reports those on the way.
func Slide(g *digraph.Graph, order []int32, machine *kernel.Machine, seed uint64, report func(cut float64), m *meter.Meter) (best []int32, cut float64) {
	best, cut = pages.Clone(order), g.CutOn(machine, order)
	hot, cold := temperatures(g, order, cut)
	cold /= 2 // since a vertex has only a few points to choose from
	s := newSlider(g, order, machine, seed)
	weigh := func() {
		s.write(order)
		if now := g.CutOn(machine, order); now < cut {
			cut = now
			copy(best, order)
			report(cut)
		}
	}
	// The last sweeps quench, and the time of two more is left for weighing.
	for took := int64(0); m.Left() > 2*took; took = m.Used() / int64(s.sweeps) {
		temperature := 0.0
		if m.Left() > 4*took {
			temperature = cold + (hot-cold)*(1-m.Progress())
		}
		if s.sweep(temperature); s.sweeps%weighEvery == 0 && m.Left() > 8*took {
			weigh()
		}
		m.Spend(s.sweepWork())
	}
	if m.Done() {
		s.sweep(0) // after an early stop, this one sweep gains more than all before it
	}
	weigh()
	return best, cut
}
