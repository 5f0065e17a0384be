package decycle

import (
	"context"
	"errors"
	"time"

	"github.com/decycle-go/decycle/greedy"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// MinRhoOptions are the options of [MinRho]. They must have a Budget or Budgets.
// With Budgets alone, the other vertices lose nothing.
type MinRhoOptions struct {
	Constraints
	Engine
	// WholeEdges makes budgets count edges removed. Weights still enter the radius.
	WholeEdges bool
	// Time, if set, stops the work by then, with the best cut so far and the bounds that are proved.
	Time time.Duration
	// Anytime makes the end of the context do the same, in place of an error.
	Anytime bool
}

// MinRhoResult is the answer of [MinRho].
type MinRhoResult struct {
	// Radius is that of the reduced graph. No choice within the budgets is below its Lower.
	Radius
	Stats
	// Cut lists the edges that were removed or reduced, in rising order.
	Cut []int32
	// Reduced has the vertices and edges of the input, with the weights that remain.
	Reduced *Graph
	// Interrupted says that the time or the context ended before the bounds met.
	Interrupted bool

	run *run
}

// MinRho finds the least spectral radius that a graph can have once each vertex
// has lost at most its budget. An edge may be reduced in part, unless WholeEdges is set.
func MinRho(ctx context.Context, g *Graph, opt MinRhoOptions) (*MinRhoResult, error) {
	if opt.Budget == nil {
		if opt.Budgets == nil {
			return nil, errors.New("MinRho needs a budget")
		}
		opt.Budget = new(0.0)
	}
	p, err := newProblem(result.MinRho, g, opt.Constraints, opt.Engine)
	if err != nil {
		return nil, err
	}
	solving, cancel, err := p.within(ctx, opt.Time)
	if err != nil {
		return nil, err
	}
	defer cancel()
	p.options.WholeEdges = opt.WholeEdges
	solver := greedy.Options{Options: opt.options(), WholeEdges: opt.WholeEdges}
	solver.Anytime = opt.Anytime || opt.Time > 0
	least, err := greedy.Minimize(solving, p.matrix, p.set, *opt.Budget, solver)
	if err == nil && !opt.Anytime {
		err = ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	r := &MinRhoResult{Radius: radiusOf(&least.Result), Reduced: g.reweighted(p.byEdge(least.Kept), nil), Interrupted: least.Interrupted, run: p.run}
	weights := p.weights()
	cut, count := pages.Make[int32](g.Edges()+1), 0
	for k, kept := range r.Reduced.weights {
		cut[count] = int32(k) // and it is written over unless it was cut, which is all but random
		count += differ(kept, weightAt(weights, k))
	}
	r.Cut = append(r.Cut, cut[:count]...)
	r.Stats = p.finish(least.Steps)
	return r, nil
}

// Document returns the result in the form that is saved and verified.
func (r *MinRhoResult) Document() *result.Document {
	g, weights := r.run.graph(), r.run.weights()
	d := r.document(r.run)
	d.Interrupted = r.Interrupted
	d.Cut = make([]result.Cut, len(r.Cut))
	for i, k := range r.Cut {
		from, to, kept := r.Reduced.Edge(int(k))
		d.Cut[i] = result.Cut{From: g.names[from], To: g.names[to], Weight: weightAt(weights, int(k)) - kept, Kept: kept, Origin: g.cutOrigin(k)}
	}
	return d
}
