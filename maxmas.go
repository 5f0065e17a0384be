package decycle

import (
	"cmp"
	"context"
	"fmt"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/result"
)

// MaxMASOptions are the options of [MaxMAS]. The zero value is a good default.
type MaxMASOptions struct {
	Constraints
	Engine
	// Method is Peel, which takes linear time, or Spectral. Both are exact.
	Method Method
	// Progress, if set, is told by the spectral method as its bounds on r close.
	Progress func(lower, upper float64)
}

// MaxMASResult is the answer of [MaxMAS].
type MaxMASResult struct {
	Ordering
	Stats
	// R is the most that a vertex with no budget of its own loses. No order has less.
	R float64
	// Core proves it. Each of its vertices has, within the core, a pinned edge,
	// more than its own budget, or a weight of R, and one of them has to lose that.
	Core []int32
}

// MaxMAS finds the least r such that cutting at most r at each vertex leaves no
// cycle. Vertices with a budget of their own keep to that instead. If the
// constraints cannot be met, or r exceeds the common Budget, the error is an
// [*InfeasibleError].
func MaxMAS(ctx context.Context, g *Graph, opt MaxMASOptions) (*MaxMASResult, error) {
	method := cmp.Or(opt.Method, Peel)
	if method != Peel && method != Spectral {
		return nil, fmt.Errorf("the method of MaxMAS is %q or %q, not %q", Peel, Spectral, method)
	}
	p, err := newProblem(result.MaxMAS, g, opt.Constraints, opt.Engine)
	if err != nil {
		return nil, err
	}
	solved, err := p.leastLoss(ctx, method, bisect.Options{Options: opt.options(), Progress: opt.Progress})
	if err != nil {
		return nil, err
	}
	r := &MaxMASResult{Ordering: p.ordering(solved.Order), R: solved.R, Core: solved.Core}
	r.Stats = p.finish(solved.Steps)
	return r, nil
}

// leastLoss minimises r. It compares the common budget with r only afterwards,
// since with a budget at every vertex nothing would be minimised.
func (p *problem) leastLoss(ctx context.Context, method Method, opt bisect.Options) (*bisect.Ordering, error) {
	p.options.Method = string(method)
	solve := bisect.MaxMAS
	if method == Peel {
		solve = peeling
	}
	solved, err := solve(ctx, p.matrix, p.set, opt)
	if err != nil {
		return nil, err
	}
	if budget := p.options.Budget; !solved.Feasible || budget != nil && !constraint.Fits(solved.R, *budget) {
		return nil, p.infeasible(solved.Core, solved.Steps)
	}
	return solved, nil
}

// peeling is [peel.Solve] in the form of [bisect.MaxMAS].
func peeling(ctx context.Context, a *csr.Matrix, c constraint.Set, opt bisect.Options) (*bisect.Ordering, error) {
	peeled, err := peel.Solve(ctx, a, c, opt.Threads)
	if err != nil {
		return nil, err
	}
	return &bisect.Ordering{Feasible: peeled.Feasible, Order: peeled.Order, R: peeled.R, Core: peeled.Core}, nil
}

// Document returns the result in the form that is saved and verified.
func (r *MaxMASResult) Document() *result.Document {
	d := r.document()
	d.R, d.Core = r.R, r.run.graph().Names(r.Core)
	return d
}
