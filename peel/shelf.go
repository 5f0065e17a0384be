package peel

import (
	"github.com/decycle-go/decycle/internal/pages"
)

// shelf is a priority queue of vertices by whole losses. A vertex whose loss
// falls is filed again rather than moved, which touches no other vertex's
// memory; the entry left behind is dropped when it surfaces.
type shelf[Count count] struct {
	loss    []Count  // the present loss of each vertex
	buckets []bucket // by loss
	filled  levels   // the losses whose buckets hold entries
}

// bucket is a first-in, first-out list.
type bucket struct {
	vertices []int32
	head     int
	warm     int // entries before this have been handed out by upcoming
}

func (s *shelf[Count]) file(v int32) {
	loss := s.loss[v]
	for int(loss) >= len(s.buckets) {
		s.buckets = append(s.buckets, bucket{})
	}
	b := &s.buckets[loss]
	if len(b.vertices) == 0 {
		s.filled.push(int32(loss))
	}
	if len(b.vertices) == cap(b.vertices) {
		s.makeRoom(b, loss)
	}
	b.vertices = append(b.vertices, v)
}

// makeRoom drops a full bucket's stale entries, and leaves it at most half full.
func (s *shelf[Count]) makeRoom(b *bucket, loss Count) {
	live := 0
	for _, v := range b.vertices[b.head:] {
		b.vertices[live] = v
		if s.loss[v] == loss {
			live++
		}
	}
	old := b.vertices[:live]
	*b = bucket{vertices: old}
	if cap(old) <= 2*live {
		b.vertices = append(pages.Make[int32](2*live + 8)[:0], old...)
		pages.Release(old)
	}
}

// least returns the vertex filed first among those that lose least, or none.
func (s *shelf[Count]) least() int32 {
	for len(s.filled) > 0 {
		loss := Count(s.filled[0])
		b := &s.buckets[loss]
		for ; b.head < len(b.vertices); b.head++ {
			if v := b.vertices[b.head]; s.loss[v] == loss {
				return v
			}
		}
		*b = bucket{vertices: b.vertices[:0]}
		s.filled.pop()
	}
	return none
}

// upcoming returns, once each, up to count entries that follow the vertex least has just returned.
func (s *shelf[Count]) upcoming(count int) []int32 {
	b := &s.buckets[s.filled[0]]
	if b.head < b.warm || len(b.vertices)-b.head < count {
		return nil
	}
	b.warm = b.head + count
	return b.vertices[b.head:b.warm]
}

// levels is a binary min-heap. Scanning for the next filled bucket instead
// would be quadratic beside a vertex of huge degree.
type levels []int32

func (l *levels) push(x int32) {
	heap := append(*l, x)
	at := len(heap) - 1
	for ; at > 0 && heap[(at-1)/2] > x; at = (at - 1) / 2 {
		heap[at] = heap[(at-1)/2]
	}
	heap[at], *l = x, heap
}

func (l *levels) pop() {
	heap, last := *l, len(*l)-1
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		if heap[child+1] < heap[child] {
			child++
		}
		if heap[last] <= heap[child] {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at], *l = heap[last], heap[:last]
}
