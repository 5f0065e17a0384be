// Package metzler holds a matrix whose diagonal may be negative, and turns
// questions about its abscissa into questions about the radius of a non-negative one.
package metzler

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// Matrix keeps the diagonal apart from the rest.
type Matrix struct {
	// Off holds the positive entries off the diagonal. After each row comes a spare place for its diagonal entry.
	Off      csr.Rows
	Diagonal []float64
	// Size is the largest absolute row sum.
	Size float64

	ptr []int32
}

// Split copies a.
func Split(a csr.Rows) *Matrix {
	n := a.N()
	m := &Matrix{Diagonal: make([]float64, n), ptr: make([]int32, n+1)}
	end, col, val := make([]int32, n), pages.Make[int32](len(a.Col) + n)[:0], pages.Make[float64](len(a.Col) + n)[:0]
	for i := range int32(n) {
		others := 0.0
		for k := a.Start[i]; k < a.End[i]; k++ {
			if weight := a.Value(k); a.Col[k] == i {
				m.Diagonal[i] += weight
			} else if weight > 0 {
				col, val, others = append(col, a.Col[k]), append(val, weight), others+weight
			}
		}
		end[i], col, val = int32(len(col)), append(col, i), append(val, 0)
		m.ptr[i+1], m.Size = int32(len(col)), max(m.Size, others+math.Abs(m.Diagonal[i]))
	}
	m.Off = csr.Rows{Start: m.ptr[:n], End: end, Col: col, Val: val}
	return m
}

// CheckSpan refuses a matrix whose rows would leave the range of a float64 when scaled by their diagonals.
func CheckSpan(a csr.Rows, target float64) error {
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

// Scaled returns I + C⁻¹(A - tI), whose radius is below 1 exactly when the abscissa is below t. The
// positive diagonal C must be at least t less that of A. Where the two are equal, no loop is stored.
func (m *Matrix) Scaled(t float64, c func(i int32) float64) csr.Rows {
	n := m.Off.N()
	b := csr.Rows{Start: m.ptr[:n], End: make([]int32, n), Col: m.Off.Col, Val: pages.Make[float64](len(m.Off.Col))}
	for i := range int32(n) {
		size, loop := c(i), m.Off.End[i]
		for k := b.Start[i]; k < loop; k++ {
			b.Val[k] = max(math.SmallestNonzeroFloat64, min(m.Off.Val[k]/size, math.MaxFloat64))
		}
		if b.End[i], b.Val[loop] = loop, (size-(t-m.Diagonal[i]))/size; b.Val[loop] > 0 {
			b.End[i]++
		}
	}
	return b
}
