package spare

import (
	"math"
	"slices"
)

// joinBlocks makes w hold for the whole cut component, and not only within its blocks. It scales each block
// up until the slack of its rows covers what they take from others, and starts u on the
// blocks that have a row with no slack. It reports false if w grows out of range.
func (s *sparer) joinBlocks() bool {
	for rest := s.members; len(rest) > 0; {
		c := s.blocks.Of(rest[0])
		block := rest[:len(s.blocks.Members(c))]
		rest = rest[len(block):]
		factor, tight, flow, highest := 1.0, false, 0.0, s.highest(block)
		for _, i := range block {
			var terms [2]float64 // from other blocks, and from its own
			for k := s.kept.Start[i]; k < s.kept.End[i]; k++ {
				j := s.kept.Col[k]
				terms[one(s.blocks.Of(j) == c)] += s.kept.Val[k] * s.w[j]
			}
			loop := s.rows[i].diagonal * s.w[i]
			slack, size := max(0, s.bound*s.w[i]-(terms[1]+loop)), terms[1]+math.Abs(loop)
			if terms[0] > 0 {
				factor = max(factor, terms[0]/(slack+headroom*rounding*size))
			}
			tight, flow = tight || size > 0 && slack <= onTheBound*size, flow+size*(s.w[i]/highest)
		}
		for _, i := range block {
			if tight { // the first guess is that the matrix is symmetric
				s.rows[i].u = s.w[i] / highest / (negligible * factor * flow)
			}
			s.w[i] *= factor
		}
		if !(highest*factor < widest) {
			return false
		}
	}
	return true
}

func (s *sparer) highest(rows []int32) (highest float64) {
	for _, i := range rows {
		if s.w[i] > highest {
			highest = s.w[i]
		}
	}
	return highest
}

// findLeftVector spreads u from the blocks that are on the bound, by Gauss–Seidel sweeps on uX = bound·u, until no
// entry that matters still moves. It only guides the choice of rows, so it may be rough. It reports
// false if too little is left to give back, or if u left the range of a float64.
func (s *sparer) findLeftVector() bool {
	highest := s.highest(s.members) // any entry of w may yet rise about so far
	s.machine.Split(len(s.members), s.entries, func(lo, hi int) {
		for _, i := range s.members[lo:hi] {
			if s.rows[i].removed > 0 {
				s.rows[i].added = s.added(i)
			}
		}
	})
	largest := 0.0
	for sweep, moving := 0, true; ; sweep++ {
		needless := 0.0
		for _, i := range s.members {
			r := &s.rows[i]
			needless, largest = needless+r.removed*float64(one(r.needless())), max(largest, r.u)
		}
		if s.workFor(needless) < (sweep+leastSweeps)*s.entries || !(largest > 0 && largest < widest) {
			return false
		}
		if !moving || sweep == mostSweeps {
			return true
		}
		moving = s.sweepLeft(highest, sweep == 0)
	}
}

// added returns the product with w of what row i has lost.
func (s *sparer) added(i int32) (sum float64) {
	start, end := s.cut.Start[i], s.cut.End[i]
	before, after := s.before[start:end], s.cut.Val[start:end]
	for k, j := range s.cut.Col[start:end] {
		sum += (before[k] - after[k]) * s.w[j]
	}
	return sum
}

// sweepLeft sends each entry of u on to the columns of its row, and reports whether one that is not negligible changed
// clearly. In the first sweep, not all of their inflow has come yet to the entries that have a guess, so they keep it.
func (s *sparer) sweepLeft(highest float64, first bool) (moving bool) {
	const clearly = 1.5
	for _, i := range slices.Backward(s.members) {
		r := &s.rows[i]
		// A loop that sits on the bound is a block by itself, and keeps what it has.
		if room := s.bound - r.diagonal; room > onTheBound*math.Abs(r.diagonal) && (!first || r.u == 0) {
			last, next := r.u, r.inflow/room
			moving = moving || r.inflow*highest > 1 && (next > clearly*last || last > clearly*next)
			r.u = next
		}
		r.inflow = 0
		for k := s.kept.Start[i]; k < s.kept.End[i] && r.u > 0; k++ {
			s.rows[s.kept.Col[k]].inflow += r.u * s.kept.Val[k]
		}
	}
	return moving || first
}
