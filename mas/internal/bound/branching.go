package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/meter"
)

const (
	candidates = int(6)
	trialSteps = int(6)
	xa         = float64(3)
	xt         = float64(0.5)
	xw         = float64(0.5)
)

// branchingColumn returns the free column to branch on, or -1 if none is free, and whether all lengths are nearly whole.
// It tries a few both ways, and takes the one that raises both estimates most.
func (p *program) branchingColumn(m *meter.Meter) (best int32, whole bool) {
	columns, whole := p.promisingColumns()
	m.Spend(3 * p.passWork())
	if len(columns) == 0 {
		return -1, whole
	}
	if whole || len(columns) == 1 {
		return columns[0], whole
	}
	before := snapshot{slices.Clone(p.columns), slices.Clone(p.centre), slices.Clone(p.rows), slices.Clone(p.budgets)}
	base := p.estimate()
	gap := max(p.ceiling-base, 0)
	gain := func(c int32, direction float64) float64 {
		defer p.restore(before)
		m.Spend((trialSteps + 1) * p.passWork())
		return min(max(p.estimateForced(c, direction)-base, gap/1000), gap)
	}
	best, top, topIfCut := columns[0], 0.0, 0.0
	for _, c := range columns {
		// Cutting a long edge is the side that gains less, so a column that lags there is not tried further.
		ifCut := gain(c, 1)
		if ifCut < 0.7*topIfCut {
			continue
		}
		if score := ifCut * gain(c, -1); score > top {
			best, top, topIfCut = c, score, ifCut
		}
	}
	return best, whole
}

// promisingColumns returns a few free columns, the best first: long but in doubt, heavy, and in many packed rows.
func (p *program) promisingColumns() (columns []int32, whole bool) {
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
		if p.column[p.edges[c]] < 0 {
			continue
		}
		whole = whole && doubt(x) <= wholeWithin
		scores[c] = math.Pow(x, xa) * (1.001 - x) * math.Pow(scores[c], xt) * math.Pow(p.weight(int32(c)), xw)
		at, _ := slices.BinarySearchFunc(columns, scores[c], func(c int32, score float64) int { return cmp.Compare(score, scores[c]) })
		if at < candidates {
			columns = slices.Insert(columns[:min(len(columns), candidates-1)], at, int32(c))
		}
	}
	return columns, whole
}

// estimateForced takes a few steps with one column held at 0 or, if the direction is positive, at 1.
func (p *program) estimateForced(c int32, direction float64) float64 {
	const force = 1000 // far beyond what a few steps can undo
	p.columns[c].level += direction * force
	for range trialSteps {
		p.step()
	}
	p.columns[c].level -= direction * force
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
