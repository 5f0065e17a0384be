package peel

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/scc"
)

// buckets is the frontier for unit weights.
type buckets struct {
	limits   constraint.Set
	pins     pins
	outgoing csr.Rows
	// loss is what each vertex would lose, or -1 once it is placed.
	loss []int32
	// leaves marks the vertices with an edge to another component; of is asked only for those.
	leaves []bool
	of     func(v int32) int32

	shelves [queues]shelf
	// Free vertices that would lose more than the ceiling are not filed, but listed in above.
	ceiling int32
	above   []int32
	touched []int32
	ahead   lookAhead
}

func newBuckets(p problem, outgoing csr.Rows, pins pins) *buckets {
	n := outgoing.N()
	b := &buckets{
		limits: p.limits, pins: pins, outgoing: outgoing, of: p.components.Of, ceiling: -1,
		loss: pages.Make[int32](n), leaves: make([]bool, n), above: pages.Make[int32](n)[:0],
	}
	b.shelves = [queues]shelf{{loss: b.loss}, {loss: b.loss}}
	p.machine.Both(2*len(outgoing.Col), func() {
		loss := b.loss
		for _, i := range outgoing.Col {
			loss[i]++
		}
	}, func() { b.markLeaving(p.components) })
	for v, leaves := range b.leaves {
		for k := outgoing.Start[v]; leaves && k < outgoing.End[v]; k++ {
			if i := outgoing.Col[k]; b.of(i) != b.of(int32(v)) {
				b.loss[i]--
			}
		}
	}
	for v := range int32(n) {
		if p.limits.IsFree(v) {
			b.above = append(b.above, v)
		} else {
			b.file(v)
		}
	}
	return b
}

// markLeaving sets leaves. It holds each component in turn as a set of bits, which stays in the cache.
func (b *buckets) markLeaving(components *scc.Partition) {
	inside, out := make([]uint64, len(b.loss)/64+1), &b.outgoing
	for c := range int32(components.Count() - 1) { // no edge leaves the last
		members := components.Members(c)
		for _, v := range members {
			inside[v>>6] |= 1 << (v & 63)
		}
		for _, v := range members {
			all := uint64(1)
			for _, i := range out.Col[out.Start[v]:out.End[v]] {
				all &= inside[i>>6] >> (i & 63)
			}
			b.leaves[v] = all == 0
		}
		for _, v := range members {
			inside[v>>6] = 0
		}
	}
}

// file queues v under its loss, if it may go next.
func (b *buckets) file(v int32) {
	q, loss := queueOf(b.limits, v), b.loss[v]
	if b.pins.hold(v) || (q == free && loss > b.ceiling) || (q == budgeted && !constraint.Fits(float64(loss), b.limits.Budgets[v])) {
		return
	}
	b.shelves[q].file(v)
}

// raiseCeiling files the free vertices that lose one more. Each pass over those
// left above is paid for by one of their edges.
func (b *buckets) raiseCeiling() {
	b.ceiling++
	left := b.above[:0]
	for _, v := range b.above {
		if loss := b.loss[v]; loss > b.ceiling {
			left = append(left, v)
		} else if loss == b.ceiling {
			b.file(v)
		}
	}
	b.above = left
}

func (b *buckets) least(q int) (int32, float64) {
	for {
		if v := b.shelves[q].least(); v != none {
			if len(b.loss) >= lookAheadFrom {
				b.ahead.read(b, b.shelves[q].upcoming(lookAheadBy), b.loss[v])
			}
			return v, float64(b.loss[v])
		}
		if q != free || len(b.above) == 0 {
			return none, math.Inf(1)
		}
		b.raiseCeiling()
	}
}

func (b *buckets) place(v int32) {
	loss := b.loss
	loss[v] = -1
	b.pins.release(v)
	targets := b.outgoing.Col[b.outgoing.Start[v]:b.outgoing.End[v]]
	b.touched = slices.Grow(b.touched[:0], len(targets))
	touched := b.touched[:len(targets)]
	if b.leaves[v] {
		c := b.of(v)
		targets = slices.DeleteFunc(append(touched[:0], targets...), func(i int32) bool { return b.of(i) != c })
	}
	limit := uint32(b.ceiling) + 1
	if b.limits.Budgets != nil {
		limit = math.MaxInt32
	}
	// Without a branch on what it loads, this loop has all its cache misses in flight at once.
	count := 0
	for _, i := range targets {
		left := max(loss[i]-1, -1)
		loss[i], touched[count] = left, i
		if uint32(left) < limit {
			count++
		}
	}
	for _, i := range touched[:count] {
		b.file(i)
	}
}
