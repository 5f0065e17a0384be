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
	// pace is the most edges to cut at once.
	pace, retreats int
	// next is the stage to follow.
	next stage
}

// mostRetreats is how many steps a dive may take back.
const mostRetreats = 6

func (p *Prover) startDive(next stage) {
	p.stage, p.dive, p.root.solution = diving, dive{pace: p.g.M(), next: next}, p.save(maxIdle)
}

// diveOn takes one step. If that leaves no room for a better order, it is taken back and the next is shorter.
func (p *Prover) diveOn(m *meter.Meter) {
	d, edges, before := &p.dive, p.plunge(), p.save(maxIdle)
	edges = edges[:min(len(edges), d.pace)]
	m.Spend(4 * p.passWork())
	value := p.descend(before, &decisions{d.decisions, edges, cut}, m)
	p.offer(p.round(m))
	p.ceiling = p.Cut
	switch {
	case len(edges) == 0 || p.Solved():
		p.endDive(m)
	case !p.closes(value):
		d.decisions, d.pace = &decisions{d.decisions, edges, cut}, min(d.pace+d.pace/2+1, p.g.M())
	case d.retreats == mostRetreats:
		p.endDive(m)
	case len(edges) > 1:
		d.retreats, d.pace = d.retreats+1, max(1, len(edges)/4)
		m.Spend(p.load(before, d.decisions))
	default:
		d.retreats, d.decisions = d.retreats+1, &decisions{d.decisions, edges, kept}
		if p.closes(p.descend(before, d.decisions, m)) {
			p.endDive(m)
		}
	}
}

// descend solves roughly under some decisions, and returns the value of the packing.
func (w *worker) descend(from *state, d *decisions, m *meter.Meter) (value float64) {
	m.Spend(w.load(from, d))
	for k := 0; k < leastIterations && !m.Done(); k++ {
		value = w.iterate(m, rootSearch)
	}
	return value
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
