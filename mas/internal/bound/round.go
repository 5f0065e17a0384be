package bound

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// round makes an order that keeps the short edges and then as many others as it can, shortest first.
func (p *Prover) round(m *meter.Meter) {
	const short = 0.1
	order := improve.Greedy(p.g.Filter(func(e int32) bool { return p.program.length(e) < short }))
	order = improve.Repair(p.g, order)
	priority := make([]float64, p.g.M())
	for e := range priority {
		priority[e] = -p.program.length(int32(e))
	}
	improve.Restore(p.g, order, priority, m)
	m.Spend(2000 + 60*(p.g.N()+p.g.M()))
	if cut := p.g.Cut(order); cut < p.Cut {
		p.Order, p.Cut = order, cut
		p.Report(p.Cut, p.Bound)
	}
}

// wholeWithin is how near to 0 or 1 a length counts as whole.
const wholeWithin = 0.02

// dive takes one step toward a whole solution: it cuts some of the longest fractional edges and solves again.
// When none is left or no gain is possible, it frees all edges.
func (p *Prover) dive(m *meter.Meter) {
	lp := p.program
	value := 0.0
	for k := 0; k < 3 && !m.Done(); k++ {
		value = p.iterate(m)
	}
	p.round(m)
	var fractional []int32
	for e := range int32(p.g.M()) {
		if x := lp.length(e); x > wholeWithin && x < 1-wholeWithin {
			fractional = append(fractional, e)
		}
	}
	if len(fractional) == 0 || p.Cut <= p.g.Weights().Goal(value) {
		for e := range int32(p.g.M()) {
			if lp.capacity[e] == 0 {
				lp.release(e)
			}
		}
		m.Spend(lp.reload())
		p.stage = branchingOut
		return
	}
	slices.SortFunc(fractional, func(a, b int32) int {
		return cmp.Or(cmp.Compare(lp.length(b), lp.length(a)), cmp.Compare(a, b))
	})
	for _, e := range lp.apart(fractional[:1+len(fractional)/8]) {
		lp.fix(e, true)
	}
	m.Spend(100*len(fractional) + 2*lp.passWork())
}

// apart returns those of the edges that share no packed cycle with an earlier one, since cutting both would be waste.
func (p *program) apart(edges []int32) []int32 {
	rank := make([]int, len(p.edges)) // higher for earlier edges, and 0 for the rest
	for k, e := range edges {
		rank[e] = len(edges) - k
	}
	shadowed := make([]bool, len(p.edges))
	for k := range p.cycles {
		if c := &p.cycles[k]; c.amount > 0 {
			top := 0
			for _, e := range p.edgesOf(c) {
				top = max(top, rank[e])
			}
			for _, e := range p.edgesOf(c) {
				shadowed[e] = shadowed[e] || rank[e] < top
			}
		}
	}
	return slices.DeleteFunc(edges, func(e int32) bool { return shadowed[e] })
}
