// Package spare gives back the rows that a stable matrix need not have lost.
//
// The least change to the worst row is found by letting every row lose as much. But the radius hardly
// depends on a row whose left and right eigenvector entries have a tiny product. Such a row can stay whole,
// if the vector w that proves Xw ≤ bound·w is raised there, and the rows that matter do not feel that.
package spare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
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

// Rows restores rows of x, in place, to the weights that they had before, when the given parts were its components. The witness proves
// the bound for each diagonal block of x, and is changed so that it still does. A component in which no such proof is found stays as it is.
func Rows(ctx context.Context, machine *kernel.Machine, x csr.Rows, before []float64, parts *scc.Partition, bound float64, witness eigen.Vector) {
	s := newSparer(x, before, parts, bound)
	s.machine = machine
	order := parts.Regroup(s.blocks.Order())
	for c := range int32(parts.Count()) {
		size := len(parts.Members(c))
		s.members, order = order[:size], order[size:]
		if size == 1 || ctx.Err() != nil {
			continue
		}
		if s.enter(witness) && s.joinBlocks() && s.findLeftVector() && s.relax() {
			s.restore(witness)
		}
		for _, i := range s.members {
			s.w[i] = 0
		}
	}
}

// A sparer works on one component at a time.
type sparer struct {
	machine *kernel.Machine
	cut     csr.Rows
	before  []float64 // beside cut.Val
	bound   float64
	// kept has the entries of cut that are not 0 and lie within a component, but off the diagonal.
	kept    csr.Rows
	blocks  *scc.Partition // of kept
	columns *submatrix.Columns
	rows    []row

	members    []int32 // of the component, block by block
	entries    int     // in its rows
	allRemoved float64 // from them
	// w is 0 outside the component, so that entries from there count for nothing.
	w     []float64
	queue []int32
}

type row struct {
	removed, diagonal float64
	// u is a rough left vector of the cut matrix, scaled so that a flow uᵢ·xᵢⱼ·wⱼ of 1 is negligible.
	u, inflow float64
	added     float64 // the product with w of what was removed
	raises    int32
	// whole marks the rows that are restored so far.
	whole, queued bool
}

func newSparer(x csr.Rows, before []float64, parts *scc.Partition, bound float64) *sparer {
	n, count := x.N(), 0
	for _, value := range x.Val {
		count += one(value != 0)
	}
	s := &sparer{cut: x, before: before, bound: bound, rows: pages.Make[row](n), w: pages.Make[float64](n)}
	ptr, col, val, at := pages.Make[int32](n+1), pages.Make[int32](count+1), pages.Make[float64](count+1), 0
	for i := range int32(n) {
		own, removed, start, end := parts.Of(i), 0.0, x.Start[i], x.End[i]
		if len(parts.Members(own)) == 1 {
			end = start
		}
		old, values := before[start:end], x.Val[start:end]
		for k, j := range x.Col[start:end] {
			value := values[k]
			removed += old[k] - value
			if j == i {
				s.rows[i].diagonal = value
				continue
			}
			// Which entries are kept is all but random, so each is written and most are then written over.
			col[at], val[at] = j, value
			at += one(value != 0) & one(parts.Of(j) == own)
		}
		ptr[i+1], s.rows[i].removed = int32(at), removed
	}
	s.kept = csr.Rows{Start: ptr[:n], End: ptr[1:], Col: col[:at], Val: val[:at]}
	s.blocks = scc.Find(s.kept)
	return s
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// enter takes up the component's part of the witness, and reports whether it has lost anything.
func (s *sparer) enter(witness eigen.Vector) bool {
	s.entries, s.allRemoved = 0, 0
	for _, i := range s.members {
		w := witness.Frac[i]
		if witness.Exp != nil {
			w = math.Ldexp(w, int(witness.Exp[i]))
		}
		// Entries below the range of a float64 can be raised this far for nothing.
		s.w[i] = max(w, 1/widest)
		s.entries, s.allRemoved = s.entries+int(s.cut.End[i]-s.cut.Start[i]), s.allRemoved+s.rows[i].removed
	}
	return s.allRemoved > 0
}

func (s *sparer) restore(witness eigen.Vector) {
	for _, i := range s.members {
		if start, end := s.cut.Start[i], s.cut.End[i]; s.rows[i].whole {
			copy(s.cut.Val[start:end], s.before[start:end])
		}
		witness.Frac[i] = s.w[i]
		if witness.Exp != nil {
			witness.Exp[i] = 0
		}
	}
}

// workFor returns the entries that may be read to give back so much.
func (s *sparer) workFor(weight float64) int {
	return freeWork + int(mostSweeps*float64(s.entries)*weight/s.allRemoved)
}

// relax starts with every row whole that the radius does not depend on, and raises w from a worklist until
// all rows meet the bound. A row goes back to being cut once it matters, or keeps rising.
// It reports whether it ended, with some row restored.
func (s *sparer) relax() bool {
	queue, work, wholeRows, restored := s.queue[:0], 0, 0, 0.0
	for _, i := range s.members {
		r := &s.rows[i]
		r.whole = r.needless()
		if r.whole {
			queue, r.queued, wholeRows, restored = append(queue, i), true, wholeRows+1, restored+r.removed
		}
	}
	s.sortBlocks(queue)
	for next := 0; next < len(queue); next++ {
		i := queue[next]
		r := &s.rows[i]
		r.queued, work = false, work+int(s.cut.End[i]-s.cut.Start[i])
		needed, room := s.needed(i)
		if r.whole && (r.raises == mostRaises || math.IsInf(needed, 1) || !r.needless()) {
			r.whole, wholeRows, restored = false, wholeRows-1, restored-r.removed
			needed, room = s.needed(i)
		}
		if needed <= s.w[i] {
			continue
		}
		if work > s.workFor(restored) || needed > widest {
			return false
		}
		s.w[i], r.raises = needed, r.raises+1
		if r.u*needed*room < 1 {
			s.w[i] += needed / float64(r.raises) / float64(r.raises) // where that is negligible, raising by more ends the process sooner
		}
		for _, use := range s.uses(i) {
			if user := &s.rows[use.Row]; !user.queued && s.w[use.Row] > 0 && (user.whole || s.cut.Val[use.Entry] > 0) {
				queue, user.queued = append(queue, use.Row), true
			}
		}
	}
	s.queue = queue
	return wholeRows > 0
}

// sortBlocks puts the rows of each block in falling order of w. A rise mostly spreads that way, so few rows are raised twice.
func (s *sparer) sortBlocks(rows []int32) {
	for first, end := 0, 0; first < len(rows); first = end {
		for end < len(rows) && s.blocks.Of(rows[end]) == s.blocks.Of(rows[first]) {
			end++
		}
		slices.SortFunc(rows[first:end], func(i, j int32) int { return cmp.Compare(s.w[j], s.w[i]) })
	}
}

func (s *sparer) uses(i int32) []submatrix.Use {
	if s.columns == nil {
		s.columns = new(submatrix.Columns)
		s.columns.Index(s.machine, s.cut)
	}
	return s.columns.Of(i)
}

// needless says whether the row has lost something, and restoring it would add only a negligible flow.
func (r *row) needless() bool { return r.removed > 0 && !(r.u*r.added > 1) }

// needed returns the least wᵢ at which row i meets the bound, and how far its diagonal is below that.
func (s *sparer) needed(i int32) (least, room float64) {
	r, start, end := &s.rows[i], s.cut.Start[i], s.cut.End[i]
	before, after := s.before[start:end], s.cut.Val[start:end]
	values := after
	if r.whole {
		values = before
	}
	load, added := 0.0, 0.0
	room = s.bound
	for k, j := range s.cut.Col[start:end] {
		w := s.w[j]
		added += (before[k] - after[k]) * w
		if j == i {
			room -= values[k]
		} else {
			load += values[k] * w
		}
	}
	r.added = added
	switch {
	case load <= (room+rounding*(math.Abs(s.bound)+math.Abs(room)))*s.w[i]:
		return 0, room
	case room <= 0:
		return math.Inf(1), room
	}
	return load / room, room
}
