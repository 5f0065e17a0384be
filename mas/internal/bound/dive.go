package bound

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/meter"
)

// dive looks for an order that meets the bound. Where the program has many best solutions it settles on a blend
// of them, which rounds badly. So a dive cuts some long edges, solves again, and repeats until the blend is one order.
type dive struct {
	decisions *decisions
	// next is the stage to follow.
	next stage
}

func (p *Prover) startDive(next stage) {
	p.stage, p.dive, p.root.solution = diving, dive{next: next}, p.save(maxIdle)
}

// diveOn takes one step, and ends the dive once that leaves no room for a better order.
func (p *Prover) diveOn(m *meter.Meter) {
	edges, value := p.plunge(), 0.0
	p.dive.decisions = &decisions{p.dive.decisions, edges, cut}
	m.Spend(4*p.passWork() + p.load(p.save(maxIdle), p.dive.decisions))
	for k := 0; k < leastIterations && !m.Done(); k++ {
		value = p.iterate(m, rootSearch)
	}
	p.offer(p.round(m))
	p.ceiling = p.Cut
	if len(edges) == 0 || p.Solved() || p.closes(value) {
		p.endDive(m)
	}
}

func (p *Prover) endDive(m *meter.Meter) {
	p.stage = p.dive.next
	if p.stage == branching {
		p.tree = newTree(p)
	} else {
		m.Spend(p.load(p.root.solution, nil))
	}
}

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
