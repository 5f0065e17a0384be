// Package greedy finds the least spectral radius in a ball of matrices, after
// Cvetković and Protasov, "Maximal acyclic subgraphs and closest stable matrices":
// let each row spend its budget on the columns where a positive vector is largest,
// move the vector towards the leading one of the result, and repeat until the bounds meet.
package greedy

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Options adjusts [Minimize].
type Options struct {
	eigen.Options
	// WholeEdges makes budgets count the entries removed, not their weight.
	WholeEdges bool
}

// Result is a matrix X with the least radius in the ball.
type Result struct {
	// Result describes the radius of X. Its Vector v proves more: every matrix Y in
	// the ball has Yv ≥ Lower·v, so none has a lower radius. Basic is not set.
	eigen.Result
	// Kept holds the value in X of each stored entry of the input.
	Kept []float64
	// Steps counts the times that the vector was improved.
	Steps int
}

// Minimize returns a matrix of least spectral radius among those that take at
// most its budget from each row of the non-negative matrix a. Free rows have
// the given budget. Entries on no cycle are left alone. With Anytime, a context
// that ends early leaves the best matrix so far, and the Lower proved so far.
func Minimize(ctx context.Context, a *csr.Matrix, limits constraint.Set, budget float64, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := a.CheckNonNegative(false); err != nil {
		return nil, err
	}
	if err := limits.Check(a); err != nil {
		return nil, err
	}
	if !(budget >= 0) {
		return nil, fmt.Errorf("the budget is %v; it must be 0 or more", budget)
	}
	rule := rows.Weight
	if opt.WholeEdges {
		rule = rows.WholeEdges
	}
	positive := submatrix.WithoutZeros(a.Rows())
	parts := scc.Find(positive)
	solver := ball.New(machine, a.Rows(), limits, rule)
	var proof ball.Proof
	var radius perron.Bracket
	for c := range int32(parts.Count()) {
		if !parts.Cyclic(positive, c) {
			continue
		}
		own := solver.Minimize(ctx, parts.Members(c), budget, radius.Lower)
		if err := ctx.Err(); err != nil && !opt.Anytime {
			return nil, err
		}
		if own.Lower > radius.Lower {
			radius.Lower, proof, solver.Proof = own.Lower, solver.Proof, proof
		}
		radius.Upper = max(radius.Upper, own.Upper)
	}
	if math.IsInf(radius.Upper, 1) {
		return nil, cmp.Or(ctx.Err(), eigen.ErrOverflow)
	}
	// A row may overspend by rounding, and so get under a bound for the exact budget.
	if radius.Lower = min(radius.Lower, radius.Upper); radius.Lower == 0 && a.N() > 0 {
		proof.SetUnit(parts.Order()[a.N()-1])
	}
	r := &Result{Kept: solver.Kept}
	r.Rho, r.Lower, r.Upper, r.Converged = radius.Middle(), radius.Lower, radius.Upper, radius.Width() <= eigen.Tolerance
	r.Vector.Frac, r.Vector.Exp = wide.Split(proof.Spread(a.N()))
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(solver.Witness)
	r.Steps, r.Products = solver.Steps()
	r.Interrupted = !r.Converged && ctx.Err() != nil
	if opt.Anytime {
		return r, nil
	}
	return r, ctx.Err()
}
