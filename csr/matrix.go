// Package csr holds square sparse matrices in compressed rows, with 32-bit
// indices and no value array when every entry is 1.
//
// The solvers read row i as the edges into vertex i. A row may be in any order
// and may name a column twice (parallel edges), and a stored 0 is still an entry.
package csr

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// MaxSize bounds the rows and the entries of a matrix, since indices have 32 bits.
const MaxSize = math.MaxInt32 - 1

// Matrix is a validated square matrix. It never changes, so goroutines may share it.
type Matrix struct {
	ptr []int32
	col []int32
	val []float64
}

// Rows is an unchecked view of sparse rows: row i is Col[Start[i]:End[i]], with
// the same span of Val. A nil Val means all ones. Separate ends let a solver
// keep only a prefix of each row.
type Rows struct {
	Start, End []int32
	Col        []int32
	Val        []float64
}

// New returns the matrix whose row i is col[ptr[i]:ptr[i+1]]. A nil val means
// all ones; other values must be finite. The matrix shares the slices.
func New(ptr, col []int32, val []float64) (*Matrix, error) {
	n := len(ptr) - 1
	if n < 0 || ptr[0] != 0 || int(ptr[n]) != len(col) {
		return nil, fmt.Errorf("csr: row pointers must run from 0 to the %d entries", len(col))
	}
	if err := checkSizes(n, len(col), val); err != nil {
		return nil, err
	}
	for i := range n {
		if ptr[i] > ptr[i+1] {
			return nil, fmt.Errorf("csr: row %d ends before it starts", i)
		}
	}
	if err := checkIndices("column", col, n); err != nil {
		return nil, err
	}
	return &Matrix{ptr, col, val}, nil
}

func checkSizes(n, entries int, val []float64) error {
	if n < 0 || n > MaxSize || entries > MaxSize {
		return fmt.Errorf("csr: %d rows and %d entries; each must be from 0 to %d", n, entries, MaxSize)
	}
	if val != nil && len(val) != entries {
		return fmt.Errorf("csr: %d values for %d entries", len(val), entries)
	}
	for k, w := range val {
		if !(math.Abs(w) <= math.MaxFloat64) {
			return fmt.Errorf("csr: entry %d is %v; values must be finite", k, w)
		}
	}
	return nil
}

func checkIndices(kind string, indices []int32, n int) error {
	rest, limit := indices, uint32(n)
	for len(rest) >= 8 && max(uint32(rest[0]), uint32(rest[1]), uint32(rest[2]), uint32(rest[3]),
		uint32(rest[4]), uint32(rest[5]), uint32(rest[6]), uint32(rest[7])) < limit {
		rest = rest[8:]
	}
	for k, i := range rest {
		if uint32(i) >= limit {
			return fmt.Errorf("csr: entry %d is in %s %d of a %d×%d matrix", len(indices)-len(rest)+k, kind, i, n, n)
		}
	}
	return nil
}

// N returns the number of rows, which is the number of columns.
func (m *Matrix) N() int { return max(len(m.ptr)-1, 0) }

// NNZ returns the number of stored entries.
func (m *Matrix) NNZ() int { return len(m.col) }

// Rows returns a view that shares the matrix's storage and must not be changed.
func (m *Matrix) Rows() Rows {
	if m.N() == 0 {
		return Rows{}
	}
	return Rows{Start: m.ptr[:m.N()], End: m.ptr[1:], Col: m.col, Val: m.val}
}

// CheckNonNegative reports the first negative entry. With metzler set, it allows them on the diagonal.
// A nil matrix is an error too.
func (m *Matrix) CheckNonNegative(metzler bool) error {
	if m == nil {
		return errors.New("csr: the matrix is nil")
	}
	// One long loop is several times as fast as many short ones.
	if !slices.ContainsFunc(m.val, func(w float64) bool { return w < 0 }) {
		return nil
	}
	for i := range int32(m.N()) {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			if m.val[k] < 0 && (!metzler || m.col[k] != i) {
				return fmt.Errorf("csr: entry (%d, %d) is negative: %v", i, m.col[k], m.val[k])
			}
		}
	}
	return nil
}

// N returns the number of rows.
func (r Rows) N() int { return len(r.Start) }

// Row returns the columns of row i, sharing storage.
func (r Rows) Row(i int32) []int32 { return r.Col[r.Start[i]:r.End[i]] }

// Value returns the value of stored entry k.
func (r Rows) Value(k int32) float64 {
	if r.Val == nil {
		return 1
	}
	return r.Val[k]
}
