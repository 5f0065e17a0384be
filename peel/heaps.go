package peel

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// heaps is the frontier for real weights.
type heaps struct {
	problem
	pins     pins
	outgoing []csr.Rows  // by mode
	balances [][]balance // by mode and vertex
	vertices []heapVertex
	heap     [queues][]candidate
	touched  []int32
}

type heapVertex struct {
	slot      int32 // its index in its heap, or waiting or placed
	component int32
}

const (
	waiting = -1 - iota
	placed
)

type candidate struct {
	loss   float64
	vertex int32
}

// balance is a running sum in twice the precision of a float64.
type balance struct {
	sum, residue float64
	floor        float64 // below this, cancellation has taken too many digits
}

// recountBelow is the share of a sum at which it is added up afresh. Even 2³¹
// subtractions then leave the sum good to 2⁻⁵⁰, and the exponent range of a
// float64 allows fewer than 90 recounts of a row.
const recountBelow = 0x1p-24

func (b *balance) add(w float64) {
	sum := b.sum + w
	part := sum - b.sum
	residue := b.residue + ((b.sum - (sum - part)) + (w - part))
	b.sum = sum + residue
	b.residue = residue - (b.sum - sum)
}

func newHeaps(p problem, pins pins) (*heaps, error) {
	n := p.modes[0].N()
	h := &heaps{problem: p, pins: pins, vertices: pages.Make[heapVertex](n)}
	for v := range int32(n) {
		h.vertices[v] = heapVertex{waiting, p.components.Of(v)}
	}
	for q := range queues {
		if q == free || p.limits.Budgets != nil {
			h.heap[q] = pages.Make[candidate](n)[:0]
		}
	}
	for m := range p.modes {
		h.outgoing = append(h.outgoing, p.transposed(m))
		h.balances = append(h.balances, pages.Make[balance](n))
		for i := range int32(n) {
			h.recount(m, i)
			if !(h.balances[m][i].sum <= math.MaxFloat64) {
				return nil, fmt.Errorf("peel: the weights in row %d add up to more than %g; scale them down", i, math.MaxFloat64)
			}
		}
	}
	for v := range int32(n) {
		h.file(v)
	}
	return h, nil
}

// recount adds up afresh what vertex i would lose in a mode.
func (h *heaps) recount(mode int, i int32) {
	a, c := h.modes[mode].Rows(), h.vertices[i].component
	var b balance
	for k := a.Start[i]; k < a.End[i]; k++ {
		j := a.Col[k]
		if from := h.vertices[j]; from.slot != placed && from.component == c && (j != i || !h.skipLoops) {
			b.add(a.Value(k))
		}
	}
	b.floor = b.sum * recountBelow
	h.balances[mode][i] = b
}

// file queues v under its loss, or moves it up, if it may go next.
func (h *heaps) file(v int32) {
	loss := 0.0
	for _, balances := range h.balances {
		loss = max(loss, balances[v].sum)
	}
	q, slot := queueOf(h.limits, v), int(h.vertices[v].slot)
	if slot == waiting {
		if h.pins.hold(v) || (q == budgeted && !constraint.Fits(loss, h.limits.Budgets[v])) {
			return
		}
		slot = len(h.heap[q])
		h.heap[q] = h.heap[q][:slot+1]
	}
	h.siftUp(h.heap[q], slot, candidate{loss, v})
}

func (h *heaps) least(q int) (int32, float64) {
	if len(h.heap[q]) == 0 {
		return none, math.Inf(1)
	}
	return h.heap[q][0].vertex, h.heap[q][0].loss
}

func (h *heaps) place(v int32) {
	h.pop(queueOf(h.limits, v))
	h.vertices[v].slot = placed
	h.pins.release(v)
	c := h.vertices[v].component
	touched := h.touched[:0]
	for m, out := range h.outgoing {
		first, balances := len(touched), h.balances[m]
		for k := out.Start[v]; k < out.End[v]; k++ {
			if i := out.Col[k]; h.vertices[i].slot != placed && h.vertices[i].component == c {
				balances[i].add(-out.Value(k))
				touched = append(touched, i)
			}
		}
		// A recount leaves out all parallel edges from v at once, so it must follow their subtraction.
		for _, i := range touched[first:] {
			if balances[i].sum < balances[i].floor {
				h.recount(m, i)
			}
		}
	}
	for _, i := range touched {
		h.file(i)
	}
	h.touched = touched
}

// arity makes a node's children one cache line, and halves the depth of a binary heap.
const arity = 4

func (h *heaps) siftUp(heap []candidate, at int, x candidate) {
	for at > 0 {
		parent := (at - 1) / arity
		if heap[parent].loss <= x.loss {
			break
		}
		h.put(heap, at, heap[parent])
		at = parent
	}
	h.put(heap, at, x)
}

func (h *heaps) pop(q int) {
	last := len(h.heap[q]) - 1
	heap, x := h.heap[q][:last], h.heap[q][last]
	h.heap[q] = heap
	if last == 0 {
		return
	}
	at := 0
	for first := 1; first < last; first = at*arity + 1 {
		child := first
		for k := first + 1; k < min(first+arity, last); k++ {
			if heap[k].loss < heap[child].loss {
				child = k
			}
		}
		if x.loss <= heap[child].loss {
			break
		}
		h.put(heap, at, heap[child])
		at = child
	}
	h.put(heap, at, x)
}

func (h *heaps) put(heap []candidate, at int, x candidate) {
	heap[at], h.vertices[x.vertex].slot = x, int32(at)
}
