package digraph

import "github.com/decycle-go/decycle/internal/pages"

// Sorter turns points on a line into an order. It keeps its buffers between calls.
type Sorter struct{ keys []uint64 }

// SortByPoint writes the vertices from left to right, by radix sort.
func SortByPoint[Point int32 | uint32](s *Sorter, points []Point, order []int32) {
	if len(s.keys) != 2*len(points) {
		s.keys = pages.Make[uint64](2 * len(points))
	}
	keys, spare := s.keys[:len(points)], s.keys[len(points):]
	var counts [4][256]int32
	var sign uint32
	if ^Point(0) < 0 {
		sign = 1 << 31
	}
	for v, point := range points {
		p := uint32(point) ^ sign
		keys[v] = uint64(p)<<32 | uint64(v)
		for d := range counts {
			counts[d][uint8(p>>(8*d))]++
		}
	}
	for d := range counts {
		next, sum := &counts[d], int32(0)
		for b, count := range next {
			next[b], sum = sum, sum+count
		}
		for _, key := range keys {
			b := uint8(key >> (32 + 8*d))
			spare[next[b]] = key
			next[b]++
		}
		keys, spare = spare, keys
	}
	for p, key := range keys {
		order[p] = int32(uint32(key))
	}
}
