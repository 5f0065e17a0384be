package improve

import (
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// sift moves each vertex to a best place, until the slider has made so many sweeps in all.
func (s *slider) sift(sweeps int, m *meter.Meter) {
	for s.sweeps < sweeps && !m.Done() {
		s.sweep(0)
		m.Spend(s.sweepWork())
	}
}

// better weighs the present order. If it cuts less than another, it takes that one's place.
func (s *slider) better(order []int32, cut float64) ([]int32, float64) {
	s.write(s.order)
	if now := s.g.CutOn(s.machine, s.order); now < cut {
		order, s.order, cut = s.order, order, now
	}
	return order, cut
}

// weighEvery is the number of sweeps between looks at the cut, each of which takes about one more.
const weighEvery = 32

// Slide anneals from an order and its cut until the meter runs out. It takes the same graphs as [Start].
// It returns the best order that it has weighed, which may overwrite the one given, and reports the cuts on the way.
func Slide(g *digraph.Graph, order []int32, cut float64, machine *kernel.Machine, seed uint64, report func(cut float64), m *meter.Meter) ([]int32, float64) {
	hot, cold := temperatures(g, order, cut)
	cold /= 2 // since a vertex has only a few points to choose from
	s := newSlider(g, pages.Clone(order), machine, seed)
	// The last sweeps quench, and the time of one more is left for weighing.
	for took := meter.Work(0); m.Left() > 2*took; took = m.Used() / meter.Work(s.sweeps) {
		temperature := 0.0
		if m.Left() > 4*took {
			temperature = cold + (hot-cold)*(1-m.Progress())
		}
		s.sweep(temperature)
		if s.sweeps%weighEvery == 0 && m.Left() > 8*took {
			order, cut = s.better(order, cut)
			report(cut)
		}
		m.Spend(s.sweepWork())
	}
	if m.Done() {
		s.sweep(0) // after an early stop, this one sweep gains more than all before it
	}
	return s.better(order, cut)
}
