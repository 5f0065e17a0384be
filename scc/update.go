package scc

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/csr"
)

// window is a run of components, both ends included, that may split, merge or swap places.
type window struct{ first, last int32 }

// Update brings the partition up to date after the listed rows of a lost or
// gained entries. All other rows must hold the columns that they held at the
// last Reset or Update. Components may be renumbered.
//
// It searches only the components of the changed rows and, where a new edge
// points against the order, those between its ends that have a path to it.
// The others cost at most one store for each vertex.
func (p *Partition) Update(a csr.Rows, changed []int32) {
	if len(changed) == 0 {
		return
	}
	dirty := p.marks()
	windows := p.findWindows(a, changed, dirty)
	if cap(p.oldOrder) < len(p.of) {
		p.oldOrder, p.oldBounds = make([]int32, len(p.of)), make([]int32, len(p.of)+1)
	}
	count, done := int32(p.Count()), windows[0].first
	copy(p.oldBounds[done:], p.bounds[done:])
	p.bounds = p.bounds[:done+1]
	for _, w := range windows {
		p.carryOver(done, w.first)
		p.redo(a, w, dirty)
		done = w.last + 1
	}
	p.carryOver(done, count)
}

// findWindows marks the components of the changed rows as dirty, and returns
// disjoint windows, in order, that cover them and every edge that points backward.
func (p *Partition) findWindows(a csr.Rows, changed []int32, dirty []bool) []window {
	windows := p.windows[:0]
	for _, i := range changed {
		w := window{p.of[i], p.of[i]}
		if int(w.last) < len(dirty)-1 {
			for _, j := range a.Row(i) {
				w.last = max(w.last, p.of[j])
			}
		}
		if !dirty[w.first] || w.last > w.first {
			dirty[w.first] = true
			windows = append(windows, w)
		}
	}
	p.windows = windows
	slices.SortFunc(windows, func(x, y window) int { return cmp.Compare(x.first, y.first) })
	merged := windows[:1]
	for _, w := range windows[1:] {
		if open := &merged[len(merged)-1]; w.first <= open.last {
			open.last = max(open.last, w.last)
		} else {
			merged = append(merged, w)
		}
	}
	return merged
}

// carryOver appends the old components from first up to end, which keep their places in the order.
func (p *Partition) carryOver(first, end int32) {
	shift := int32(p.Count()) - first
	p.bounds = append(p.bounds, p.oldBounds[first+1:end+1]...)
	if shift != 0 {
		for _, v := range p.order[p.oldBounds[first]:p.oldBounds[end]] {
			p.of[v] += shift
		}
	}
}

// redo appends the components that the window now holds and clears its dirty marks.
func (p *Partition) redo(a csr.Rows, w window, dirty []bool) {
	from, to := p.oldBounds[w.first], p.oldBounds[w.last+1]
	copy(p.oldOrder[from:to], p.order[from:to])
	for _, v := range p.oldOrder[from:to] {
		p.of[v] = unseen
	}
	left := to - from
	for c := w.first; c <= w.last; c++ {
		members := p.oldOrder[p.oldBounds[c]:p.oldBounds[c+1]]
		if !dirty[c] {
			// All its edges come from components already placed, so it stands as it
			// is, unless a search from an earlier one has taken it in whole.
			if p.of[members[0]] == unseen {
				p.appendComponent(members)
				left -= int32(len(members))
			}
			continue
		}
		dirty[c] = false
		for _, v := range members {
			if p.of[v] == unseen {
				left = p.search(a, v, left)
			}
		}
	}
}
