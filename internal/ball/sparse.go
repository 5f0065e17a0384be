package ball

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/wide"
)

// sparseRows is X in compressed rows, rearranged in place. Each row runs:
//
//	Start  pinned  free  kept  End  cut  limit  from settled vertices
//
// so a product reads only a prefix. The last kept entry may be reduced in part.
type sparseRows struct {
	csr.Rows
	s           *Solver
	free, limit []int32
	keptLimit   []int32   // limit at the checkpoint
	lastEnd     []int32   // End of a settled row as it was, from which a later probe starts
	entry       []int32   // each entry's place in the component; nil under [Acyclic]
	whole       []float64 // what a row's reduced entry weighs in full, or 0
	scale       []float64 // under [Hurwitz], the power of two that multiplies each row

	ratio    []float64 // each minimal row's product with the key, over its own key
	rounding float64   // bounds the relative error of ratio
	switched []bool    // in the last update
	dirty    []bool    // since the last Frobenius form
	changed  []int32

	stale     bool // whether rows may hold entries from settled vertices
	keptStale bool // stale at the checkpoint
	bins      bins
	plain     []float64 // the key, if flat
	flat      bool

	values  []float64 // storage behind Val
	entries []int32
	// The update in progress, and storage for each goroutine that works on it.
	force   bool
	gain    float64
	update  func(lo, hi int)
	scratch chan *selection
}

func (x *sparseRows) init(s *Solver) {
	x.s, x.update = s, x.minimizeRange
	x.scratch = make(chan *selection, s.machine.Threads())
	for range cap(x.scratch) {
		x.scratch <- new(selection)
	}
}

// load sets X to the solver's component, less its zeros and its settled rows.
func (x *sparseRows) load(integral bool) {
	s, a := x.s, &x.s.Component
	n := a.N()
	size := int(a.End[n-1])
	x.Start, x.End, x.Col, x.Val, x.entry = a.Start, buffer.Resize(x.End, n), buffer.Resize(x.Col, size), nil, nil
	x.free, x.limit, x.lastEnd = buffer.Resize(x.free, n), buffer.Resize(x.limit, n), buffer.Filled(x.lastEnd, n, 0)
	x.whole, x.switched, x.dirty = buffer.Filled(x.whole, n, 0), buffer.Resize(x.switched, n), buffer.Filled(x.dirty, n, false)
	if a.Val != nil || !integral {
		x.values = buffer.Resize(x.values, size)
		x.Val = x.values
	}
	if s.rule != Acyclic {
		x.entries, x.ratio, s.witness = buffer.Resize(x.entries, size), buffer.Resize(x.ratio, n), buffer.Resize(s.witness, n)
		x.entry = x.entries
	}
	longest := int32(0)
	for i := range int32(n) {
		if x.free[i] = a.Start[i]; s.limits.Pinned != nil {
			x.free[i] = x.copyEntries(i, a.Start[i], true)
		}
		x.limit[i] = x.copyEntries(i, x.free[i], false)
		x.End[i], longest = x.limit[i], max(longest, a.End[i]-a.Start[i])
	}
	x.rounding = wide.Rounding(int(longest))
	for _, v := range s.order {
		x.retire(v)
	}
	x.keep()
}

// copyEntries copies the pinned entries of row i, or the others, to the given place, and returns where they end.
func (x *sparseRows) copyEntries(i, at int32, pinned bool) int32 {
	s, a := x.s, &x.s.Component
	if x.Val == nil && x.entry == nil && s.limits.Pinned == nil {
		return at + int32(copy(x.Col[at:], a.Col[a.Start[i]:a.End[i]]))
	}
	if start, end := a.Start[i], a.End[i]; a.Val != nil && x.entry != nil && s.limits.Pinned == nil && !slices.Contains(a.Val[start:end], 0) {
		copy(x.Col[at:], a.Col[start:end])
		copy(x.Val[at:], a.Val[start:end])
		for k := range x.entry[at:][:end-start] {
			x.entry[at+int32(k)] = start + int32(k)
		}
		return at + end - start
	}
	for k := a.Start[i]; k < a.End[i]; k++ {
		if s.limits.Pinned != nil && s.limits.Pinned[a.Entry(k)] != pinned {
			continue
		}
		weight := a.Value(k)
		if weight == 0 && pinned && s.rule == Acyclic {
			weight = 1
		}
		if weight == 0 && (s.rule != Hurwitz || a.Col[k] != i) {
			continue
		}
		x.Col[at] = a.Col[k]
		if x.Val != nil {
			x.Val[at] = weight
		}
		if x.entry != nil {
			x.entry[at] = k
		}
		at++
	}
	return at
}

func (x *sparseRows) multiply(y, v []float64) { x.s.machine.MulRows(y, v, kernel.Rows(x.Rows)) }

func (x *sparseRows) nextLive(i, cursor int32) (column, next int32) {
	for k, j := range x.Col[x.Start[i]:x.End[i]][cursor:] {
		if x.s.isLive(j) {
			return j, cursor + int32(k) + 1
		}
	}
	return -1, 0
}

// mend gives a reduced entry of row i its whole weight back.
func (x *sparseRows) mend(i int32) {
	if x.whole[i] > 0 {
		x.Val[x.End[i]-1], x.whole[i] = x.whole[i], 0
	}
}

// restore gives row i back all that it has cut.
func (x *sparseRows) restore(i int32) {
	x.mend(i)
	x.End[i], x.dirty[i] = x.limit[i], true
}

func (x *sparseRows) retire(v int32) {
	x.mend(v)
	x.lastEnd[v], x.End[v], x.dirty[v], x.stale = x.End[v], x.Start[v], true, true
}

func (x *sparseRows) keep() { x.keptLimit, x.keptStale = append(x.keptLimit[:0], x.limit...), x.stale }

func (x *sparseRows) revive() {
	x.stale = x.keptStale
	for _, v := range x.s.live {
		x.mend(v)
		if x.End[v] == x.Start[v] {
			x.End[v], x.dirty[v] = max(min(x.lastEnd[v], x.keptLimit[v]), x.free[v]), true
		}
		x.limit[v] = x.keptLimit[v]
	}
}

// takeChanged returns the rows whose columns have changed since the last call.
func (x *sparseRows) takeChanged() []int32 {
	x.changed = x.changed[:0]
	for v, dirty := range x.dirty {
		if dirty {
			x.changed, x.dirty[v] = append(x.changed, int32(v)), false
		}
	}
	return x.changed
}

// cost returns what it takes of a budget to remove an entry.
func (x *sparseRows) cost(weight float64) float64 {
	if x.s.rule == WholeEdges {
		return 1
	}
	return weight
}

// liveCost returns the cost of what row i keeps from other live vertices, and whether there is any.
func (x *sparseRows) liveCost(i int32) (cost float64, linked bool) {
	for k := x.Start[i]; k < x.End[i]; k++ {
		if j := x.Col[k]; j != i && x.s.isLive(j) {
			cost, linked = cost+x.cost(x.Value(k)), true
		}
	}
	return cost, linked
}

// appendInside appends what row v keeps from its own stage, in the units of A.
func (x *sparseRows) appendInside(list []keptEntry, v int32) []keptEntry {
	s := x.s
	for k := x.Start[v]; k < x.End[v]; k++ {
		if s.stage[x.Col[k]] != s.stage[v] {
			continue
		}
		value := s.Component.Value(x.entry[k])
		if k == x.End[v]-1 && x.whole[v] > 0 {
			if s.rule == Hurwitz {
				value = reduce(value, (x.whole[v]-x.Val[k])/x.scale[v])
			} else {
				value = x.Val[k]
			}
		}
		list = append(list, keptEntry{x.entry[k], value})
	}
	return list
}

// reduce returns weight less the amount, rounded so that no more than that is lost.
func reduce(weight, amount float64) float64 {
	left := weight - amount
	if weight-left > amount {
		return math.Nextafter(left, weight)
	}
	return left
}
