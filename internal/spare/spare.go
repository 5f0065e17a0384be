// Package spare gives back the rows that a stable matrix need not have lost.
//
// The least change to the worst row is found by letting every row lose as much. But the radius hardly
// depends on a row whose left and right eigenvector entries have a tiny product. Such a row can stay whole,
// if the vector w that proves Xw ≤ bound·w is raised there, and the rows that matter do not feel that.
package spare

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/scc"
)

const (
	// negligible is the share of the radius by which one row may raise it, which rounding would hide.
	negligible = 1e-17
	// mostSweeps is the work, in passes over a component, that giving back all of its cut would be worth.
	// A smaller share gets less, so that a solve with little to give back is hardly slowed.
	mostSweeps = 24
	// leastSweeps is the work without which nothing can be given back.
	leastSweeps = 3
	// freeWork is allowed in any case, in entries. It takes about a tenth of a millisecond.
	freeWork = 20_000
	// mostRaises is how often a whole row may be raised before it counts as part of an unstable group.
	mostRaises = 5
	// rounding is the share of its terms by which a row may exceed the bound and still be left alone.
	// Without it, the rows that set the radius would rise for ever.
	rounding = 0x1p-50
	// headroom is the share of that which is used at the start, before any row has risen.
	headroom = 1e-6
	// onTheBound is the share of its terms within which a row counts as having no slack.
	onTheBound = 1e-7
	// widest keeps w, and its products with weights, within the range of a float64.
	widest = 0x1p900
)

// Rows restores rows of x, in place, to the weights that they had before. The witness proves the bound
// for each diagonal block of x, and is changed so that it still does. A component in which no such
// proof is found stays as it is.
func Rows(ctx context.Context, x csr.Rows, before []float64, bound float64, witness eigen.Vector) {
	original := x
	original.Val = before
	parts := scc.Find(submatrix.WithoutZeros(original))
	extractor := submatrix.Extractor{Trace: true}
	isCut := func(i int32) bool { return !slices.Equal(x.Val[x.Start[i]:x.End[i]], before[x.Start[i]:x.End[i]]) }
	for c := range int32(parts.Count()) {
		members := parts.Members(c)
		if len(members) == 1 || !slices.ContainsFunc(members, isCut) || ctx.Err() != nil {
			continue
		}
		block := extractor.Extract(x, slices.Sorted(slices.Values(members)))
		s := newComponent(&block, before, bound, witness)
		if !s.joinBlocks() || !s.findLeftVector() || !s.relax() {
			continue
		}
		for i, v := range block.Vertices {
			if s.whole[i] {
				copy(x.Val[x.Start[v]:x.End[v]], before[x.Start[v]:x.End[v]])
			}
			witness.Frac[v] = s.w[i]
			if witness.Exp != nil {
				witness.Exp[v] = 0
			}
		}
	}
}

// A component is a strongly connected part of the input.
type component struct {
	cut     csr.Rows
	before  []float64 // beside cut.Val
	columns submatrix.Columns
	bound   float64
	// removed is what each row lost, and allRemoved their sum.
	removed    []float64
	allRemoved float64

	// u is a rough left vector of the cut matrix, scaled so that a flow uᵢ·xᵢⱼ·wⱼ of 1 is negligible.
	u, w []float64
	// whole marks the rows that are restored so far.
	whole []bool
}

func newComponent(block *submatrix.Block, before []float64, bound float64, witness eigen.Vector) *component {
	s := &component{cut: block.Rows, before: make([]float64, len(block.Col)), bound: bound, removed: make([]float64, block.N())}
	s.u, s.w, s.whole = make([]float64, block.N()), make([]float64, block.N()), make([]bool, block.N())
	for i, v := range block.Vertices {
		for k := block.Start[i]; k < block.End[i]; k++ {
			s.before[k] = before[block.Entry(k)]
			s.removed[i] += s.before[k] - block.Val[k]
		}
		s.allRemoved += s.removed[i]
		s.w[i] = witness.Frac[v]
		if witness.Exp != nil {
			s.w[i] = math.Ldexp(s.w[i], int(witness.Exp[v]))
		}
		// Entries below the range of a float64 can be raised this far for nothing.
		s.w[i] = max(s.w[i], 1/widest)
	}
	return s
}

// joinBlocks makes w hold for the whole cut matrix, and not only within its blocks. It scales each block
// up until the slack of its rows covers what they take from others, and starts u on the
// blocks that have a row with no slack. It reports false if w grows out of range.
func (s *component) joinBlocks() bool {
	blocks := scc.Find(submatrix.WithoutZeros(s.cut))
	for c := range int32(blocks.Count()) {
		factor, tight, flow, highest := 1.0, false, 0.0, 0.0
		for _, i := range blocks.Members(c) {
			highest = max(highest, s.w[i])
		}
		for _, i := range blocks.Members(c) {
			var inside, outside, size float64
			for k := s.cut.Start[i]; k < s.cut.End[i]; k++ {
				if term := s.cut.Val[k] * s.w[s.cut.Col[k]]; blocks.Of(s.cut.Col[k]) == c {
					inside, size = inside+term, size+math.Abs(term)
				} else {
					outside += term
				}
			}
			slack := max(0, s.bound*s.w[i]-inside)
			if outside > 0 {
				factor = max(factor, outside/(slack+headroom*rounding*size))
			}
			tight, flow = tight || size > 0 && slack <= onTheBound*size, flow+size*(s.w[i]/highest)
		}
		for _, i := range blocks.Members(c) {
			if tight { // the first guess is that the matrix is symmetric
				s.u[i] = s.w[i] / highest / (negligible * factor * flow)
			}
			s.w[i] *= factor
			if !(s.w[i] < widest) {
				return false
			}
		}
	}
	return true
}

// findLeftVector spreads u from the blocks that are on the bound, by Gauss–Seidel sweeps on uX = bound·u, until no
// entry that matters still moves. It only guides the choice of rows, so it may be rough. It reports
// false if too little is left to give back, or if u left the range of a float64.
func (s *component) findLeftVector() bool {
	for sweep := range mostSweeps {
		if isPowerOfTwo := sweep&(sweep-1) == 0; isPowerOfTwo && s.workFor(s.needless()) < (sweep+leastSweeps)*len(s.cut.Col) {
			return false
		}
		if sweep == 0 {
			s.columns.Index(s.cut)
		}
		if moving := s.sweepLeft(); !moving {
			break
		}
	}
	largest := slices.Max(s.u)
	return largest > 0 && largest < widest
}

// sweepLeft reports whether some entry that is not negligible changed clearly.
func (s *component) sweepLeft() (moving bool) {
	const clearly = 1.5
	highest := slices.Max(s.w) // any entry of w may yet rise about so far
	for j := range int32(len(s.u)) {
		inflow, diagonal := 0.0, 0.0
		for _, use := range s.columns.Of(j) {
			if use.Row == j {
				diagonal = s.cut.Val[use.Entry]
			} else {
				inflow += s.u[use.Row] * s.cut.Val[use.Entry]
			}
		}
		// A loop that sits on the bound is a block by itself, and keeps what it has.
		if room := s.bound - diagonal; room > onTheBound*math.Abs(diagonal) {
			last, next := s.u[j], inflow/room
			moving = moving || next*room*highest > 1 && (next > clearly*last || last > clearly*next)
			s.u[j] = next
		}
	}
	return moving
}

// relax starts with every row whole that the radius does not depend on, and raises w from a worklist until
// all rows meet the bound. A row goes back to being cut once it matters, or keeps rising.
// It reports whether it ended, with some row restored.
func (s *component) relax() bool {
	n, work, restored := len(s.w), 0, 0.0
	queue, queued, raises := make([]int32, 0, n), make([]bool, n), make([]int, n)
	for i := range int32(n) {
		s.whole[i] = s.removed[i] > 0 && !s.matters(i)
		if s.whole[i] {
			queue, queued[i], restored = append(queue, i), true, restored+s.removed[i]
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		queued[i], work = false, work+len(s.cut.Row(i))
		needed, room := s.needed(i)
		if s.whole[i] && (raises[i] == mostRaises || math.IsInf(needed, 1) || s.matters(i)) {
			s.whole[i], restored = false, restored-s.removed[i]
			needed, room = s.needed(i)
		}
		if needed <= s.w[i] {
			continue
		}
		if work > s.workFor(restored) || needed > widest {
			return false
		}
		s.w[i], raises[i] = needed, raises[i]+1
		if s.u[i]*needed*room < 1 {
			s.w[i] += needed / float64(raises[i]*raises[i]) // where that is negligible, raising by more ends the process sooner
		}
		for _, use := range s.columns.Of(i) {
			if !queued[use.Row] && (s.whole[use.Row] || s.cut.Val[use.Entry] > 0) {
				queue, queued[use.Row] = append(queue, use.Row), true
			}
		}
	}
	return slices.Contains(s.whole, true)
}

// needless returns what was removed from the rows that seem not to matter.
func (s *component) needless() (total float64) {
	for i, removed := range s.removed {
		if removed > 0 && !s.matters(int32(i)) {
			total += removed
		}
	}
	return total
}

// workFor returns the entries that may be read to give back so much.
func (s *component) workFor(weight float64) int {
	return freeWork + int(mostSweeps*float64(len(s.cut.Col))*weight/s.allRemoved)
}

// matters says whether restoring row i adds a flow that is not negligible.
func (s *component) matters(i int32) bool {
	added := 0.0
	for k := s.cut.Start[i]; k < s.cut.End[i]; k++ {
		added += (s.before[k] - s.cut.Val[k]) * s.w[s.cut.Col[k]]
	}
	return s.u[i]*added > 1
}

// needed returns the least wᵢ at which row i meets the bound, and how far its diagonal is below that.
func (s *component) needed(i int32) (least, room float64) {
	values, load := s.cut.Val, 0.0
	if s.whole[i] {
		values = s.before
	}
	room = s.bound
	for k := s.cut.Start[i]; k < s.cut.End[i]; k++ {
		if j := s.cut.Col[k]; j == i {
			room -= values[k]
		} else {
			load += values[k] * s.w[j]
		}
	}
	switch {
	case load <= (room+rounding*(math.Abs(s.bound)+math.Abs(room)))*s.w[i]:
		return 0, room
	case room <= 0:
		return math.Inf(1), room
	}
	return load / room, room
}
