package bisect

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// canonical returns a with sorted rows, no repeats and explicit values, and with a full diagonal if asked.
func canonical(a *csr.Matrix, fullDiagonal bool) (*csr.Matrix, error) {
	a, err := a.Merged()
	if err != nil {
		return nil, err
	}
	rows := a.Rows()
	if rows.Val != nil && !fullDiagonal {
		return a, nil
	}
	if !fullDiagonal {
		return submatrix.WithValues(rows, buffer.Filled([]float64(nil), a.NNZ(), 1))
	}
	room := a.NNZ() + a.N()
	ptr, col, val := make([]int32, a.N()+1), make([]int32, 0, room), make([]float64, 0, room)
	for i := range int32(a.N()) {
		diagonal, stored := diagonalEntry(rows, i)
		for k := rows.Start[i]; k <= rows.End[i]; k++ {
			if k == diagonal && !stored {
				col, val = append(col, i), append(val, 0)
			}
			if k < rows.End[i] {
				col, val = append(col, rows.Col[k]), append(val, rows.Value(k))
			}
		}
		ptr[i+1] = int32(len(col))
	}
	return csr.New(ptr, col, val)
}

// diagonalEntry returns where entry (i, i) is, or would be, in sorted rows.
func diagonalEntry(a csr.Rows, i int32) (k int32, stored bool) {
	offset, stored := slices.BinarySearch(a.Row(i), i)
	return a.Start[i] + int32(offset), stored
}

// pinsOf returns the pins of a for its canonical form, or nil if there are none.
func pinsOf(a csr.Rows, pinned []bool, canonical csr.Rows) []bool {
	if !slices.Contains(pinned, true) {
		return nil
	}
	pins := make([]bool, len(canonical.Col))
	for i := range int32(a.N()) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if offset, stored := slices.BinarySearch(canonical.Row(i), a.Col[k]); stored && pinned[k] {
				pins[canonical.Start[i]+int32(offset)] = true
			}
		}
	}
	return pins
}
