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
// points against the order, those between its ends that have a path to it or to
// a giant component, which itself is spared. The others cost a few stores a vertex.
func (p *Partition) Update(a csr.Rows, changed []int32) {
	if len(changed) == 0 {
		return
	}
	dirty := p.marks()
	windows := p.findWindows(a, changed, dirty)
	if p.inlets.size > 0 && dirty[p.of[p.inlets.member]] {
		p.inlets.size = 0
	}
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
			for _, j := range a.Col[a.Start[i]:a.End[i]] {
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
		if members := p.oldMembers(c); !dirty[c] && len(members) > len(p.of)/2 {
			left = p.bypass(&a, members, left)
		}
	}
	for c := w.first; c <= w.last; c++ {
		members := p.oldMembers(c)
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
				left = p.search(&a, v, left)
			}
		}
	}
}

func (p *Partition) oldMembers(c int32) []int32 { return p.oldOrder[p.oldBounds[c]:p.oldBounds[c+1]] }

// inlets lists the edges into the component that holds most vertices, for as long as its rows do not change.
type inlets struct {
	member  int32
	size    int // of the component; 0 when the list is stale
	sources []int32
}

// bypass places an unchanged component that holds most vertices right after its
// sources, so that no search has to pass through it unless it is on a new cycle.
func (p *Partition) bypass(a *csr.Rows, members []int32, left int32) int32 {
	if in := &p.inlets; in.size != len(members) {
		in.member, in.size, in.sources = members[0], len(members), in.sources[:0]
		for _, i := range members {
			p.of[i] = firstVisit
		}
		for _, i := range members {
			for _, j := range a.Col[a.Start[i]:a.End[i]] {
				if p.of[j] != firstVisit {
					in.sources = append(in.sources, j)
				}
			}
		}
		for _, i := range members {
			p.of[i] = unseen
		}
	}
	for _, j := range p.inlets.sources {
		if p.of[j] == unseen {
			left = p.search(a, j, left)
		}
	}
	if p.of[members[0]] != unseen {
		return left
	}
	p.appendComponent(members)
	return left - int32(len(members))
}
