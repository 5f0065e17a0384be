package verify

import "slices"

// components labels the vertices so that two share a label exactly when each
// reaches the other, over the entries of all modes that count. It is Gabow's
// path-based search, on purpose not the algorithm that the solvers use.
func components(modes []matrix, counts func(entry) bool) []int32 {
	type cursor struct {
		vertex     int32
		mode, next int
	}
	const unlabelled = -1
	label := slices.Repeat([]int32{unlabelled}, len(modes[0]))
	height := make([]int, len(label)) // of open, once the vertex was put on it; 0 before
	var (
		path   []cursor
		open   []int32 // met but not labelled
		starts []int   // the heights at which a possible component starts on open
	)
	enter := func(v int32) {
		open = append(open, v)
		height[v] = len(open)
		starts, path = append(starts, len(open)), append(path, cursor{vertex: v})
	}
	for root := range int32(len(label)) {
		if height[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			at := &path[len(path)-1]
			v := at.vertex
			switch {
			case at.mode == len(modes):
				path = path[:len(path)-1]
				if starts[len(starts)-1] == height[v] {
					for _, member := range open[height[v]-1:] {
						label[member] = v
					}
					open, starts = open[:height[v]-1], starts[:len(starts)-1]
				}
			case at.next == len(modes[at.mode][v]):
				at.mode, at.next = at.mode+1, 0
			default:
				e := modes[at.mode][v][at.next]
				at.next++
				if !counts(e) || label[e.other] != unlabelled {
					continue
				}
				if height[e.other] == 0 {
					enter(e.other)
				}
				for starts[len(starts)-1] > height[e.other] {
					starts = starts[:len(starts)-1]
				}
			}
		}
	}
	return label
}

func everyEntry(entry) bool  { return true }
func hasWeight(e entry) bool { return e.weight > 0 }
func remains(e entry) bool   { return e.kept > 0 }
