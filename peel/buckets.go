package peel

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/scc"
)

// count is a type for whole losses. Each edge reads one at random, so the narrowest that
// holds them all is used: the losses of ten million vertices then still fit a shared cache.
type count interface{ int8 | int16 | int32 }

// buckets is the frontier for unit weights.
type buckets[Count count] struct {
	limits   constraint.Set
	pins     pins
	outgoing csr.Rows
	// loss is what each vertex would lose, or -1 once it is placed.
	loss []Count
	// leaves holds the vertices with an edge to another component; of is asked only for those.
	leaves vertexSet
	of     func(v int32) int32

	shelves [queues]shelf[Count]
	// Free vertices that would lose more than the ceiling are not filed, but listed in above.
	ceiling int32
	above   []int32
	touched []int32
	ahead   lookAhead
}

// vertexSet has a bit for each vertex.
type vertexSet []uint64

func (s vertexSet) bit(v int32) uint64 { return s[v>>6] >> (v & 63) & 1 }
func (s vertexSet) add(v int32)        { s[v>>6] |= 1 << (v & 63) }

func newBuckets(p problem, outgoing csr.Rows, pins pins) frontier {
	var losses []int32
	var leaves vertexSet
	p.machine.Both(2*len(outgoing.Col), func() { losses = inDegrees(outgoing) }, func() { leaves = leaving(outgoing, p.components) })
	most := int32(0)
	for v := range int32(len(losses)) {
		most = max(most, losses[v])
		for k := outgoing.Start[v]; leaves.bit(v) != 0 && k < outgoing.End[v]; k++ {
			if i := outgoing.Col[k]; p.components.Of(i) != p.components.Of(v) {
				losses[i]--
			}
		}
	}
	switch {
	case most <= math.MaxInt8:
		return fillBuckets[int8](p, outgoing, pins, losses, leaves)
	case most <= math.MaxInt16:
		return fillBuckets[int16](p, outgoing, pins, losses, leaves)
	}
	return fillBuckets[int32](p, outgoing, pins, losses, leaves)
}

// fillBuckets files every vertex. It takes over the memory of the losses.
func fillBuckets[Count count](p problem, outgoing csr.Rows, pins pins, losses []int32, leaves vertexSet) *buckets[Count] {
	b := &buckets[Count]{
		limits: p.limits, pins: pins, outgoing: outgoing, of: p.components.Of, ceiling: -1,
		loss: pages.Make[Count](len(losses)), leaves: leaves, above: losses[:0],
	}
	b.shelves = [queues]shelf[Count]{{loss: b.loss}, {loss: b.loss}}
	for v, loss := range losses {
		b.loss[v] = Count(loss)
		if p.limits.IsFree(int32(v)) {
			b.above = append(b.above, int32(v))
		} else {
			b.file(int32(v))
		}
	}
	return b
}

func inDegrees(outgoing csr.Rows) []int32 {
	const stretch = 32
	degrees, edges := pages.Make[int32](outgoing.N()), int32(len(outgoing.Col))
	for lo := int32(0); lo < edges; lo += stretch {
		hi := min(lo+stretch, edges)
		kernel.Prefetch(degrees, kernel.Ahead(outgoing.Col, lo, hi))
		for _, i := range outgoing.Col[lo:hi] {
			degrees[i]++
		}
	}
	return degrees
}

// leaving returns the vertices with an edge to another component. It holds each component in turn as a set of bits, which stays in the cache.
func leaving(out csr.Rows, components *scc.Partition) vertexSet {
	leaves, inside := make(vertexSet, out.N()/64+1), make(vertexSet, out.N()/64+1)
	for c := range int32(components.Count() - 1) { // no edge leaves the last
		members := components.Members(c)
		for _, v := range members {
			inside.add(v)
		}
		for _, v := range members {
			all := uint64(1)
			for _, i := range out.Col[out.Start[v]:out.End[v]] {
				all &= inside.bit(i)
			}
			if all == 0 {
				leaves.add(v)
			}
		}
		for _, v := range members {
			inside[v>>6] = 0
		}
	}
	return leaves
}

// file queues v under its loss, if it may go next.
func (b *buckets[Count]) file(v int32) {
	q, loss := queueOf(b.limits, v), int32(b.loss[v])
	if b.pins.hold(v) || (q == free && loss > b.ceiling) || (q == budgeted && !constraint.Fits(float64(loss), b.limits.Budgets[v])) {
		return
	}
	b.shelves[q].file(v)
}

// raiseCeiling files the free vertices that lose one more. Each pass over those
// left above is paid for by one of their edges.
func (b *buckets[Count]) raiseCeiling() {
	b.ceiling++
	left := b.above[:0]
	for _, v := range b.above {
		if loss := int32(b.loss[v]); loss > b.ceiling {
			left = append(left, v)
		} else if loss == b.ceiling {
			b.file(v)
		}
	}
	b.above = left
}

func (b *buckets[Count]) least(q int) (int32, float64) {
	for {
		if v := b.shelves[q].least(); v != none {
			if len(b.loss) >= lookAheadFrom {
				b.fetch(b.shelves[q].upcoming(lookAheadBy), b.loss[v])
			}
			return v, float64(b.loss[v])
		}
		if q != free || len(b.above) == 0 {
			return none, math.Inf(1)
		}
		b.raiseCeiling()
	}
}

func (b *buckets[Count]) place(v int32) {
	loss := b.loss
	loss[v] = -1
	b.pins.release(v)
	targets := b.outgoing.Col[b.outgoing.Start[v]:b.outgoing.End[v]]
	b.touched = slices.Grow(b.touched[:0], len(targets))
	touched := b.touched[:len(targets)]
	if b.leaves.bit(v) != 0 {
		c := b.of(v)
		targets = slices.DeleteFunc(append(touched[:0], targets...), func(i int32) bool { return b.of(i) != c })
	}
	limit := uint32(b.ceiling) + 1
	if b.limits.Budgets != nil {
		limit = math.MaxInt32
	}
	// Without a branch on what it loads, this loop has all its cache misses in flight at once.
	due := 0
	for _, i := range targets {
		left := max(int32(loss[i])-1, -1)
		loss[i], touched[due] = Count(left), i
		if uint32(left) < limit {
			due++
		}
	}
	for _, i := range touched[:due] {
		b.file(i)
	}
}
