package csr

import (
	"cmp"
	"fmt"

	"github.com/decycle-go/decycle/internal/assemble"
)

// FromEntries returns the n×n matrix with val[k] at (row[k], col[k]). It copies
// its input and keeps the entries of each row in the order given.
func FromEntries(n int, row, col []int32, val []float64) (*Matrix, error) {
	if len(row) != len(col) {
		return nil, fmt.Errorf("csr: %d row indices for %d column indices", len(row), len(col))
	}
	if err := checkSizes(n, len(col), val); err != nil {
		return nil, err
	}
	if err := cmp.Or(checkIndices("row", row, n), checkIndices("column", col, n)); err != nil {
		return nil, err
	}
	m := assemble.FromEntries(assemble.Serial{}, n, row, col, val)
	return &Matrix{m.Ptr, m.Col, m.Val}, nil
}

// Transpose returns the transposed matrix in new storage, each row sorted by column.
func (m *Matrix) Transpose() *Matrix {
	t := assemble.Transpose(assemble.Serial{}, m.Rows().End, m.col, m.val)
	return &Matrix{t.Ptr, t.Col, t.Val}
}
