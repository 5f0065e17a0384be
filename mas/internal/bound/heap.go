package bound

// heap is a binary min-heap. The one in container/heap allocates for each entry.
type heap []entry

type entry struct {
	key    float32
	vertex int32
}

func (h *heap) push(e entry) {
	*h = append(*h, e)
	h.rise(len(*h)-1, e)
}

func (h *heap) rise(k int, e entry) {
	s := *h
	for ; k > 0 && s[(k-1)/2].key > e.key; k = (k - 1) / 2 {
		s[k] = s[(k-1)/2]
	}
	s[k] = e
}

// pop sinks the hole to the bottom and lets the last entry rise from there, which needs no unpredictable branch on the way down.
func (h *heap) pop() entry {
	s := *h
	top, last := s[0], len(s)-1
	k := 0
	for child := 1; child < last; child = 2*k + 1 {
		right := 0
		if s[child+1].key < s[child].key {
			right = 1
		}
		s[k], k = s[child+right], child+right
	}
	h.rise(k, s[last])
	*h = s[:last]
	return top
}
