package csr

import "gonum.org/v1/gonum/mat"

var (
	_ mat.Matrix      = (*Matrix)(nil)
	_ mat.NonZeroDoer = (*Matrix)(nil)
)

// Dims returns the numbers of rows and columns, which are equal.
func (m *Matrix) Dims() (r, c int) { return m.N(), m.N() }

// At returns the sum of the entries stored at row i, column j, by a scan of the
// row. As [mat.Matrix] requires, it panics if either is out of range.
func (m *Matrix) At(i, j int) float64 {
	if i < 0 || i >= m.N() {
		panic(mat.ErrRowAccess)
	}
	if j < 0 || j >= m.N() {
		panic(mat.ErrColAccess)
	}
	rows, sum := m.Rows(), 0.0
	for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
		if int(m.col[k]) == j {
			sum += rows.Value(k)
		}
	}
	return sum
}

// T returns a transposed view that shares m. [Matrix.Transpose] copies.
func (m *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// DoNonZero calls fn once for each place where [Matrix.At] is not zero, row by row.
func (m *Matrix) DoNonZero(fn func(i, j int, v float64)) {
	rows, sums := m.Rows(), make([]float64, m.N())
	for i := range m.N() {
		for k := m.ptr[i]; k < m.ptr[i+1]; k++ {
			sums[m.col[k]] += rows.Value(k)
		}
		for _, j := range rows.Row(int32(i)) {
			if sums[j] != 0 {
				fn(i, int(j), sums[j])
				sums[j] = 0
			}
		}
	}
}
