// Package rows holds a matrix X in the ball round A, and makes its rows minimal against a
// vector, the key: each row spends its budget on the columns where the key is largest.
package rows

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

// Rule says what a row's budget buys.
type Rule int

const (
	// Acyclic spends weight, and asks only whether every cycle can go. A pinned 0 is an edge.
	Acyclic Rule = iota
	// Weight spends weight, to the tolerance of [constraint.Fits]. The last entry is reduced in part.
	Weight
	// WholeEdges spends 1 to remove an entry of any weight.
	WholeEdges
	// Schur spends weight, with a tolerance of only the last digits.
	Schur
	// Hurwitz is like Schur, but the diagonal is stored, may be negative and can fall without
	// bound. The rows are shifted and scaled, so that a radius of 1 stands for an abscissa on the target.
	Hurwitz
)

// Ball is a block of A with what its rows may lose.
type Ball struct {
	submatrix.Block
	Limits constraint.Set
	Rule   Rule
	// Budget is that of the rows without their own, and Target is for [Hurwitz].
	Budget, Target float64
}

// BudgetOf returns what row i may lose.
func (b *Ball) BudgetOf(i int32) float64 {
	budget := min(b.Limits.Budget(b.Vertices[i], b.Budget), math.MaxFloat64)
	if b.Rule == WholeEdges {
		return math.Floor(budget * (1 + constraint.Tolerance))
	}
	return budget
}

// Level returns the radius of X that stands for the target.
func (b *Ball) Level() float64 {
	if b.Rule == Hurwitz {
		return 1
	}
	return b.Target
}

// Pinned reports whether entry k of the block must stay.
func (b *Ball) Pinned(k int32) bool { return b.Limits.Pinned != nil && b.Limits.Pinned[b.Entry(k)] }

// Sparse is X in compressed rows, rearranged in place. Each row runs:
//
//	Start  pinned  free  kept  End  cut  limit  from settled vertices
//
// so a product reads only a prefix. The last kept entry may be reduced in part.
type Sparse struct {
	csr.Rows
	// Entry holds each entry's place in the block, and Ratio each minimal row's product with
	// the key, over its own key. Rounding bounds the relative error of that. [Acyclic] has none of these.
	Entry    []int32
	Ratio    []float64
	Rounding float64

	machine     *kernel.Machine
	ball        *Ball
	free, limit []int32
	whole       []float64  // what a row's reduced entry weighs in full, or 0
	spent       []spending // of the rows that were last rechecked
	scale       []float64  // under [Hurwitz], the power of two that multiplies each row
	onTarget    bool       // whether the target is 0 and so is a diagonal entry
	scaledFor   float64    // the budget behind that
	moved       []bool     // in the last update
	dirty       []bool     // since TakeChanged
	changed     []int32
	settling

	values  []float64 // storage behind Val
	entries []int32
	// The update in progress, and storage for each goroutine that works on it.
	live    []int32
	key     []wide.Float
	plain   []float64 // the key, if flat
	flat    bool
	bins    bins
	update  func(lo, hi int)
	scratch chan *selection
	single  selection
}

// NewSparse returns rows that are updated on the given machine.
func NewSparse(machine *kernel.Machine) *Sparse {
	x := &Sparse{machine: machine, scratch: make(chan *selection, machine.Threads())}
	for range cap(x.scratch) {
		x.scratch <- new(selection)
	}
	x.update = x.minimizeRange
	return x
}

// Load sets X to the ball's block, less its zeros, and follows the ball's budget from then on. Unit
// weights stay implicit if integral is set, which is for [Acyclic] with budgets that are all whole numbers.
func (x *Sparse) Load(b *Ball, integral bool) {
	n := b.N()
	size := int(b.End[n-1])
	x.ball, x.Start, x.End, x.Col, x.Val, x.Entry = b, b.Start, buffer.Resize(x.End, n), buffer.Resize(x.Col, size), nil, nil
	x.free, x.limit = buffer.Resize(x.free, n), buffer.Resize(x.limit, n)
	x.whole, x.moved, x.dirty = buffer.Filled(x.whole, n, 0), buffer.Resize(x.moved, n), buffer.Filled(x.dirty, n, false)
	if b.Val != nil || !integral {
		x.values = buffer.Resize(x.values, size)
		x.Val = x.values
	}
	if b.Rule != Acyclic {
		x.entries, x.Ratio = buffer.Resize(x.entries, size), buffer.Resize(x.Ratio, n)
		x.Entry, x.spent = x.entries, buffer.Filled(x.spent, n, spending{})
	}
	x.machine.Split(n, 2*size, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			if x.free[i] = b.Start[i]; b.Limits.Pinned != nil {
				x.free[i] = x.copyEntries(i, b.Start[i], true)
			}
			x.limit[i] = x.copyEntries(i, x.free[i], false)
			x.End[i] = x.limit[i]
		}
	})
	longest := int32(0)
	for i, start := range b.Start {
		longest = max(longest, b.End[i]-start)
	}
	x.Rounding, x.stale, x.onTarget = wide.Rounding(int(longest)), false, false
	if b.Rule == Hurwitz {
		x.shiftAndScale()
	}
}

// copyEntries copies the pinned entries of row i, or the others, to the given place, and returns where they end.
func (x *Sparse) copyEntries(i, at int32, pinned bool) int32 {
	b := x.ball
	start, end := b.Start[i], b.End[i]
	if x.Val == nil && b.Limits.Pinned == nil {
		return at + int32(copy(x.Col[at:], b.Col[start:end]))
	}
	if b.Val != nil && x.Entry != nil && b.Limits.Pinned == nil && !slices.Contains(b.Val[start:end], 0) {
		copy(x.Col[at:], b.Col[start:end])
		copy(x.Val[at:], b.Val[start:end])
		for k := range x.Entry[at:][:end-start] {
			x.Entry[at+int32(k)] = start + int32(k)
		}
		return at + end - start
	}
	for k := start; k < end; k++ {
		weight := b.Value(k)
		if weight == 0 && pinned && b.Rule == Acyclic {
			weight = 1
		}
		if b.Pinned(k) != pinned || (weight == 0 && (b.Rule != Hurwitz || b.Col[k] != i)) {
			continue
		}
		x.Col[at] = b.Col[k]
		if x.Val != nil {
			x.Val[at] = weight
		}
		if x.Entry != nil {
			x.Entry[at] = k
		}
		at++
	}
	return at
}

// Fixed returns the part of X that no budget can lower. Under [Hurwitz], a row whose diagonal entry may fall has none.
func (x *Sparse) Fixed() csr.Rows {
	fixed := csr.Rows{Start: x.Start, End: slices.Clone(x.free), Col: x.Col, Val: x.Val}
	for i := range int32(x.N()) {
		if x.ball.Rule == Hurwitz && !slices.Contains(fixed.Row(i), i) {
			fixed.End[i] = x.Start[i]
		}
	}
	return fixed
}

// Multiply sets y to X·v.
func (x *Sparse) Multiply(y, v []float64) { x.machine.MulRows(y, v, kernel.Rows(x.Rows)) }

// mend gives a reduced entry of row i its whole weight back.
func (x *Sparse) mend(i int32) {
	if x.whole[i] > 0 {
		x.Val[x.End[i]-1], x.whole[i] = x.whole[i], 0
	}
}

// TakeChanged returns the rows whose columns may have changed since the last call.
func (x *Sparse) TakeChanged() []int32 {
	x.changed = x.changed[:0]
	for v, dirty := range x.dirty {
		if dirty {
			x.changed, x.dirty[v] = append(x.changed, int32(v)), false
		}
	}
	return x.changed
}

// Price returns what a unit of row i's budget takes from its product with the key: the largest key among
// the entries that it keeps and might cut, or under [WholeEdges] the largest term. It is 0 if there are none.
func (x *Sparse) Price(i int32, key []wide.Float) (price wide.Float) {
	first := x.free[i]
	if x.whole[i] > 0 {
		first = x.End[i] - 1
	}
	for k := first; k < x.End[i]; k++ {
		own := key[x.Col[k]]
		if x.ball.Rule == WholeEdges {
			own = own.Scale(x.Val[k])
		}
		if price.Less(own) {
			price = own
		}
	}
	return price
}

// Reduction returns what row i has taken from the entry that it keeps in part, in the units of A.
func (x *Sparse) Reduction(i int32) float64 {
	if x.whole[i] == 0 {
		return 0
	}
	return (x.whole[i] - x.Val[x.End[i]-1]) / x.Scale(i)
}

// Write sets kept, which has a place for each entry of the block, to the values of X in the units of A.
func (x *Sparse) Write(kept []float64) {
	x.machine.Split(x.N(), 2*len(kept), func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			x.writeRow(i, kept)
		}
	})
}

func (x *Sparse) writeRow(i int32, kept []float64) {
	clear(kept[x.Start[i]:x.ball.End[i]])
	for _, entry := range x.Entry[x.Start[i]:x.End[i]] {
		kept[entry] = x.ball.Value(entry)
	}
	switch last := x.End[i] - 1; {
	case x.whole[i] == 0:
	case x.ball.Rule == Hurwitz && x.Col[last] == i:
		kept[x.Entry[last]] = reduce(kept[x.Entry[last]], x.Reduction(i))
	default:
		kept[x.Entry[last]] = x.Val[last] / x.Scale(i)
	}
}

// reduce returns weight less the amount, rounded so that no more than that is lost.
func reduce(weight, amount float64) float64 {
	left := weight - amount
	if weight-left > amount {
		return math.Nextafter(left, weight)
	}
	return left
}
