package bisect

import (
	"fmt"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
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
	room := a.NNZ() + a.N()
	ptr, col, val := make([]int32, a.N()+1), make([]int32, 0, room), make([]float64, 0, room)
	for i := range int32(a.N()) {
		diagonal, stored := diagonalEntry(rows, i)
		for k := rows.Start[i]; k <= rows.End[i]; k++ {
			if k == diagonal && fullDiagonal && !stored {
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

// checkSpan refuses a Metzler matrix whose rows would leave the range of a float64 when scaled by their diagonals.
func checkSpan(a csr.Rows, target float64) error {
	const widest = 1e280
	least, most := math.Inf(1), math.Abs(target)
	if target != 0 {
		least = most
	}
	for _, value := range a.Val {
		if value != 0 {
			least, most = min(least, math.Abs(value)), max(most, math.Abs(value))
		}
	}
	if most/least > widest {
		return fmt.Errorf("the entries and the target range in size from %g to %g; for the spectral abscissa they must be within a factor of %g", least, most, widest)
	}
	return nil
}

// diagonalEntry returns where entry (i, i) is, or would be, in sorted rows.
func diagonalEntry(a csr.Rows, i int32) (k int32, stored bool) {
	offset, stored := slices.BinarySearch(a.Row(i), i)
	return a.Start[i] + int32(offset), stored
}

// withValues returns the matrix with the pattern of a, whose rows have no gaps between them.
func withValues(a csr.Rows, val []float64) (*csr.Matrix, error) {
	return csr.New(append([]int32{0}, a.End...), a.Col, val)
}

// splitRow returns the diagonal entry of row i and the sum of the others.
func splitRow(a csr.Rows, i int32) (diagonal, others float64) {
	for k := a.Start[i]; k < a.End[i]; k++ {
		if a.Col[k] == i {
			diagonal = a.Val[k]
		} else {
			others += a.Val[k]
		}
	}
	return diagonal, others
}

// withoutDiagonal returns the positive entries of a off its diagonal, and the diagonal.
func withoutDiagonal(a csr.Rows) (off csr.Rows, diagonal []float64) {
	n := a.N()
	ptr, diagonal := make([]int32, n+1), make([]float64, n)
	off = csr.Rows{Start: ptr[:n], End: ptr[1:], Val: []float64{}}
	for i := range int32(n) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if a.Col[k] == i {
				diagonal[i] = a.Val[k]
			} else if a.Val[k] > 0 {
				off.Col, off.Val = append(off.Col, a.Col[k]), append(off.Val, a.Val[k])
			}
		}
		ptr[i+1] = int32(len(off.Col))
	}
	return off, diagonal
}
