package decycle

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/csr"
)

// mergedMatrix returns the matrix with sorted rows and one entry for parallel edges. With
// wholeDiagonal, it stores a 0 for each loop that is missing. It is symmetric if the run is undirected.
func (r *run) mergedMatrix(side Side, wholeDiagonal bool) (*csr.Matrix, error) {
	g, weights := r.graph(), r.weights()
	row, col := g.oriented(side)
	if wholeDiagonal {
		row, col, weights = slices.Clip(row), slices.Clip(col), g.copyWeights()
		for v := range int32(g.Vertices()) {
			row, col, weights = append(row, v), append(col, v), append(weights, 0)
		}
	}
	a, err := r.assembleSorted(row, col, weights)
	if err != nil {
		return nil, err
	}
	if a, err = a.Merged(); err != nil || !r.options.Undirected {
		return a, err
	}
	return g.bothWays(a, side)
}

// bothWays returns the symmetric matrix in which each entry of a also has its mirror image.
func (g *Graph) bothWays(a *csr.Matrix, side Side) (*csr.Matrix, error) {
	own, mirror := a.Rows(), a.Transpose().Rows()
	ptr, col := make([]int32, 1, a.N()+1), make([]int32, 0, a.NNZ())
	var val []float64
	add := func(rows *csr.Rows, k int32) {
		col = append(col, rows.Col[k])
		if rows.Val != nil {
			val = append(val, rows.Val[k])
		}
	}
	for i := range a.N() {
		k, m := own.Start[i], mirror.Start[i]
		for k < own.End[i] || m < mirror.End[i] {
			switch {
			case m == mirror.End[i] || k < own.End[i] && own.Col[k] < mirror.Col[m]:
				add(&own, k)
				k++
			case k == own.End[i] || mirror.Col[m] < own.Col[k]:
				add(&mirror, m)
				m++
			case own.Value(k) == mirror.Value(m):
				add(&own, k)
				k, m = k+1, m+1
			default:
				from, to := g.names[i], g.names[own.Col[k]]
				if side == In {
					from, to = to, from
				}
				return nil, fmt.Errorf("the matrix is not symmetric, so it cannot be undirected: %q -> %q weighs %v, but %q -> %q weighs %v",
					from, to, own.Value(k), to, from, mirror.Value(m))
			}
		}
		if len(col) > csr.MaxSize {
			return nil, fmt.Errorf("in both directions the graph has more than %d edges", csr.MaxSize)
		}
		ptr = append(ptr, int32(len(col)))
	}
	return csr.New(ptr, col, val)
}

// pinBothWays pins the mirror image of each pinned entry of a symmetric matrix.
func pinBothWays(a csr.Rows, pinned []bool) {
	for i := int32(0); pinned != nil && int(i) < a.N(); i++ {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if j := a.Col[k]; pinned[k] {
				offset, _ := slices.BinarySearch(a.Row(j), i)
				pinned[a.Start[j]+int32(offset)] = true
			}
		}
	}
}

// listedDirection returns a test that picks one direction of each undirected edge: the one
// that the input lists, or if it lists both, the one that starts at the earlier vertex.
func (g *Graph) listedDirection() func(from, to int32) bool {
	pair := func(from, to int32) int64 { return int64(from)<<32 | int64(to) }
	var rising []int64
	for k, from := range g.from {
		if from < g.to[k] {
			rising = append(rising, pair(from, g.to[k]))
		}
	}
	slices.Sort(rising)
	return func(from, to int32) bool {
		_, listedRising := slices.BinarySearch(rising, pair(min(from, to), max(from, to)))
		return from == to || listedRising == (from < to)
	}
}

// withMirrorImages returns the changes to undirected edges in both directions, by row and then column.
func withMirrorImages(changes []Change) []Change {
	both := slices.Clone(changes)
	for _, c := range changes {
		if c.From != c.To {
			both = append(both, Change{c.To, c.From, c.Before, c.After})
		}
	}
	slices.SortFunc(both, func(c, d Change) int { return cmp.Or(cmp.Compare(c.From, d.From), cmp.Compare(c.To, d.To)) })
	return both
}
