package lu

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// The sides of a pivot: the rest of its column, and the rest of its row.
const lower, upper = 0, 1

// folds eliminates the vertices that have one entry in their row or in their column. Their other entries just
// move to that one neighbour, so nothing fills in. Most of a circuit goes this way, which S + Sᵀ would hide.
type folds struct {
	steps    []foldStep
	vertices []int32 // in the order of elimination
	// The core is what is left, numbered afresh. Its vertices and entries have these places in the whole.
	core        csr.Rows
	kept, entry []int32

	terms                             [2][]plainTerm
	inverse, values, diagonal, picked []float64
	x                                 []float64
}

// foldStep makes a term of the factors from an entry. Unless that is the pivot's one entry, it then multiplies it by that one.
type foldStep struct {
	pivot, other, entry, by int32
	side                    uint8
}

type plainTerm struct {
	pivot, other int32
	value        float64
}

// link is an entry on the move.
type link struct {
	ends  [2]int32 // its row and its column
	entry int32
}

func (f *folds) active() bool { return len(f.steps) > 0 }

// plan returns the core of a pattern.
func (f *folds) plan(a csr.Rows) csr.Rows {
	// Denser patterns have too few such vertices to repay the search, which stops when a round gains under a share.
	const mostPerRow, share = 3, 8
	n, size := a.N(), 0
	for i, start := range a.Start {
		size += int(a.End[i] - start)
	}
	if f.steps, f.vertices = f.steps[:0], f.vertices[:0]; size > mostPerRow*n {
		return a
	}
	f.steps, f.vertices = slices.Grow(f.steps, 2*size), slices.Grow(f.vertices, n)
	links, gone := make([]link, 0, size), make([]bool, n)
	for i := range int32(n) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			links = append(links, link{[2]int32{i, a.Col[k]}, k})
		}
	}
	for end, idle := 0, 0; idle < 2; end = 1 - end {
		before := len(f.vertices)
		if links, idle = f.fold(links, gone, end, (n-before)/share), idle+1; len(f.vertices) > before {
			idle = 0
		}
	}
	if !f.active() {
		return a
	}
	return f.gather(links, gone)
}

// fold eliminates the vertices that are at the given end of one link only, if there are more than a few.
// They form trees, and going out from the roots moves each other link just once.
func (f *folds) fold(links []link, gone []bool, end, few int) []link {
	n, far := len(gone), 1-end
	count, singles := make([]int32, n), 0
	for _, l := range links {
		if count[l.ends[end]]++; l.ends[end] == l.ends[far] {
			count[l.ends[end]]++
		}
	}
	for _, c := range count {
		if c == 1 {
			singles++
		}
	}
	if singles <= few {
		return links
	}
	// Lists of links by their far end, and for each vertex that is reached its root and its one link.
	first, next := buffer.Filled([]int32(nil), n, none), make([]int32, len(links))
	for k, l := range links {
		first[l.ends[far]], next[k] = int32(k), first[l.ends[far]]
	}
	root, only, queue := buffer.Filled([]int32(nil), n, none), make([]int32, n), make([]int32, 0, n)
	grow := func(r int32) {
		root[r], queue = r, append(queue[:0], r)
		for at := 0; at < len(queue); at++ {
			v := queue[at]
			if v != r {
				gone[v], f.vertices = true, append(f.vertices, v)
				f.steps = append(f.steps, foldStep{v, r, only[v], none, uint8(far)})
			}
			for k := first[v]; k != none; k = next[k] {
				l := &links[k]
				u := l.ends[end]
				if v != r {
					l.ends[far], f.steps = r, append(f.steps, foldStep{v, u, l.entry, only[v], uint8(end)})
				}
				if count[u] == 1 && root[u] == none {
					root[u], only[u], queue = r, l.entry, append(queue, u)
				}
			}
		}
	}
	for _, onRing := range []bool{false, true} {
		for v := range int32(n) {
			if root[v] == none && !gone[v] && (count[v] != 1 || onRing) {
				grow(v)
			}
		}
	}
	return slices.DeleteFunc(links, func(l link) bool { return gone[l.ends[end]] })
}

func (f *folds) gather(links []link, gone []bool) csr.Rows {
	number := make([]int32, len(gone))
	f.kept = f.kept[:0]
	for v, out := range gone {
		if !out {
			number[v], f.kept = int32(len(f.kept)), append(f.kept, int32(v))
		}
	}
	n := len(f.kept)
	end, col := make([]int32, n+2), buffer.Resize(f.core.Col, len(links))
	for _, l := range links {
		end[number[l.ends[0]]+2]++
	}
	for i := range n {
		end[i+2] += end[i+1]
	}
	f.entry = buffer.Resize(f.entry, len(links))
	for _, l := range links {
		at := &end[number[l.ends[0]]+1]
		col[*at], f.entry[*at] = number[l.ends[1]], l.entry
		*at++
	}
	f.core = csr.Rows{Start: end[:n], End: end[1 : n+1], Col: col}
	return f.core
}

// whole returns the number in the whole pattern of a vertex of the core.
func (f *folds) whole(v int32) int32 {
	if f.active() && v != none {
		return f.kept[v]
	}
	return v
}

// factor returns the numbers of the core, or a vertex whose pivot is not positive.
func (f *folds) factor(diagonal, values []float64) (_, _ []float64, failed int32) {
	if !f.active() {
		return diagonal, values, none
	}
	f.inverse, f.values = buffer.Resize(f.inverse, len(diagonal)), append(f.values[:0], values...)
	for _, v := range f.vertices {
		if f.inverse[v] = 1 / diagonal[v]; !(diagonal[v] > 0) {
			return nil, nil, v
		}
	}
	f.terms[lower], f.terms[upper] = slices.Grow(f.terms[lower][:0], len(f.steps)), slices.Grow(f.terms[upper][:0], len(f.steps))
	for _, s := range f.steps {
		value := f.values[s.entry] * f.inverse[s.pivot]
		if f.terms[s.side] = append(f.terms[s.side], plainTerm{s.pivot, s.other, value}); s.by != none {
			f.values[s.entry] = value * f.values[s.by]
		}
	}
	f.diagonal, f.picked = pick(f.diagonal, diagonal, f.kept), pick(f.picked, f.values, f.entry)
	return f.diagonal, f.picked, none
}

// solve solves for x, given the solver for the core.
func (f *folds) solve(x []float64, transposed bool, core func(x []float64, transposed bool)) {
	if !f.active() {
		core(x, transposed)
		return
	}
	forward, backward := f.terms[lower], f.terms[upper]
	if transposed {
		forward, backward = backward, forward
	}
	for _, t := range forward {
		x[t.other] += t.value * x[t.pivot]
	}
	f.x = pick(f.x, x, f.kept)
	core(f.x, transposed)
	for k, v := range f.kept {
		x[v] = f.x[k]
	}
	for _, v := range f.vertices {
		x[v] *= f.inverse[v]
	}
	for _, t := range slices.Backward(backward) {
		x[t.pivot] += t.value * x[t.other]
	}
}

func pick[T float64 | wide.Float](dst, src []T, places []int32) []T {
	dst = buffer.Resize(dst, len(places))
	for k, place := range places {
		dst[k] = src[place]
	}
	return dst
}
