package verify

import (
	"github.com/decycle-go/decycle/internal/pages"
)

// components labels the vertices so that two share a label exactly when each
// reaches the other, over the entries of all modes that count. It is Gabow's
// path-based search, on purpose not the algorithm that the solvers use.
func components(modes []*matrix, counts func(row int32, e entry) bool) []int32 {
	type cursor struct {
		vertex     int32
		mode, next int32
	}
	// A label is first 0, then the height of open once the vertex was put on it, and last the complement of its component.
	label := pages.Make[int32](len(modes[0].start))
	var (
		path   = pages.Make[cursor](len(label))[:0]
		open   = pages.Make[int32](len(label))[:0] // met, but in no component yet
		starts []int32                             // the heights at which a possible component starts on open
	)
	enter := func(v int32) {
		open = append(open, v)
		label[v] = int32(len(open))
		starts, path = append(starts, label[v]), append(path, cursor{vertex: v})
	}
	// advance follows the entries of a row, and reports whether it entered a vertex before their end.
	advance := func(at *cursor) bool {
		m := modes[at.mode]
		for place, end := m.start[at.vertex]+at.next, m.end[at.vertex]; place < end; place++ {
			at.next++
			switch other := m.others[place]; {
			case label[other] < 0 || !counts(at.vertex, m.entry(place)):
			case label[other] == 0:
				enter(other)
				return true
			default:
				for starts[len(starts)-1] > label[other] {
					starts = starts[:len(starts)-1]
				}
			}
		}
		return false
	}
	for root := range int32(len(label)) {
		if label[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			at := &path[len(path)-1]
			if advance(at) {
				continue
			}
			if at.mode, at.next = at.mode+1, 0; int(at.mode) < len(modes) {
				continue
			}
			path = path[:len(path)-1]
			if height := label[at.vertex]; starts[len(starts)-1] == height {
				for _, member := range open[height-1:] {
					label[member] = ^at.vertex
				}
				open, starts = open[:height-1], starts[:len(starts)-1]
			}
		}
	}
	for v := range label {
		label[v] = ^label[v]
	}
	return label
}

func everyEntry(int32, entry) bool    { return true }
func hasWeight(_ int32, e entry) bool { return e.weight > 0 }
func remains(_ int32, e entry) bool   { return e.kept > 0 }
