package peel

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/scc"
)

// heaps is the frontier for real weights.
type heaps struct {
	outgoing
	problem
	components *scc.Partition
	balances   []balance // by account
	slot       []int32   // each vertex's index in its heap, or waiting or placed
	heap       [queues][]candidate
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

func newHeaps(p problem, components *scc.Partition) (*heaps, error) {
	h := &heaps{
		outgoing: newOutgoing(p, components), problem: p, components: components,
		balances: make([]balance, p.accounts.N()), slot: make([]int32, p.rows.N()),
	}
	for v := range h.slot {
		h.slot[v] = waiting
	}
	for account := range int32(len(h.balances)) {
		h.recount(account, func(int32) bool { return false })
		if !(h.balances[account].sum <= math.MaxFloat64) {
			return nil, fmt.Errorf("peel: the weights in row %d add up to more than %g; scale them down", account/p.modes, math.MaxFloat64)
		}
	}
	for v := range int32(len(h.slot)) {
		h.file(v)
	}
	return h, nil
}

// recount adds up the edges that enter an account from its own component, but for those whose source is gone.
func (h *heaps) recount(account int32, gone func(source int32) bool) {
	a, c := h.accounts, h.components.Of(account/h.modes)
	allInside := h.entering[account] == a.End[account]-a.Start[account]
	var b balance
	for k := a.Start[account]; k < a.End[account]; k++ {
		if j := a.Col[k]; !gone(j) && (allInside || h.components.Of(j) == c) {
			b.add(a.Val[k])
		}
	}
	b.floor = b.sum * recountBelow
	h.balances[account] = b
}

// file queues v under its loss, or moves it up, if it may go next.
func (h *heaps) file(v int32) {
	loss := 0.0
	for _, b := range h.balances[v*h.modes : (v+1)*h.modes] {
		loss = max(loss, b.sum)
	}
	q := queueOf(h.limits, v)
	if h.slot[v] == waiting {
		if h.held(v) || (q == budgeted && !constraint.Fits(loss, h.limits.Budgets[v])) {
			return
		}
		h.slot[v] = int32(len(h.heap[q]))
		h.heap[q] = append(h.heap[q], candidate{})
	}
	h.siftUp(h.heap[q], int(h.slot[v]), candidate{loss, v})
}

func (h *heaps) least(q int) (int32, float64) {
	if len(h.heap[q]) == 0 {
		return none, math.Inf(1)
	}
	return h.heap[q][0].vertex, h.heap[q][0].loss
}

func (h *heaps) place(v int32) {
	h.pop(queueOf(h.limits, v))
	h.slot[v] = placed
	accounts, weights := h.account[h.start[v]:h.start[v+1]], h.weight[h.start[v]:h.start[v+1]]
	// All subtractions come before any recount, which leaves out all parallel edges from v at once.
	for k, account := range accounts {
		if account < 0 {
			account = ^account
			h.pins[account/h.modes]--
		}
		h.balances[account].add(-weights[k])
	}
	isPlaced := func(j int32) bool { return h.slot[j] == placed }
	for _, account := range accounts {
		account = max(account, ^account)
		if i := account / h.modes; !isPlaced(i) {
			if b := h.balances[account]; b.sum < b.floor {
				h.recount(account, isPlaced)
			}
			h.file(i)
		}
	}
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
	heap[at], h.slot[x.vertex] = x, int32(at)
}
