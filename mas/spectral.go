package mas

import (
	"context"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Spectral is Algorithm 2 of Cvetković and Protasov: it takes the order of [bisect.MaxMAS] and keeps
// every edge that points forward. It gives no lower bound, and returns the context's error if that ends.
func Spectral(ctx context.Context, a *csr.Matrix, c constraint.Set, opt bisect.Options) (*Result, error) {
	if err := checkProblem(a, c); err != nil {
		return nil, err
	}
	found, err := bisect.MaxMAS(ctx, a, c, opt)
	if err != nil {
		return nil, err
	}
	if !found.Feasible {
		return &Result{Core: found.Core, Steps: found.Steps}, nil
	}
	cut := (&digraph.Graph{In: a.Rows()}).Cut(found.Order)
	return &Result{Feasible: true, Order: found.Order, Cut: cut, Steps: found.Steps}, nil
}
