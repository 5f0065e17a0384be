package decycle

import (
	"cmp"
	"context"
	"fmt"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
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
	run, err := begin(result.MaxMAS, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	p, err := run.outline(opt.Constraints)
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
	solve := p.bisect
	if method == Peel {
		solve = p.peel
	}
	solved, err := solve(ctx, opt)
	if err != nil {
		return nil, err
	}
	if budget := p.options.Budget; !solved.Feasible || budget != nil && !constraint.Fits(solved.R, *budget) {
		if err := p.fill(); err != nil {
			return nil, err
		}
		return nil, p.infeasible(solved.Core, solved.Steps)
	}
	return solved, nil
}

func (p *problem) bisect(ctx context.Context, opt bisect.Options) (*bisect.Ordering, error) {
	if err := p.fill(); err != nil {
		return nil, err
	}
	return bisect.MaxMAS(ctx, p.matrix, p.set, opt)
}

// peel needs only the transpose of the matrix, unless there are weights or pins.
func (p *problem) peel(ctx context.Context, opt bisect.Options) (_ *bisect.Ordering, err error) {
	var peeled *peel.Result
	if p.weights() == nil && p.set.Pinned == nil {
		var transpose *csr.Matrix
		row, col := p.graph().oriented(p.side)
		if transpose, err = p.assemble(col, row, nil); err == nil {
			peeled, err = peel.SolveTransposed(ctx, transpose, p.set.Budgets, opt.Threads)
			pages.Release(transpose.Rows().Col)
		}
	} else if err = p.fill(); err == nil {
		peeled, err = peel.Solve(ctx, p.matrix, p.set, opt.Threads)
	}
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
