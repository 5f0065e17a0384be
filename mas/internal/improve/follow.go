package improve

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/heap"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Preference is the order to follow where that costs nothing.
type Preference bool

// The vertices are preferred by Rising or by Falling numbers.
const (
	Rising  Preference = false
	Falling Preference = true
)

// Before reports whether u is preferred before v.
func (p Preference) Before(u, v int32) bool { return u != v && (u < v) == (p == Rising) }

// Follow returns the order that keeps some edges, and always places next the most preferred vertex that it can.
// Those are the edges that lead to a higher position, or if pos is nil all edges, which must then form no cycle.
func (p Preference) Follow(out *csr.Rows, pos []int32) []int32 {
	n := len(out.Start)
	waiting := pages.Make[int32](n)
	for v := range int32(n) {
		for _, u := range digraph.Ends(out, v) {
			if pos == nil || pos[v] < pos[u] {
				waiting[u]++
			}
		}
	}
	// A vertex is placed in its turn if it can be, and otherwise once its sources are.
	followed, overdue := make([]int32, 0, n), heap.Heap[int32]{}
	sign := int32(1)
	if p == Falling {
		sign = -1
	}
	place := func(v, turn int32) {
		followed = append(followed, v)
		for _, u := range digraph.Ends(out, v) {
			if pos == nil || pos[v] < pos[u] {
				waiting[u]--
				if waiting[u] == 0 && p.Before(u, turn) {
					overdue.Push(sign*u, u)
				}
			}
		}
	}
	for turn := range int32(n) {
		if p == Falling {
			turn = int32(n) - 1 - turn
		}
		if waiting[turn] == 0 {
			place(turn, turn)
		}
		for len(overdue) > 0 {
			place(overdue.Pop().Vertex, turn)
		}
	}
	return followed
}

// Exchange changes an order so that, in place of a cut edge that runs the preferred way, it cuts one that does
// not and weighs no more. It stops when no such pair is left or the meter runs out. Pinned is by index in in, and may be nil.
func (p Preference) Exchange(in *csr.Rows, pinned []bool, order []int32, m *meter.Meter) {
	x := exchange{p, in, pinned, order, digraph.Positions(order), make([]uint8, len(order))}
	for changed := true; changed; {
		changed = false
		for to := range int32(len(order)) {
			m.Spend(1 + len(digraph.Ends(in, to)))
			for k, from := range digraph.Ends(in, to) {
				if m.Done() {
					return
				}
				if x.pos[to] < x.pos[from] && p.Before(from, to) {
					changed = x.try(from, to, digraph.WeightAt(in, to, k), m) || changed
				}
			}
		}
	}
}

type exchange struct {
	Preference
	in         *csr.Rows
	pinned     []bool
	order, pos []int32
	marks      []uint8 // by vertex, and 0 between tries
}

const (
	reached = 1 << iota // from the target of the cut edge
	leading             // to its source
)

// try puts back a cut edge if one edge that may take its place lies on all the cycles that it closes.
func (x *exchange) try(from, to int32, weight float64, m *meter.Meter) bool {
	low := x.pos[to]
	stretch := x.order[low : x.pos[from]+1]
	defer func() {
		for _, v := range stretch {
			x.marks[v] = 0
		}
	}()
	m.Spend(3 * x.reach(stretch, -1))
	bridge := x.findBridge(stretch, weight)
	if bridge < 0 {
		return false
	}
	// What can be reached without the bridge moves behind all else.
	x.reach(stretch, bridge)
	slices.SortStableFunc(stretch, func(u, v int32) int { return int(x.marks[u]) - int(x.marks[v]) })
	for k, v := range stretch {
		x.pos[v] = low + int32(k)
	}
	m.Spend(30 * len(stretch))
	return true
}

// reach marks what the first vertex of a stretch reaches within it by kept edges, other than the one at an index.
func (x *exchange) reach(stretch []int32, without int32) (work int) {
	x.marks[stretch[0]] = reached
	for _, v := range stretch[1:] {
		x.marks[v] = 0
		for e := x.in.Start[v]; e < x.in.End[v]; e++ {
			if u := x.in.Col[e]; e != without && x.pos[u] < x.pos[v] {
				x.marks[v] |= x.marks[u] & reached
			}
		}
		work += 2 + len(digraph.Ends(x.in, v))
	}
	return work
}

// findBridge returns the index of a fit edge that lies on all paths through a stretch, or -1.
func (x *exchange) findBridge(stretch []int32, weight float64) int32 {
	last := stretch[len(stretch)-1]
	x.marks[last] |= leading
	earliest := x.pos[last] // of the sources of the paths' edges so far
	for _, v := range slices.Backward(stretch[1:]) {
		if x.marks[v] != reached|leading {
			continue
		}
		unavoidable, count, edge := earliest == x.pos[v], 0, int32(-1)
		for e := x.in.Start[v]; e < x.in.End[v]; e++ {
			if u := x.in.Col[e]; x.pos[u] < x.pos[v] && x.marks[u]&reached != 0 {
				x.marks[u] |= leading
				earliest, count, edge = min(earliest, x.pos[u]), count+1, e
			}
		}
		if unavoidable && count == 1 && x.Before(v, x.in.Col[edge]) && x.in.Value(edge) <= weight && (x.pinned == nil || !x.pinned[edge]) {
			return edge
		}
	}
	return -1
}
