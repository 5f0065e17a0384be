package perron

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/tuning"
)

// levels is storage for a breadth-first search.
type levels struct {
	seen  []bool
	queue []int32
}

// Shape is what a breadth-first search tells of a graph, at the cost of a pass or two.
type Shape struct {
	// Depth is the most levels in a search.
	Depth int
	// Bulk hints at the multiplications for each entry that factors would take. A level separates the graph,
	// and would end up as a dense matrix. A very wide one shows an expander, without the cost of ordering it.
	Bulk float64

	entries int32
}

// Worth returns the multiplications for each entry that factors may take in place of iteration, which takes the longer the deeper the graph is.
func (s Shape) Worth() float64 {
	const shallow = 7
	return float64(tuning.WorkPerLevel * max(1, s.Depth-shallow))
}

// factorLimit returns the multiplications for each entry that factors may take in place of a
// turn of so many passes, and whether the bulk makes it worth ordering for them.
func (s Shape) factorLimit(turn int) (limit float64, worth bool) {
	most := float64(turn) * tuning.WorkPerPass
	limit = min(most, s.Worth()*float64(turn)/tuning.FirstTurn)
	// The bulk often says far too much, and a small block is ordered in no time.
	const overstated, small = 4, 10_000
	return min(limit, tuning.DearestFactors), s.Bulk <= most && (s.Bulk <= overstated*limit || s.entries <= small)
}

// Measure returns the shape of a pattern.
func (n *Inverse) Measure(a csr.Rows) Shape {
	depth, width := n.levels.measure(a)
	return Shape{depth, math.Pow(float64(width), 3) / float64(a.End[a.N()-1]), a.End[a.N()-1]}
}

// measure searches from each vertex not yet seen, and returns the most levels of a search and the most vertices in a level.
func (l *levels) measure(a csr.Rows) (depth, width int) {
	n := a.N()
	l.seen, l.queue = buffer.Filled(l.seen, n, false), buffer.Resize(l.queue, n)[:0]
	for first := range int32(n) {
		if l.seen[first] {
			continue
		}
		at := len(l.queue)
		l.seen[first], l.queue = true, append(l.queue, first)
		for level := 1; at < len(l.queue); level++ {
			depth, width = max(depth, level), max(width, len(l.queue)-at)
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
