package decycle

import (
	"context"
	"errors"

	"github.com/decycle-go/decycle/greedy"
	"github.com/decycle-go/decycle/result"
)

// MinRhoOptions are the options of [MinRho]. They must have a Budget or Budgets.
// With Budgets alone, the other vertices lose nothing.
type MinRhoOptions struct {
	Constraints
	Engine
	// WholeEdges makes budgets count edges removed. Weights still enter the radius.
	WholeEdges bool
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
	p.options.WholeEdges = opt.WholeEdges
	least, err := greedy.Minimize(ctx, p.matrix, p.set, *opt.Budget, greedy.Options{Options: opt.options(), WholeEdges: opt.WholeEdges})
	if err != nil {
		return nil, err
	}
	r := &MinRhoResult{Radius: radiusOf(&least.Result), Reduced: g.reweighted(p.byEdge(least.Kept), nil), run: p.run}
	weights := p.weights()
	for k, kept := range r.Reduced.weights {
		if kept != weightAt(weights, k) {
			r.Cut = append(r.Cut, int32(k))
		}
	}
	r.Stats = p.finish(least.Steps)
	return r, nil
}

// Document returns the result in the form that is saved and verified.
func (r *MinRhoResult) Document() *result.Document {
	g, weights := r.run.graph(), r.run.weights()
	d := r.document(r.run)
	d.Cut = make([]result.Cut, len(r.Cut))
	for i, k := range r.Cut {
		from, to, kept := r.Reduced.Edge(int(k))
		d.Cut[i] = result.Cut{From: g.names[from], To: g.names[to], Weight: weightAt(weights, int(k)) - kept, Kept: kept}
	}
	return d
}
