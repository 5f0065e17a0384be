package peel

// Placing a vertex of a large graph waits for three cache misses in a row: its
// span, its edges, and their targets' losses. Reading the same memory first for
// many vertices at once overlaps those waits, and halves the time at ten million edges.
const (
	lookAheadFrom  = 1 << 16 // vertices; fewer fit the cache
	lookAheadBy    = 32      // about the misses that a core keeps in flight
	lookAheadDepth = 4       // generations of vertices that drop below the bucket in turn
)

// lookAhead is scratch space for reads whose only purpose is to fill the cache.
type lookAhead struct {
	spans   [lookAheadBy]struct{ start, end int32 }
	targets [16 * lookAheadBy]int32
	sink    int32 // keeps the compiler from dropping the reads
}

// read reads what placing the vertices of one bucket will read. It changes nothing in b.
func (l *lookAhead) read(b *buckets, vertices []int32, level int32) {
	out, loss, sink := &b.outgoing, b.loss, int32(0)
	for depth := 0; depth < lookAheadDepth && len(vertices) > 0; depth++ {
		live := 0
		for _, v := range vertices {
			l.spans[live].start, l.spans[live].end = out.Start[v], out.End[v]
			if loss[v] == level {
				live++
			}
			if b.leaves[v] {
				sink++
			}
		}
		for _, span := range l.spans[:live] {
			if span.start < span.end {
				sink += out.Col[span.start] + out.Col[span.end-1]
			}
		}
		count := 0
		for _, span := range l.spans[:live] {
			count += copy(l.targets[count:], out.Col[span.start:span.end])
		}
		next := 0
		for _, i := range l.targets[:count] {
			l.targets[next] = i
			if loss[i] == level {
				next++
			}
		}
		vertices = l.targets[:min(next, lookAheadBy)]
	}
	l.sink = sink
}
