package bound

import (
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// roundWork is about the work of round.
func (w *worker) roundWork() int { return 2000 + 100*(w.g.N()+w.g.M()) }

// round makes an order that keeps the short edges and then as many others as it can, shortest first.
// The cut is +Inf if a constraint is broken.
func (w *worker) round(m *meter.Meter) (order []int32, cut float64) {
	g, short := w.g, 0.1+0.3*w.rng.Float64()
	order = improve.Repair(g, improve.Greedy(g.Filter(func(e int32) bool { return w.length(e) < short })))
	priority := make([]float64, g.M())
	for e := range priority {
		priority[e] = -w.length(int32(e))
	}
	improve.Restore(g, order, priority, m)
	m.Spend(w.roundWork())
	return order, g.Cut(order)
}

// wholeWithin is how near to 0 or 1 a length counts as whole.
const wholeWithin = 0.02
