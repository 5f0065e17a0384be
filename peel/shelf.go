package peel

import (
	"github.com/decycle-go/decycle/internal/heap"
	"github.com/decycle-go/decycle/internal/pages"
)

// shelf is a priority queue of vertices by whole losses. A vertex whose loss
// falls is filed again rather than moved, which touches no other vertex's
// memory; the entry left behind is dropped when it surfaces.
type shelf[Count count] struct {
	loss    []Count  // the present loss of each vertex
	buckets []bucket // by loss
	// filled holds as keys the losses whose buckets have entries. Scanning for
	// the next of those instead would be quadratic beside a vertex of huge degree.
	filled heap.Heap[int32]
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
		s.filled.Push(int32(loss), none)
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
		b.vertices = pages.Make[int32](2*live + 8)[:live]
		copy(b.vertices, old)
		pages.Release(old)
	}
}

// least returns the vertex filed first among those that lose least, or none.
func (s *shelf[Count]) least() int32 {
	for len(s.filled) > 0 {
		loss := Count(s.filled[0].Key)
		b := &s.buckets[loss]
		for ; b.head < len(b.vertices); b.head++ {
			if v := b.vertices[b.head]; s.loss[v] == loss {
				return v
			}
		}
		*b = bucket{vertices: b.vertices[:0]}
		s.filled.Pop()
	}
	return none
}

// upcoming returns, once each, up to count entries that follow the vertex least has just returned.
func (s *shelf[Count]) upcoming(count int) []int32 {
	b := &s.buckets[s.filled[0].Key]
	if b.head < b.warm || len(b.vertices)-b.head < count {
		return nil
	}
	b.warm = b.head + count
	return b.vertices[b.head:b.warm]
}
