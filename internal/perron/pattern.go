package perron

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// The updates of a factorisation are listed, at 12 bytes each, if there are at most so many for each entry.
const updatesPerEntry = 4

// pattern is where the entries of the factors lie. Pivots that do not depend on
// each other form a level, which is worked in a few flat loops rather than row by row.
type pattern struct {
	pivots
	levels   []int32 // level l is order[levels[l]:levels[l+1]]
	position []int32 // of each vertex in the order

	// An entry is its row, its slot among the values, and its column. Rows are
	// stored as a solve visits them: the lower in order, the upper in reverse.
	lower, upper       []wide.Term
	lowerPtr, upperPtr []int32
	slots              int

	listed    bool
	slotOf    []int32     // for each entry of the matrix
	updates   []wide.Term // on slots
	updatesOf []int32     // where each level's start
	scratch   []int32
}

func (p *pattern) lowerRows(first, end int32) []wide.Term {
	return p.lower[p.lowerPtr[first]:p.lowerPtr[end]]
}

func (p *pattern) upperRows(first, end int32) []wide.Term {
	return p.upper[p.upperPtr[end]:p.upperPtr[first]]
}

func (p *pattern) upperRow(v int32) []wide.Term { return p.upperRows(p.position[v], p.position[v]+1) }

// layOut follows choose.
func (p *pattern) layOut(off csr.Rows) {
	p.sortByLevel()
	p.placeEntries()
	if p.listed = p.flops <= min(updatesPerEntry*p.fill, maxFill); p.listed {
		p.listUpdates(off)
	}
}

// sortByLevel moves each pivot as early as those in its row and column allow, which changes no fill.
func (p *pattern) sortByLevel() {
	n := len(p.order)
	p.scratch, p.position = buffer.Filled(p.scratch, n, 0), buffer.Resize(p.position, n)
	level := p.scratch
	for _, v := range p.order {
		next := level[v] + 1
		for _, j := range p.rows[v] {
			level[j] = max(level[j], next)
		}
		for _, i := range p.columns[v] {
			level[i] = max(level[i], next)
		}
	}
	count := int(slices.Max(level)) + 1
	bounds := buffer.Filled(p.levels, count+2, 0)
	for _, l := range level {
		bounds[l+2]++
	}
	for l := range count {
		bounds[l+2] += bounds[l+1]
	}
	for v, l := range level {
		p.order[bounds[l+1]], p.position[v] = int32(v), bounds[l+1]
		bounds[l+1]++
	}
	p.levels = bounds[:count+1]
}

func (p *pattern) placeEntries() {
	n := int32(len(p.order))
	ptr := buffer.Filled(p.lowerPtr, int(n)+2, 0)
	for _, column := range p.columns {
		for _, i := range column {
			ptr[p.position[i]+2]++
		}
	}
	for step := range n {
		ptr[step+2] += ptr[step+1]
	}
	p.lowerPtr, p.lower = ptr, buffer.Resize(p.lower, int(ptr[n+1]))
	for _, v := range p.order {
		for _, i := range p.columns[v] {
			next := &ptr[p.position[i]+1]
			p.lower[*next] = wide.Term{To: i, A: n + *next, B: v}
			*next++
		}
	}
	firstSlot := n + int32(len(p.lower))
	p.upperPtr, p.upper = buffer.Resize(p.upperPtr, int(n)+1), buffer.Resize(p.upper, int(p.fill)-len(p.lower))
	at := int32(0)
	p.upperPtr[n] = 0
	for step, v := range slices.Backward(p.order) {
		for _, j := range p.rows[v] {
			p.upper[at] = wide.Term{To: v, A: firstSlot + at, B: j}
			at++
		}
		p.upperPtr[step] = at
	}
	p.slots = int(firstSlot + at)
}

func (p *pattern) listUpdates(off csr.Rows) {
	p.slotOf = buffer.Resize(p.slotOf, len(off.Col))
	p.updatesOf = append(p.updatesOf[:0], 0)
	updates := buffer.Resize(p.updates, int(p.flops))[:0]
	slotIn := p.scratch // of each column, in the row in hand
	for l := range len(p.levels) - 1 {
		for step := p.levels[l]; step < p.levels[l+1]; step++ {
			i, lower := p.order[step], p.lowerRows(step, step+1)
			slotIn[i] = i
			for _, t := range lower {
				slotIn[t.B] = t.A
			}
			for _, t := range p.upperRows(step, step+1) {
				slotIn[t.B] = t.A
			}
			for k := off.Start[i]; k < off.End[i]; k++ {
				p.slotOf[k] = slotIn[off.Col[k]]
			}
			for _, t := range lower {
				for _, u := range p.upperRow(t.B) {
					updates = append(updates, wide.Term{To: slotIn[u.B], A: t.A, B: u.A})
				}
			}
		}
		p.updatesOf = append(p.updatesOf, int32(len(updates)))
	}
	p.updates = updates
}
