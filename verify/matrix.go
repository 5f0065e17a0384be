package verify

import (
	"cmp"
	"iter"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
)

// entry is an edge in the row of the vertex that pays for cutting it.
// With more than four fields it would not stay in registers, and checks would take half as long again.
type entry struct {
	position
	weight float64
	kept   float64 // what the result leaves of it
	pinned bool
}

type position struct {
	at    int32 // an entry's place in its matrix
	other int32 // its other end
}

// matrix has a row for each vertex, sorted by the other end and then by weight.
// It stores only what differs between entries, so a plain graph takes four bytes for each edge.
type matrix struct {
	start, end []int32 // of each row
	others     []int32
	weights    []float64 // nil if all are 1
	kept       []float64 // nil until an entry is reduced
	pinned     []bool    // nil until one is pinned
}

// newMatrix returns empty rows with room for so many entries each. It takes over the sizes.
func newMatrix(sizes []int32, weighted bool) *matrix {
	total := int32(0)
	for i, size := range sizes {
		sizes[i], total = total, total+size
	}
	m := &matrix{start: sizes, end: pages.Clone(sizes), others: pages.Make[int32](int(total))}
	if weighted {
		m.weights = pages.Make[float64](int(total))
	}
	return m
}

// add appends an entry to row i.
func (m *matrix) add(i, other int32, weight float64) {
	at := m.end[i]
	m.others[at], m.end[i] = other, at+1
	if m.weights != nil {
		m.weights[at] = weight
	}
}

// sortRows sorts each row. If merge is set, it leaves one entry for each other end, which needs stored weights.
func (m *matrix) sortRows(merge bool) {
	inParallel(len(m.start), func(first, end int) {
		var row []entry
		for i := int32(first); i < int32(end); i++ {
			if m.weights == nil {
				slices.Sort(m.others[m.start[i]:m.end[i]])
				continue
			}
			row = slices.AppendSeq(row[:0], m.row(i))
			// Adding in the order of the input rounds as any reader of the matrix would.
			slices.SortFunc(row, func(e, f entry) int {
				if e.other != f.other || merge {
					return cmp.Or(int(e.other-f.other), int(e.at-f.at))
				}
				return cmp.Compare(e.weight, f.weight)
			})
			m.end[i] = m.start[i]
			for k, e := range row {
				if merge && k > 0 && row[k-1].other == e.other {
					m.weights[m.end[i]-1] += e.weight
				} else {
					m.add(i, e.other, e.weight)
				}
			}
		}
	})
}

func (m *matrix) entry(at int32) entry {
	e := entry{position: position{at, m.others[at]}, weight: 1, kept: 1, pinned: m.pinned != nil && m.pinned[at]}
	if m.weights != nil {
		e.weight, e.kept = m.weights[at], m.weights[at]
	}
	if m.kept != nil {
		e.kept = m.kept[at]
	}
	return e
}

func (m *matrix) row(i int32) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for at := m.start[i]; at < m.end[i]; at++ {
			if !yield(m.entry(at)) {
				return
			}
		}
	}
}

// all yields each entry with its row.
func (m *matrix) all(yield func(i int, e entry) bool) {
	for i, start := range m.start {
		for at := start; at < m.end[i]; at++ {
			if !yield(i, m.entry(at)) {
				return
			}
		}
	}
}

// rowHas reports whether some entry of row i passes a test.
func (m *matrix) rowHas(i int32, test func(entry) bool) bool {
	for e := range m.row(i) {
		if test(e) {
			return true
		}
	}
	return false
}

// find returns the places of the entries of row i whose other end is j.
func (m *matrix) find(i, j int32) (first, end int32) {
	others := m.others[m.start[i]:m.end[i]]
	before, _ := slices.BinarySearch(others, j)
	through, _ := slices.BinarySearch(others, j+1)
	return m.start[i] + int32(before), m.start[i] + int32(through)
}

func (m *matrix) has(i, j int32) bool {
	first, end := m.find(i, j)
	return first < end
}

// only returns the entry of row i whose other end is j. There must be one.
func (m *matrix) only(i, j int32) entry {
	at, _ := m.find(i, j)
	return m.entry(at)
}

func (m *matrix) pin(at int32) {
	if m.pinned == nil {
		m.pinned = make([]bool, len(m.others))
	}
	m.pinned[at] = true
}

// reduce records what the result leaves of an entry.
func (m *matrix) reduce(at int32, kept float64) {
	if m.kept == nil {
		m.kept = pages.Clone(m.weights)
	}
	if m.kept == nil {
		m.kept = slices.Repeat([]float64{1}, len(m.others))
	}
	m.kept[at] = kept
}
