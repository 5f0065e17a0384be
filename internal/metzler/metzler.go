// Package metzler holds a matrix whose diagonal may be negative, and turns
// questions about its abscissa into questions about the radius of a non-negative one.
package metzler

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// Matrix keeps the diagonal apart from the rest, in storage that it reuses.
type Matrix struct {
	// Off holds the positive entries off the diagonal. After each row comes a spare place for its diagonal entry.
	Off      csr.Rows
	Diagonal []float64

	ptr    []int32
	values []float64 // of the last non-negative form
}

// Load copies a.
func (m *Matrix) Load(a csr.Rows) {
	n := a.N()
	m.Diagonal, m.ptr = buffer.Filled(m.Diagonal, n, 0), buffer.Filled(m.ptr, n+1, 0)
	room := int(a.End[n-1]) + n
	end, col, val := buffer.Resize(m.Off.End, n), buffer.Resize(m.Off.Col, room)[:0], buffer.Resize(m.Off.Val, room)[:0]
	for i := range int32(n) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if weight := a.Value(k); a.Col[k] == i {
				m.Diagonal[i] += weight
			} else if weight > 0 {
				col, val = append(col, a.Col[k]), append(val, weight)
			}
		}
		end[i], col, val = int32(len(col)), append(col, i), append(val, 0)
		m.ptr[i+1] = int32(len(col))
	}
	m.Off = csr.Rows{Start: m.ptr[:n], End: end, Col: col, Val: val}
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

// Shifted returns A - tI, for a t that is at most every diagonal entry. It is valid until the next form is asked for.
func (m *Matrix) Shifted(t float64) csr.Rows {
	m.values = append(m.values[:0], m.Off.Val...)
	for i, loop := range m.Off.End {
		m.values[loop] = max(m.Diagonal[i]-t, math.SmallestNonzeroFloat64)
	}
	return csr.Rows{Start: m.Off.Start, End: m.ptr[1:], Col: m.Off.Col, Val: m.values}
}

// Jacobi returns the entries off the diagonal, with each row divided by t + excess less its diagonal entry. The
// excess is given apart since it may be lost beside t. The result is valid until the next form is asked for.
func (m *Matrix) Jacobi(t, excess float64) csr.Rows {
	m.values = buffer.Resize(m.values, len(m.Off.Val))
	for i, diagonal := range m.Diagonal {
		rate := max((t-diagonal)+excess, math.SmallestNonzeroFloat64)
		for k := m.Off.Start[i]; k < m.Off.End[i]; k++ {
			m.values[k] = max(math.SmallestNonzeroFloat64, min(m.Off.Val[k]/rate, math.MaxFloat64))
		}
	}
	return csr.Rows{Start: m.Off.Start, End: m.Off.End, Col: m.Off.Col, Val: m.values}
}
