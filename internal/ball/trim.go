package ball

import (
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// Where the best matrix has no cycle but loops, its vector has no finite range.
// Peeling by row sums decides those cases, and shrinks the others.

// sums keeps the value of each row in a peeling at an offset, plus the cost of its entries for the other vertices that stay.
type sums struct {
	*peeling
	cost   []float64 // of each entry, or nil for ones
	offset []float64
	// Subtraction loses small entries beside large ones, so a row is added up afresh when its value falls below this.
	doubt []float64
}

func (s *sums) start(p *peeling, cost []float64, offset func(i int32) float64) {
	n := len(p.value)
	s.peeling, s.cost, s.offset, s.doubt = p, cost, buffer.Resize(s.offset, n), buffer.Resize(s.doubt, n)
	p.machine.Split(n, 4*int(p.block.End[n-1]), func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			s.offset[i] = offset(i)
			s.count(i, 0)
		}
	})
}

// count sets the value of row i, without the vertices whose turns were before the given one.
func (s *sums) count(i, end int32) {
	// The turn of a vertex that stays is below 0, and so large without its sign. Which stay is all but random, so nothing branches on it.
	// This is a mask of ones for a vertex that counts, and 0 for the others.
	counts := func(j int32) uint64 { return (uint64(uint32(s.turn[j]))-uint64(end))>>63 - 1 }
	sum, start := 0.0, s.block.Start[i]
	row := s.block.Col[start:s.block.End[i]]
	if s.cost == nil {
		entries := uint64(0)
		for _, j := range row {
			if j != i {
				entries += counts(j) & 1
			}
		}
		sum = float64(entries)
	} else {
		for k, cost := range s.cost[start:][:len(row)] {
			if row[k] != i {
				sum += math.Float64frombits(math.Float64bits(cost) & counts(row[k]))
			}
		}
	}
	s.value[i] = sum + s.offset[i]
	s.doubt[i] = max(sum/256+s.offset[i], min(s.value[i]/2, sum*1e-6))
}

func (s *sums) costOf(k int32) float64 {
	if s.cost == nil {
		return 1
	}
	return s.cost[k]
}

func (s *sums) lower(gone int32, use submatrix.Use) {
	s.value[use.Row] -= s.costOf(use.Entry)
	if !(s.value[use.Row] >= s.doubt[use.Row]) {
		s.count(use.Row, s.turn[gone]+1)
	}
}

func (s *sums) lowerRow(i, _, end int32, _ float64) { s.count(i, end) }

// loops returns the weight of row i on the diagonal, how much of that is pinned, and the number of entries that are not.
func (s *Solver) loops(i int32) (weight, pinned, loose float64) {
	b := &s.ball
	if !s.looped[b.Vertices[i]] {
		return 0, 0, 0
	}
	for k := b.Start[i]; k < b.End[i]; k++ {
		if b.Col[k] != i || b.Value(k) == 0 {
			continue
		}
		if weight += b.Value(k); b.Pinned(k) {
			pinned += b.Value(k)
		} else {
			loose++
		}
	}
	return weight, pinned, loose
}

// boundBySums finds the set in which the least row sum, less the row's allowance, is greatest. With
// budgets as allowances that bounds the radius from below, and with the target it bounds the budget.
// It returns that value and one that is safe from rounding, or zeros, and makes the set the proof.
func (s *Solver) boundBySums(allowance func(i int32) float64) (value, safe float64) {
	b, p := &s.ball, &s.loop.peeling
	s.sums.start(p, b.Val, func(i int32) float64 {
		weight, _, _ := s.loops(i)
		return weight - allowance(i)
	})
	s.Proof.SetUnit(b.Vertices[0])
	if !p.dropToBest(math.SmallestNonzeroFloat64, &s.sums) {
		return 0, 0
	}
	// The peeling's values are spoilt, so the rows that stay are added up again, this time exactly.
	exact, bound := p.value, s.sums.doubt
	s.eachRow(func(i int32) {
		sum := exactSum{value: -allowance(i)}
		for k := b.Start[i]; k < b.End[i] && p.stays(i); k++ {
			if p.stays(b.Col[k]) {
				sum.add(b.Value(k))
			}
		}
		exact[i] = sum.value + sum.lost
		bound[i], _ = sum.bounds()
	})
	value, safe, s.core = math.MaxFloat64, math.MaxFloat64, s.core[:0]
	for i, v := range b.Vertices {
		if !p.stays(int32(i)) {
			continue
		}
		lo := bound[i]
		if b.Rule == rows.Weight && lo <= constraint.Tolerance*allowance(int32(i)) { // the row may be cut whole
			return 0, 0
		}
		if !math.IsNaN(lo) {
			value, safe = min(value, exact[i]), min(safe, lo)
		}
		s.core = append(s.core, v)
	}
	s.Proof.SetUnit(s.core...)
	return max(value, 0), max(safe, 0)
}

// trim places first, one after another, the vertices that can cut all their entries for the rest
// and bring their loops down to the level. It lists the rest as the core, and returns the heaviest loop kept.
func (s *Solver) trim(level float64) (upper float64) {
	b, p := &s.ball, &s.loop.peeling
	tooDear := func(i int32) float64 { return 2*b.BudgetOf(i) + 1 }
	s.sums.start(p, s.costs(tooDear), func(i int32) float64 {
		allowed := b.BudgetOf(i) * (1 + constraint.Tolerance)
		switch weight, pinned, loose := s.loops(i); {
		case weight <= level:
			return -allowed
		case pinned > max(level, 0):
			return tooDear(i)
		case b.Rule == rows.WholeEdges:
			return loose - allowed
		default:
			return (weight - level) - allowed
		}
	})
	p.dropBelow(math.SmallestNonzeroFloat64, &s.sums)
	s.eachRow(func(i int32) {
		if !p.stays(i) {
			p.value[i] = s.place(i, level)
		}
	})
	upper, s.core = math.Inf(-1), s.core[:0]
	for i, v := range b.Vertices {
		if p.stays(int32(i)) {
			s.core = append(s.core, v)
		} else {
			upper = max(upper, p.value[i])
		}
	}
	return upper
}

// costs returns what cutting each entry takes from its row's budget, or nil if that is 1 for all.
func (s *Solver) costs(tooDear func(i int32) float64) []float64 {
	b := &s.ball
	if b.Limits.Pinned == nil && (b.Rule != rows.WholeEdges || b.Val == nil) {
		return b.Val
	}
	s.answer = buffer.Resize(s.answer, len(b.Col)) // which is not in use yet
	for i := range int32(b.N()) {
		for k := b.Start[i]; k < b.End[i]; k++ {
			switch weight := b.Value(k); {
			case weight != 0 && b.Pinned(k):
				s.answer[k] = tooDear(i)
			case weight != 0 && b.Rule == rows.WholeEdges:
				s.answer[k] = 1
			default:
				s.answer[k] = weight
			}
		}
	}
	return s.answer
}

// place cuts what a trimmed row must lose, and returns a bound on the weight of the loops that it keeps.
func (s *Solver) place(i int32, level float64) float64 {
	b, p := &s.ball, &s.loop.peeling
	weight, pinned, _ := s.loops(i)
	room, loops := level-pinned, exactSum{}
	for k := b.Start[i]; k < b.End[i]; k++ {
		kept := &s.Kept[b.Entry(k)]
		switch j := b.Col[k]; {
		case j != i:
			if uint32(p.turn[j]) > uint32(p.turn[i]) { // it stays, or went later
				*kept = 0
			}
			continue
		case weight <= level || b.Pinned(k):
		case b.Rule == rows.WholeEdges:
			*kept = 0
		default:
			*kept = min(*kept, room)
			room -= *kept
		}
		loops.add(*kept)
	}
	_, upper := loops.bounds()
	return upper
}
