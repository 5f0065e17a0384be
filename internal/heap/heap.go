// Package heap is a priority queue that does not allocate for each entry, as container/heap does.
package heap

// Heap is a binary min-heap of vertices.
type Heap[K int32 | float32] []Entry[K]

// Entry is a vertex with its key.
type Entry[K int32 | float32] struct {
	Key    K
	Vertex int32
}

// Push adds a vertex.
func (h *Heap[K]) Push(key K, vertex int32) {
	*h = append(*h, Entry[K]{})
	h.rise(len(*h)-1, Entry[K]{key, vertex})
}

func (h *Heap[K]) rise(k int, e Entry[K]) {
	s := *h
	for ; k > 0 && s[(k-1)/2].Key > e.Key; k = (k - 1) / 2 {
		s[k] = s[(k-1)/2]
	}
	s[k] = e
}

// Pop removes the least entry. It sinks the hole to the bottom and lets the last entry rise from there, which needs no unpredictable branch on the way down.
func (h *Heap[K]) Pop() Entry[K] {
	s := *h
	top, last := s[0], len(s)-1
	k := 0
	for child := 1; child < last; child = 2*k + 1 {
		right := 0
		if s[child+1].Key < s[child].Key {
			right = 1
		}
		s[k], k = s[child+right], child+right
	}
	h.rise(k, s[last])
	*h = s[:last]
	return top
}
