// Package submatrix copies parts of a sparse matrix.
package submatrix

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
)

// WithoutZeros returns a less its stored zeros. It shares storage when there are none.
func WithoutZeros(a csr.Rows) csr.Rows {
	if !slices.Contains(a.Val, 0) {
		return a
	}
	n := a.N()
	ptr, col, val := make([]int32, n+1), make([]int32, 0, len(a.Col)), make([]float64, 0, len(a.Col))
	for i := range n {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if a.Val[k] != 0 {
				col, val = append(col, a.Col[k]), append(val, a.Val[k])
			}
		}
		ptr[i+1] = int32(len(col))
	}
	return csr.Rows{Start: ptr[:n], End: ptr[1:], Col: col, Val: val}
}

// WithValues returns the matrix with the pattern of a, whose rows have no gaps between them, and the given values.
func WithValues(a csr.Rows, val []float64) (*csr.Matrix, error) {
	return csr.New(append([]int32{0}, a.End...), a.Col, val)
}
