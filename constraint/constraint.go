// Package constraint says what each row of a matrix may lose. Every solver takes the same [Set].
package constraint

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/csr"
)

// Free marks a row that has no budget of its own.
const Free = -1.0

// Tolerance is the relative excess over a budget that still fits, so that 0.1 + 0.2 fits 0.3.
const Tolerance = 1e-12

// Set holds budgets and pins. The zero value constrains nothing.
type Set struct {
	// Budgets holds, for each row, the weight it may lose, or Free. Nil leaves every row free.
	Budgets []float64
	// Pinned marks, for each stored entry, whether it must stay. Nil pins nothing.
	Pinned []bool
}

// Fits reports whether a loss is within a budget.
func Fits(loss, budget float64) bool { return loss <= budget+budget*Tolerance }

// IsFree reports whether row i has no budget of its own.
func (s Set) IsFree(i int32) bool { return s.Budgets == nil || s.Budgets[i] == Free }

// Budget returns the budget of row i, which is common if it has none of its own.
func (s Set) Budget(i int32, common float64) float64 {
	if s.IsFree(i) {
		return common
	}
	return s.Budgets[i]
}

// IsPinned reports whether stored entry k must stay.
func (s Set) IsPinned(k int32) bool { return s.Pinned != nil && s.Pinned[k] }

// Check reports why the set does not suit the matrix.
func (s Set) Check(a *csr.Matrix) error {
	if s.Budgets != nil && len(s.Budgets) != a.N() {
		return fmt.Errorf("constraint: %d budgets for %d rows", len(s.Budgets), a.N())
	}
	if s.Pinned != nil && len(s.Pinned) != a.NNZ() {
		return fmt.Errorf("constraint: %d pin marks for %d entries", len(s.Pinned), a.NNZ())
	}
	for i, b := range s.Budgets {
		if math.IsNaN(b) || (b < 0 && b != Free) {
			return fmt.Errorf("constraint: the budget of row %d is %v; it must be 0 or more", i, b)
		}
	}
	return nil
}
