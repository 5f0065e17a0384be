// Package damage brings the spectral radius of a matrix down to a target at the least total cost.
//
// One positive vector v fixes a solution: each row loses what it must for (Xv)ᵢ ≤ target·vᵢ, and v
// then proves X stable. So the search is over vectors, by annealing, for each strongly connected
// component by itself. For a symmetric cut the problem is convex, and the same vector proves a lower
// bound. Otherwise it is NP-hard, and the answer is only the best that was found.
package damage

import (
	"context"
	"errors"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/mas"
)

// Problem says what may be lowered, and what that costs. By default the cost is the sum of the changes.
type Problem struct {
	// Matrix is in merged form. With Hurwitz it stores its whole diagonal.
	Matrix *csr.Matrix
	// Pinned marks the stored entries that must stay. Nil pins nothing.
	Pinned []bool
	// Squared makes the cost the root of the sum of the squares.
	Squared bool
	// Relative counts a change as a share of its entry, so a diagonal entry of 0 stays.
	Relative bool
	// Whole lets a positive entry only stay or go, at a cost of 1.
	Whole bool
	// Symmetric cuts the entries (i, j) and (j, i) of a symmetric matrix alike, and pays for one of them.
	Symmetric bool
	// Hurwitz bounds the spectral abscissa. Unless Whole is set, the diagonal may fall below 0.
	Hurwitz bool
}

// Options say how far to go, and how hard to search.
type Options struct {
	Target float64
	// Spend, unless nil, replaces Target by the lowest that this cost reaches.
	Spend  *float64
	Effort mas.Effort
	Seed   uint64
	Engine eigen.Options
	// Progress, if set, is told the cost of the best solution so far, one call at a time.
	Progress func(cost float64)
}

// Result is a stable matrix. When the context ends early it is still stable, and marked Interrupted.
type Result struct {
	// Matrix has the stored entries of the input.
	Matrix *csr.Matrix
	// Radius is that of Matrix, and its Upper meets Target.
	Radius eigen.Result
	Target float64
	// No solution costs less than Bound, which may be 0.
	Cost, Bound float64
	Optimal     bool
	Interrupted bool
	// Dual proves the Bound of a symmetric problem.
	Dual []float64
	// Acyclic is the search for an order, if the target was 0. It proves the Bound of that.
	Acyclic *mas.VertexResult
	// Shares holds the share of each vertex that [Vertices] removed.
	Shares []float64
}

// Edges lowers entries of a matrix. If the pins leave no solution, the error is an [*InfeasibleError].
func Edges(ctx context.Context, p Problem, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Engine.Kernel, opt.Engine.Threads)
	if err != nil {
		return nil, err
	}
	whole := newInstance(p)
	solve := func(ctx context.Context, opt Options) (*Result, error) {
		if err := CheckPins(ctx, p, opt.Target, opt.Engine); err != nil {
			return nil, err
		}
		if opt.Target == 0 && !p.Hurwitz && !p.Symmetric {
			return breakAllCycles(ctx, p, opt)
		}
		return whole.withTarget(opt.Target).solve(ctx, machine, p.Matrix.Rows(), opt)
	}
	r, err := question{p.Matrix, p.Hurwitz, p.Whole, solve}.answer(ctx, opt)
	if err != nil {
		return nil, err
	}
	if r.Dual != nil {
		r.Bound, r.Dual = whole.withTarget(r.Target).lowerBound(r.Dual)
	}
	r.compareWithBound()
	return r, nil
}

// solve returns a result whose Radius has only its upper bound, and whose Dual is in the instance's units.
func (in *instance) solve(ctx context.Context, machine *kernel.Machine, input csr.Rows, opt Options) (*Result, error) {
	found, err := in.search(ctx, machine, opt)
	if err != nil {
		return nil, err
	}
	r := &Result{Target: opt.Target, Cost: in.distance(in.cost(found.kept)), Dual: found.dual, Interrupted: found.interrupted}
	if math.IsInf(r.Cost, 1) {
		return nil, errTooDear
	}
	r.Radius.Upper, r.Radius.UpperVector = opt.Target, found.witness
	r.Matrix, err = submatrix.WithValues(input, in.inInputUnits(found.kept, input))
	return r, err
}

var errTooDear = errors.New("the total change is too large for a float64; scale the weights down")

// optimalGap is the relative gap within which a cost counts as meeting its bound.
const optimalGap = 1e-10

func (r *Result) compareWithBound() {
	r.Bound = min(r.Bound, r.Cost)
	r.Optimal = r.Cost-r.Bound <= optimalGap*r.Cost
}
