package peel

import "github.com/decycle-go/decycle/internal/kernel"

// Placing a vertex of a large graph waits for three cache misses in a row: its
// span, its edges, and their targets' losses. Fetching the same memory first for
// many vertices at once overlaps those waits, and halves the time at ten million edges.
const (
	lookAheadFrom  = 1 << 16 // vertices; fewer fit the cache
	lookAheadBy    = 64      // about the misses that a core keeps in flight
	lookAheadDepth = 12      // generations of vertices that drop below the bucket in turn
	lookAheadEdges = 16 * lookAheadBy
)

// lookAhead is scratch space for reads whose only purpose is to fill the cache.
type lookAhead struct {
	vertices [lookAheadEdges]int32
	// edges holds the indices of the first and the last edge of each vertex.
	edges [2 * lookAheadBy]int32
}

// fetch asks for the memory that placing some vertices of one bucket will read. It changes no result.
func (b *buckets[Count]) fetch(upcoming []int32, level Count) {
	out, loss := &b.outgoing, b.loss
	vertices := append(b.ahead.vertices[:0], upcoming...)
	for depth := 0; depth < lookAheadDepth && len(vertices) > 0; depth++ {
		live := 0
		for _, v := range vertices {
			vertices[live] = v
			if loss[v] == level {
				live++
			}
		}
		edges := b.ahead.edges[:0]
		for _, v := range vertices[:min(live, lookAheadBy)] {
			edges = append(edges, out.Start[v], out.End[v]-1)
		}
		kernel.Prefetch(out.Col, edges)
		targets := 0
		for k := 0; k < len(edges); k += 2 {
			targets += copy(b.ahead.vertices[targets:], out.Col[edges[k]:edges[k+1]+1])
		}
		vertices = b.ahead.vertices[:targets]
		kernel.Prefetch(loss, vertices)
	}
}
