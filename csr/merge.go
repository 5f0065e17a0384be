package csr

import (
	"fmt"
	"math"
)

// Merged returns the canonical form of m: rows sorted by column, and duplicate
// entries summed in their stored order. Stored zeros stay. It returns m itself if
// that is canonical already, and an error if a sum overflows.
func (m *Matrix) Merged() (*Matrix, error) {
	ordered, distinct := m.rowOrder()
	if !ordered {
		m = m.Transpose().Transpose()
		_, distinct = m.rowOrder()
	}
	if distinct {
		return m, nil
	}
	rows := m.Rows()
	ptr := make([]int32, len(m.ptr))
	col, val := make([]int32, 0, m.NNZ()), make([]float64, 0, m.NNZ())
	for i := range m.N() {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			if k == m.ptr[i] || m.col[k] != m.col[k-1] {
				col, val = append(col, m.col[k]), append(val, rows.Value(k))
				continue
			}
			sum := &val[len(val)-1]
			if *sum += rows.Value(k); math.IsInf(*sum, 0) {
				return nil, fmt.Errorf("csr: the entries in row %d, column %d add up to more than a float64 holds", i, m.col[k])
			}
		}
		ptr[i+1] = int32(len(col))
	}
	return &Matrix{ptr, col, val}, nil
}

// rowOrder reports whether every row is sorted by column and, if so, whether none repeats a column.
func (m *Matrix) rowOrder() (ordered, distinct bool) {
	distinct = true
	for i := range m.N() {
		last := int32(-1)
		for _, j := range m.col[m.ptr[i]:m.ptr[i+1]] {
			if j <= last {
				if j < last {
					return false, false
				}
				distinct = false
			}
			last = j
		}
	}
	return true, distinct
}
