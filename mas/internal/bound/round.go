package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// roundWork is about the work of round.
func (w *worker) roundWork() int { return 2000 + 100*(w.g.N()+w.g.M()) }

// round makes an order that keeps the short edges and then as many others as it can, shortest first.
// Where the guide does better in some region, it follows that. The cut is +Inf if a constraint is broken.
func (w *worker) round(m *meter.Meter) (order []int32, cut float64) {
	g, short := w.g, 0.1+0.3*w.rng.Float64()
	order = improve.Repair(g, improve.Greedy(g.Filter(func(e int32) bool { return w.length(e) < short })))
	priority := make([]float64, g.M())
	for e := range priority {
		priority[e] = -w.length(int32(e))
	}
	improve.Restore(g, order, priority, m)
	m.Spend(w.roundWork())
	if math.IsInf(g.Cut(order), 1) {
		return nil, math.Inf(1)
	}
	order = improve.Recombine(g, order, w.guide.order)
	return order, g.Cut(order)
}

// wholeWithin is how near to 0 or 1 a length counts as whole.
const wholeWithin = 0.02

// plunge returns edges to cut on the way to a whole solution: some of the longest that are fractional.
func (w *worker) plunge() (edges []int32) {
	var columns []int32
	keys := make([]float64, len(w.columns))
	for c, length := range w.centre {
		if doubt(length) > wholeWithin {
			columns, keys[c] = append(columns, int32(c)), length+0.05*w.rng.Float64()
		}
	}
	if len(columns) == 0 {
		return nil
	}
	slices.SortFunc(columns, func(a, b int32) int { return cmp.Or(cmp.Compare(keys[b], keys[a]), cmp.Compare(a, b)) })
	for _, c := range w.apart(columns[:1+len(columns)/8]) {
		edges = append(edges, w.edges[c])
	}
	return edges
}

// apart returns those of the columns that share no packed row with an earlier one, since cutting both would be waste.
func (p *program) apart(columns []int32) []int32 {
	rank := make([]int, len(p.columns)) // higher for earlier columns, and 0 for the rest
	for k, c := range columns {
		rank[c] = len(columns) - k
	}
	shadowed := make([]bool, len(p.columns))
	for k := range p.rows {
		if r := &p.rows[k]; r.amount > 0 {
			top := 0
			for _, c := range p.columnsOf(r) {
				top = max(top, rank[c])
			}
			for _, c := range p.columnsOf(r) {
				shadowed[c] = shadowed[c] || rank[c] < top
			}
		}
	}
	return slices.DeleteFunc(columns, func(c int32) bool { return shadowed[c] })
}
