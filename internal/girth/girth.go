// Package girth finds a shortest cycle in a strongly connected component.
//
// It searches breadth first from one vertex after another, never as deep as the best
// cycle so far. Each root is then removed, with whatever that leaves on no cycle.
package girth

import (
	"context"
	"slices"

	"github.com/decycle-go/decycle/csr"
)

// Finder holds a graph and the space to search it.
type Finder struct {
	rows   [2]csr.Rows // the edges into each vertex, and out of it
	degree [2][]int32  // counting only live neighbours
	live   []bool
	parent []int32 // in the search under way, and otherwise unreached
	queue  []int32
}

const unreached = -1

// NewFinder takes the edges into each vertex, and the edges out of it.
func NewFinder(in, out csr.Rows) *Finder {
	n := in.N()
	return &Finder{
		rows: [2]csr.Rows{in, out}, degree: [2][]int32{make([]int32, n), make([]int32, n)},
		live: make([]bool, n), parent: slices.Repeat([]int32{unreached}, n),
	}
}

// Shortest returns a cycle of the fewest edges among the vertices of a component, from its least vertex on.
func (f *Finder) Shortest(ctx context.Context, component []int32) ([]int32, error) {
	if i := slices.IndexFunc(component, func(v int32) bool { return slices.Contains(f.rows[1].Row(v), v) }); i >= 0 {
		return []int32{component[i]}, nil
	}
	f.enter(component)
	// Roots that lie side by side cut a mesh open far sooner than scattered ones.
	f.search(component[0], len(component), unreached)
	var best []int32
	limit := len(component)
	for _, root := range slices.Clone(f.queue) {
		if f.live[root] && limit > 1 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if cycle := f.search(root, limit, root); cycle != nil {
				best, limit = cycle, len(cycle)-1
			}
			f.remove(root)
		}
	}
	for _, v := range component {
		f.live[v] = false
	}
	first := slices.Index(best, slices.Min(best))
	return slices.Concat(best[first:], best[:first]), nil
}

func (f *Finder) enter(component []int32) {
	for _, v := range component {
		f.live[v] = true
	}
	for side, rows := range f.rows {
		for _, v := range component {
			for _, u := range rows.Row(v) {
				if f.live[u] {
					f.degree[side][v]++
				}
			}
		}
	}
}

// search returns a shortest path of at most limit vertices, from the root to a vertex
// with an edge to the goal, or nil. It leaves the vertices that it reached in the queue.
func (f *Finder) search(root int32, limit int, goal int32) (path []int32) {
	f.queue, f.parent[root] = append(f.queue[:0], root), root
	for head, length, layerEnd := 0, 1, 1; head < len(f.queue) && path == nil; head++ {
		if head == layerEnd {
			length, layerEnd = length+1, len(f.queue)
		}
		v := f.queue[head]
		for _, u := range f.rows[1].Row(v) {
			if u == goal {
				path = f.pathTo(v)
				break
			}
			if length < limit && f.live[u] && f.parent[u] == unreached {
				f.queue, f.parent[u] = append(f.queue, u), v
			}
		}
	}
	for _, v := range f.queue {
		f.parent[v] = unreached
	}
	return path
}

func (f *Finder) pathTo(v int32) []int32 {
	path := []int32{v}
	for ; f.parent[v] != v; v = f.parent[v] {
		path = append(path, f.parent[v])
	}
	slices.Reverse(path)
	return path
}

// remove takes out a vertex, and then each that has no live edge in or none out.
func (f *Finder) remove(v int32) {
	f.queue, f.live[v] = append(f.queue[:0], v), false
	for head := 0; head < len(f.queue); head++ {
		for side, rows := range f.rows {
			degree := f.degree[1-side]
			for _, u := range rows.Row(f.queue[head]) {
				if !f.live[u] {
					continue
				}
				if degree[u]--; degree[u] == 0 {
					f.queue, f.live[u] = append(f.queue, u), false
				}
			}
		}
	}
}
