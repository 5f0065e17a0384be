package peel

import (
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/scc"
)

// buckets is the frontier for unit weights. A vertex whose loss falls is filed
// again rather than moved, which touches no other vertex's memory; the entry
// left behind is dropped when it surfaces.
type buckets struct {
	outgoing
	limits constraint.Set
	loss   []int32 // negative once placed
	byLoss [queues][][]int32
	lowest [queues]int32 // no bucket below this holds anything
}

func newBuckets(p problem, components *scc.Partition) *buckets {
	b := &buckets{outgoing: newOutgoing(p, components), limits: p.limits}
	b.loss = b.entering
	var size [queues]int32
	for v, loss := range b.loss {
		q := queueOf(p.limits, int32(v))
		size[q] = max(size[q], loss+1)
	}
	for q := range queues {
		b.byLoss[q] = make([][]int32, size[q])
	}
	// Buckets are stacks, so this makes ties go to the earliest vertex.
	for v := int32(len(b.loss)) - 1; v >= 0; v-- {
		b.file(v)
	}
	return b
}

// file queues v under its loss, if it may go next.
func (b *buckets) file(v int32) {
	q, loss := queueOf(b.limits, v), b.loss[v]
	if b.held(v) || (q == budgeted && !constraint.Fits(float64(loss), b.limits.Budgets[v])) {
		return
	}
	b.byLoss[q][loss] = append(b.byLoss[q][loss], v)
	b.lowest[q] = min(b.lowest[q], loss)
}

func (b *buckets) least(q int) (int32, float64) {
	for ; int(b.lowest[q]) < len(b.byLoss[q]); b.lowest[q]++ {
		loss := b.lowest[q]
		bucket := b.byLoss[q][loss]
		for len(bucket) > 0 && b.loss[bucket[len(bucket)-1]] != loss {
			bucket = bucket[:len(bucket)-1]
		}
		b.byLoss[q][loss] = bucket
		if len(bucket) > 0 {
			return bucket[len(bucket)-1], float64(loss)
		}
	}
	return none, math.Inf(1)
}

func (b *buckets) place(v int32) {
	b.loss[v] = -1
	for _, i := range b.account[b.start[v]:b.start[v+1]] {
		if i < 0 {
			i = ^i
			b.pins[i]--
		}
		if b.loss[i] > 0 {
			b.loss[i]--
			b.file(i)
		}
	}
}
