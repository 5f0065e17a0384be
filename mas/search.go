package mas

import (
	"context"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/scc"
)

// Search returns an order with a light cut, and a bound on the lightest. Rows
// without a budget may lose any weight. It finds a solution whenever one exists.
// If ctx ends, it returns the best so far, marked Interrupted, and no error.
func Search(ctx context.Context, a *csr.Matrix, c constraint.Set, opt Options) (*Result, error) {
	if err := checkProblem(a, c); err != nil {
		return nil, err
	}
	if err := opt.check(); err != nil {
		return nil, err
	}
	start, err := peel.Solve(context.WithoutCancel(ctx), a, c)
	if err != nil {
		return nil, err
	}
	if !start.Feasible {
		return &Result{Core: start.Core}, nil
	}
	order := scc.Find(a.Rows()).Regroup(start.Order)
	cut := (&digraph.Graph{In: a.Rows()}).Cut(order)
	return &Result{Feasible: true, Order: order, Cut: cut, Optimal: cut == 0, Interrupted: ctx.Err() != nil}, nil
}
