// Package scc finds the strongly connected components of a sparse matrix and
// keeps them up to date as its rows change.
//
// Row i holds the edges into vertex i. Values are ignored, so a stored 0 is an edge.
package scc

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// Partition holds the components of a matrix in Frobenius order: they are
// numbered from 0, sources first, so an entry (i, j) has Of(j) <= Of(i).
//
// The zero value has no vertices. Reset, Update and Support share buffers and
// need the partition to themselves; goroutines may share the other methods.
type Partition struct {
	of     []int32 // each vertex's component, or its search state during a run
	order  []int32
	bounds []int32 // component c is order[bounds[c]:bounds[c+1]]

	frames   []frame
	finished []int32 // searched vertices that wait for their component's root
	sets     bitset  // for placeGiant

	windows             []window
	inlets              inlets
	oldOrder, oldBounds []int32
	marked              []bool // by component; all false between calls
}

// Find returns the components of a, in time linear in its size.
func Find(a csr.Rows) *Partition {
	p := new(Partition)
	p.Reset(a)
	return p
}

// Reset recomputes the partition for a, which may be of any size. It stops
// allocating once its buffers have grown.
func (p *Partition) Reset(a csr.Rows) {
	left := p.start(a)
	for v := int32(0); left > 0; v++ {
		if p.of[v] == unseen {
			left = p.search(&a, v, left)
		}
	}
}

// FindTransposed is [Find] for the transpose of a, whose row i so holds the edges out of vertex i.
func FindTransposed(a csr.Rows) *Partition {
	p := new(Partition)
	// The components come sinks first. Starting from the end leaves unrelated vertices in rising order.
	for v, left := int32(a.N()-1), p.start(a); left > 0; v-- {
		if p.of[v] == unseen {
			left = p.search(&a, v, left)
		}
	}
	slices.Reverse(p.order)
	slices.Reverse(p.bounds)
	for c, bound := range p.bounds {
		p.bounds[c] = int32(a.N()) - bound
	}
	last := int32(p.Count() - 1)
	for v, c := range p.of {
		p.of[v] = last - c
	}
	return p
}

// start forgets all components, places a giant one if it can, and returns the number of vertices still unseen.
func (p *Partition) start(a csr.Rows) int32 {
	n := a.N()
	if cap(p.bounds) <= n {
		store := pages.Make[int32](4*n + 1)
		p.of, p.order, p.finished, p.bounds = store[:n:n], store[n:2*n:2*n], store[2*n:3*n:3*n], store[3*n:]
		p.frames = pages.Make[frame](n)
	}
	p.of, p.order, p.bounds = p.of[:n], p.order[:n], append(p.bounds[:0], 0)
	for v := range p.of {
		p.of[v] = unseen
	}
	p.inlets.size = 0
	return p.placeGiant(a)
}

// Count returns the number of components.
func (p *Partition) Count() int { return max(len(p.bounds)-1, 0) }

// Of returns the component of vertex v.
func (p *Partition) Of(v int32) int32 { return p.of[v] }

// Members returns the vertices of component c as a part of [Partition.Order].
func (p *Partition) Members(c int32) []int32 {
	return p.order[p.bounds[c]:p.bounds[c+1]:p.bounds[c+1]]
}

// Order returns all vertices, component by component.
// The slice is the partition's own: the next Reset or Update overwrites it.
func (p *Partition) Order() []int32 { return p.order }

// Cyclic reports whether component c of a holds a cycle: it has several vertices, or a loop.
func (p *Partition) Cyclic(a csr.Rows, c int32) bool {
	members := p.Members(c)
	return len(members) > 1 || slices.Contains(a.Row(members[0]), members[0])
}

// Support returns the vertices that component c of a reaches, in Frobenius
// order and so starting with its own. It overwrites buf, which may be nil.
func (p *Partition) Support(a csr.Rows, c int32, buf []int32) []int32 {
	reached := p.marks()
	reached[c] = true
	buf = append(buf[:0], p.Members(c)...)
	for d := c + 1; int(d) < len(reached); d++ {
		if p.enteredFrom(a, d, reached) {
			reached[d] = true
			buf = append(buf, p.Members(d)...)
		}
	}
	clear(reached[c:])
	return buf
}

func (p *Partition) enteredFrom(a csr.Rows, c int32, sources []bool) bool {
	for _, i := range p.Members(c) {
		for _, j := range a.Col[a.Start[i]:a.End[i]] {
			if sources[p.of[j]] {
				return true
			}
		}
	}
	return false
}

// marks returns a false flag for each component. The caller clears those that it sets.
func (p *Partition) marks() []bool {
	if len(p.marked) < len(p.of) {
		p.marked = make([]bool, len(p.of))
	}
	return p.marked[:p.Count()]
}

// Regroup returns, in new storage, the given order of all vertices sorted stably
// by component. Edges within a component point as they did, and all others forward.
func (p *Partition) Regroup(order []int32) []int32 {
	next := slices.Clone(p.bounds)
	grouped := pages.Make[int32](len(order))
	// Reading all components first lets those cache misses overlap, which the counters would keep apart.
	var components [256]int32
	for stretch := range slices.Chunk(order, len(components)) {
		for k, v := range stretch {
			components[k] = p.of[v]
		}
		for k, c := range components[:len(stretch)] {
			grouped[next[c]] = stretch[k]
			next[c]++
		}
	}
	return grouped
}
