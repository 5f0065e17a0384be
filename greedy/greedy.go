// Package greedy finds the least spectral radius in a ball of matrices, by
// Algorithm 1 of Cvetković and Protasov, "Maximal acyclic subgraphs and closest
// stable matrices": compute a minimal leading eigenvector, let each row spend its
// budget on the columns where that is largest, and repeat until no row improves.
package greedy

import (
	"context"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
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
	// Steps counts the eigenvectors computed.
	Steps int
}

// Minimize returns a matrix of least spectral radius among those that take at
// most its budget from each row of the non-negative matrix a. Free rows have
// the given budget. Entries on no cycle are left alone.
func Minimize(ctx context.Context, a *csr.Matrix, limits constraint.Set, budget float64, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := ball.Check(a, limits); err != nil {
		return nil, err
	}
	if !(budget >= 0) {
		return nil, fmt.Errorf("the budget is %v; it must be 0 or more", budget)
	}
	rule := ball.Weight
	if opt.WholeEdges {
		rule = ball.WholeEdges
	}
	rows, positive := a.Rows(), submatrix.WithoutZeros(a.Rows())
	parts := scc.Find(positive)
	solver := ball.New(machine, rows, parts, limits, rule)
	integral := opt.WholeEdges || (ball.Integral(limits.Budgets...) && ball.Integral(budget))

	r := &Result{Kept: make([]float64, a.NNZ())}
	for k := range r.Kept {
		r.Kept[k] = rows.Value(int32(k))
	}
	witness := ball.Ones(a.N())
	var proof ball.Proof
	var radius perron.Bracket
	for c := range int32(parts.Count()) {
		if !parts.Cyclic(positive, c) {
			continue
		}
		solver.Load(c, integral)
		out, err := solver.Probe(ctx, budget, ball.Goal{Target: math.Inf(1), Enough: radius.Lower})
		if err != nil {
			return nil, err
		}
		if out.Lower > radius.Lower {
			radius.Lower = out.Lower
			solver.CopyProof(&proof)
		}
		radius.Upper = max(radius.Upper, out.Upper)
		solver.Save()
		solver.Apply(r.Kept, witness)
	}
	if math.IsInf(radius.Upper, 1) {
		return nil, eigen.ErrOverflow
	}
	if radius.Lower == 0 && a.N() > 0 {
		proof.SetUnit(parts.Order()[a.N()-1])
	}
	r.Rho, r.Lower, r.Upper, r.Converged = radius.Middle(), radius.Lower, radius.Upper, radius.Width() <= eigen.Tolerance
	r.Vector.Frac, r.Vector.Exp = wide.Split(proof.Spread(a.N()))
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(witness)
	r.Steps, r.Products = solver.Steps, solver.Products()
	return r, ctx.Err()
}
