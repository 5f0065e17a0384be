package csr

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/james-bowman/sparse"
	"github.com/james-bowman/sparse/blas"
	"gonum.org/v1/gonum/mat"
)

// ToSparse returns a copy of the [Matrix.Merged] form of m. Merging matters because
// sparse.CSR sums duplicates in a product but not in At.
func (m *Matrix) ToSparse() (*sparse.CSR, error) {
	merged, err := m.Merged()
	if err != nil {
		return nil, err
	}
	rows := merged.Rows()
	ptr, col, val := make([]int, m.N()+1), make([]int, merged.NNZ()), make([]float64, merged.NNZ())
	for i, end := range rows.End {
		ptr[i+1] = int(end)
	}
	for k, j := range rows.Col {
		col[k], val[k] = int(j), rows.Value(int32(k))
	}
	return sparse.NewCSR(m.N(), m.N(), ptr, col, val), nil
}

// FromMatrix converts a square matrix with finite entries. A *Matrix is returned as
// it is. Any other is copied, without the zeros it stores, in [Matrix.Merged] form.
// That takes time linear in the stored entries for a [mat.NonZeroDoer], as all of
// package sparse's formats are. Errors count rows and columns from 0.
func FromMatrix(a mat.Matrix) (m *Matrix, err error) {
	if own, ok := a.(*Matrix); ok && own != nil {
		return own, nil
	}
	if a == nil {
		return nil, errors.New("csr: the matrix is nil")
	}
	// Package sparse checks nothing when it builds a matrix, and panics when reading a bad one.
	defer func() {
		if cause := recover(); cause != nil {
			m, err = nil, fmt.Errorf("csr: the %T is nil or malformed: %v", a, cause)
		}
	}()
	n, columns := a.Dims()
	if n != columns {
		return nil, fmt.Errorf("csr: the matrix is %d×%d; it must be square", n, columns)
	}
	if err := checkSizes(n, 0, nil); err != nil {
		return nil, err
	}
	c := collector{n: n}
	c.read(a)
	if c.err != nil {
		return nil, c.err
	}
	if !slices.ContainsFunc(c.val, func(v float64) bool { return v != 1 }) {
		c.val = nil
	}
	if m, err = FromEntries(n, c.row, c.col, c.val); err != nil {
		return nil, err
	}
	return m.Merged()
}

// collector gathers the entries of a foreign matrix and keeps the first fault.
type collector struct {
	n          int
	transposed bool
	row, col   []int32
	val        []float64
	err        error
}

func (c *collector) read(a mat.Matrix) {
	if counted, ok := a.(interface{ NNZ() int }); ok {
		c.reserve(counted.NNZ())
	}
	switch a := a.(type) {
	case mat.Transpose:
		c.transposed = !c.transposed
		c.read(a.Matrix)
	case *sparse.CSR:
		c.readCompressed(a.RawMatrix())
	case *sparse.CSC:
		c.transposed = !c.transposed
		c.readCompressed(a.RawMatrix())
	case *mat.Dense:
		c.readDense(a)
	case mat.NonZeroDoer:
		a.DoNonZero(c.add)
	default:
		for i := range c.n {
			for j := range c.n {
				c.add(i, j, a.At(i, j))
			}
		}
	}
}

func (c *collector) reserve(entries int) {
	c.row, c.col, c.val = slices.Grow(c.row, entries), slices.Grow(c.col, entries), slices.Grow(c.val, entries)
}

func (c *collector) readDense(a *mat.Dense) {
	entries := 0
	for i := range c.n {
		for _, v := range a.RawRowView(i) {
			if v != 0 {
				entries++
			}
		}
	}
	c.reserve(entries)
	for i := range c.n {
		for j, v := range a.RawRowView(i) {
			c.add(i, j, v)
		}
	}
}

func (c *collector) readCompressed(a *blas.SparseMatrix) {
	ptr := a.Indptr
	if c.n == 0 && len(a.Data) == 0 {
		return
	}
	if len(ptr) != c.n+1 || ptr[0] != 0 || ptr[c.n] != len(a.Ind) || len(a.Ind) != len(a.Data) || !slices.IsSorted(ptr) {
		c.err = fmt.Errorf("csr: a compressed %d×%d matrix with %d values needs as many indices, and %d pointers that rise from 0 to %d",
			c.n, c.n, len(a.Data), c.n+1, len(a.Data))
		return
	}
	for i := range c.n {
		for k := ptr[i]; k < ptr[i+1]; k++ {
			c.add(i, a.Ind[k], a.Data[k])
		}
	}
}

func (c *collector) add(i, j int, v float64) {
	if c.transposed {
		i, j = j, i
	}
	switch {
	case v == 0 || c.err != nil:
	case min(i, j) < 0 || max(i, j) >= c.n:
		c.err = fmt.Errorf("csr: an entry in row %d, column %d lies outside the %d×%d matrix", i, j, c.n, c.n)
	case math.IsNaN(v) || math.IsInf(v, 0):
		c.err = fmt.Errorf("csr: the entry in row %d, column %d is %v; values must be finite", i, j, v)
	default:
		c.row, c.col, c.val = append(c.row, int32(i)), append(c.col, int32(j)), append(c.val, v)
	}
}
