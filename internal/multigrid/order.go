package multigrid

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// ordering lists the rows against the order of a breadth-first search from the largest entry. A path of any length then lies in one
// triangle, so one sweep carries a value all along it. Where entries fall away from the largest, it carries them by the shortest way.
type ordering struct {
	vertex []int32 // at each place
	place  []int32 // of each vertex
}

// search needs an irreducible matrix.
func (o *ordering) search(a *csr.Rows, root int32) {
	place, vertex := buffer.Filled(o.place, a.N(), none), buffer.Resize(o.vertex, a.N())
	last := int32(a.N() - 1)
	place[root], vertex[last] = last, root
	for at := last; last > 0; at-- {
		for _, j := range a.Col[a.Start[vertex[at]]:a.End[vertex[at]]] {
			if place[j] == none {
				last--
				place[j], vertex[last] = last, j
			}
		}
	}
	o.place, o.vertex = place, vertex
}
