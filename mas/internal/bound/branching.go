package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/meter"
)

// So many columns are tried both ways, for so many steps. Shorter trials mislead, and the tree grows by more than they save.
const (
	candidates = 6
	trialSteps = 10
)

// trial is how much the estimate rose with an edge kept and with it cut, for each unit that its length had to move.
type trial struct {
	edge  int32
	gains [2]float64
}

// history totals the trials of a tree, by edge and over all edges.
type history struct {
	edges map[int32]tally
	all   tally
}

type tally struct {
	gains [2]float64
	count float64
}

func (t tally) plus(gains [2]float64) tally {
	return tally{[2]float64{t.gains[0] + gains[0], t.gains[1] + gains[1]}, t.count + 1}
}

func (h *history) add(t trial) {
	h.edges[t.edge], h.all = h.edges[t.edge].plus(t.gains), h.all.plus(t.gains)
}

// promise returns the product of an edge's mean gains, relative to those of all edges, which count as one trial of its own.
func (h *history) promise(e int32) float64 {
	own, product := h.edges[e], 1.0
	for side, total := range h.all.gains {
		if total > 0 {
			product *= (own.gains[side]/total*h.all.count + 1) / (own.count + 1)
		}
	}
	return product
}

// bestByTrial tries some columns both ways, and returns the one that raises both estimates most.
func (p *program) bestByTrial(columns []int32, m *meter.Meter) (best int32, trials []trial) {
	before := snapshot{slices.Clone(p.columns), slices.Clone(p.centre), slices.Clone(p.rows), slices.Clone(p.budgets)}
	base := p.estimate()
	gap := p.ceiling - base
	if !(gap > 0) {
		return columns[0], nil
	}
	// gain returns a share of the gap. It is never 0, so that a product still tells of its other side.
	gain := func(c int32, direction float64) float64 {
		defer p.restore(before)
		return min(max((p.estimateForced(c, direction, m)-base)/gap, 0.001), 1)
	}
	best, top := columns[0], 0.0
	for _, c := range columns {
		if m.Done() {
			break
		}
		ifKept, ifCut := gain(c, -1), gain(c, 1)
		trials = append(trials, trial{p.edges[c], [2]float64{gap * ifKept / (0.05 + p.centre[c]), gap * ifCut / (1.05 - p.centre[c])}})
		if ifKept*ifCut > top {
			best, top = c, ifKept*ifCut
		}
	}
	return best, trials
}

// promisingColumns returns a few free columns, the best first, and whether all lengths are nearly whole.
// A good one is long but in doubt, heavy, in many packed rows, and has done well in earlier trials.
func (p *program) promisingColumns(past *history) (columns []int32, whole bool) {
	scores := make([]float64, len(p.columns))
	for k := range p.rows {
		if r := &p.rows[k]; r.idle < 3 {
			for _, c := range p.columnsOf(r) {
				scores[c] += 1 / float64(r.end-r.start)
			}
		}
	}
	whole = true
	for c, x := range p.centre {
		whole = whole && doubt(x) <= wholeWithin
		scores[c] *= x * x * x * (1.001 - x)
		if scores[c] > 0 {
			scores[c] *= math.Sqrt(p.weight(int32(c))) * past.promise(p.edges[c])
		}
		at, _ := slices.BinarySearchFunc(columns, scores[c], func(c int32, score float64) int { return cmp.Compare(score, scores[c]) })
		if at < candidates {
			columns = slices.Insert(columns[:min(len(columns), candidates-1)], at, int32(c))
		}
	}
	return columns, whole
}

// estimateForced takes a few steps with one column held at 0 or, if the direction is positive, at 1.
func (p *program) estimateForced(c int32, direction float64, m *meter.Meter) float64 {
	const force = 1000 // far beyond what a few steps can undo
	p.columns[c].level += direction * force
	for k := range trialSteps {
		m.Spend(p.step(k + 1))
	}
	p.columns[c].level -= direction * force
	m.Spend(p.passWork())
	return p.estimate()
}

// snapshot is all that steps change.
type snapshot struct {
	columns []column
	centre  []float64
	rows    []row
	budgets []budget
}

func (p *program) restore(s snapshot) {
	copy(p.columns, s.columns)
	copy(p.centre, s.centre)
	copy(p.rows, s.rows)
	copy(p.budgets, s.budgets)
}
