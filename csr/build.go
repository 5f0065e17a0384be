package csr

import (
	"fmt"

	"github.com/decycle-go/decycle/internal/pages"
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
	runs := longRuns(n, row)
	if runs == nil {
		if err := checkIndices("row", row, n); err != nil {
			return nil, err
		}
	}
	if err := checkIndices("column", col, n); err != nil {
		return nil, err
	}
	m := &Matrix{ptr: pages.Make[int32](n + 1), col: pages.Make[int32](len(col))}
	if val != nil {
		m.val = pages.Make[float64](len(col))
	}
	if runs != nil {
		m.fillByRuns(runs, col, val)
		return m, nil
	}
	s := newSorter(m, row)
	s.add(row, col, val)
	s.finish()
	return m, nil
}

// A run is a stretch of consecutive entries in one row.
type run struct{ row, length int32 }

// longRuns splits row indices into runs. It returns nil if one is out of range, or
// as soon as the runs prove too short to repay copying them whole.
func longRuns(n int, row []int32) []run {
	const shortest, grace = 16, 256 // the least mean length, but for that many runs
	var runs []run
	for k := 0; k < len(row); {
		i, start := row[k], k
		if uint32(i) >= uint32(n) || len(runs) > grace+k/shortest {
			return nil
		}
		for ; k+8 <= len(row); k += 8 {
			if r := row[k : k+8]; (r[0]^i)|(r[1]^i)|(r[2]^i)|(r[3]^i)|(r[4]^i)|(r[5]^i)|(r[6]^i)|(r[7]^i) != 0 {
				break
			}
		}
		for k < len(row) && row[k] == i {
			k++
		}
		runs = append(runs, run{i, int32(k - start)})
	}
	return runs
}

func (m *Matrix) fillByRuns(runs []run, col []int32, val []float64) {
	next := m.ptr[1:] // filling the rows turns these starts into ends
	for _, r := range runs {
		next[r.row] += r.length
	}
	countsToStarts(next, 0)
	k := int32(0)
	for _, r := range runs {
		copy(m.col[next[r.row]:], col[k:k+r.length])
		if val != nil {
			copy(m.val[next[r.row]:], val[k:k+r.length])
		}
		next[r.row] += r.length
		k += r.length
	}
}

// Transpose returns the transposed matrix in new storage, each row sorted by column.
func (m *Matrix) Transpose() *Matrix {
	t := &Matrix{ptr: pages.Make[int32](m.N() + 1), col: pages.Make[int32](m.NNZ())}
	if m.val != nil {
		t.val = pages.Make[float64](m.NNZ())
	}
	s := newSorter(t, m.col)
	var rows [1024]int32
	i := int32(0)
	for start := 0; start < m.NNZ(); start += len(rows) {
		end := min(start+len(rows), m.NNZ())
		// Each row marks where it starts, and a running maximum fills the rest without a branch for each row.
		clear(rows[:])
		rows[0] = i
		for int(m.ptr[i+1]) < end {
			i++
			rows[int(m.ptr[i])-start] = i
		}
		latest := int32(0)
		for k, marked := range &rows {
			latest = max(latest, marked)
			rows[k] = latest
		}
		var val []float64
		if m.val != nil {
			val = m.val[start:end]
		}
		s.add(m.col[start:end], rows[:end-start], val)
	}
	s.finish()
	return t
}
