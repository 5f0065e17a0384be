package perron

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// levels is storage for a breadth-first search.
type levels struct {
	seen  []bool
	queue []int32
}

// measure searches from each vertex not yet seen, and returns the most levels of a search and the most vertices in a level.
// It stops beyond the given depth.
func (l *levels) measure(a csr.Rows, deepest int) (depth, width int) {
	n := a.N()
	l.seen, l.queue = buffer.Filled(l.seen, n, false), buffer.Resize(l.queue, n)[:0]
	for first := range int32(n) {
		if l.seen[first] {
			continue
		}
		at := len(l.queue)
		l.seen[first], l.queue = true, append(l.queue, first)
		for level := 1; at < len(l.queue); level++ {
			if depth, width = max(depth, level), max(width, len(l.queue)-at); depth > deepest {
				return depth, width
			}
			for end := len(l.queue); at < end; at++ {
				for _, j := range a.Row(l.queue[at]) {
					if len(l.queue) == n {
						break
					}
					if !l.seen[j] {
						l.seen[j], l.queue = true, append(l.queue, j)
					}
				}
			}
		}
	}
	return depth, width
}
