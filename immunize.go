package decycle

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/internal/damage"
	"github.com/decycle-go/decycle/result"
)

// ImmunizeOptions are the options of [Immunize]. The zero value asks for a spectral radius of 1 at the least sum of shares.
type ImmunizeOptions struct {
	Engine
	// Target is the bound to reach. Nil means 1.
	Target *float64
	// Spend, in place of Target, asks for the lowest target that this cost reaches.
	Spend *float64
	// Costs holds what the whole of each named vertex costs. Any other costs 1.
	Costs map[string]float64
	// Keep names vertices that must stay as they are.
	Keep []string
	// Whole makes each share 0 or 1.
	Whole bool
	// Undirected makes each edge go both ways, as in [StabilizeOptions].
	Undirected bool
	Effort     Effort
	Seed       uint64
	// Time, if set, stops the work by then, with the best shares so far.
	Time time.Duration
	// Progress, if set, is told the cost of the best shares as it improves.
	Progress func(cost float64)
}

// ImmunizeResult is the answer of [Immunize].
type ImmunizeResult struct {
	// Radius is that of the matrix with each row scaled by 1 − share.
	Radius
	Stats
	// Target is the bound that it meets.
	Target float64
	// Shares holds a number from 0 to 1 for each vertex.
	Shares []float64
	// RemovedWeight is the sum of each share times its vertex's cost. No solution
	// costs less than LowerBound, which is 0 unless the target is 0.
	RemovedWeight, LowerBound float64
	// Optimal says that the two meet.
	Optimal bool
	// Interrupted says that the time or the context ended before the search did.
	Interrupted bool

	acyclic *acyclicProof
	run     *run
}

// Immunize scales the row of each vertex by 1 − share, as vaccinating that share of a group does, so that the
// spectral radius meets the target at the least cost. The problem is NP-hard, so the result is the best that a search found.
//
// The matrix is a [*Graph] or anything that [FromMatrix] takes. If the vertices that must stay leave no solution,
// the error is an [*InfeasibleError]. When the context ends, the result still meets the target, and there is no error.
func Immunize(ctx context.Context, a mat.Matrix, opt ImmunizeOptions) (*ImmunizeResult, error) {
	g, err := FromMatrix(a)
	if err != nil {
		return nil, err
	}
	run, err := begin(result.Immunize, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	target, err := chooseTarget(opt.Target, opt.Spend, false)
	if err = cmp.Or(err, g.checkLoops()); err != nil {
		return nil, err
	}
	run.options = result.Options{Target: target, Whole: opt.Whole, Undirected: opt.Undirected}
	search, err := run.damageOptions(opt.Engine, opt.Spend, opt.Effort, opt.Seed)
	if err != nil {
		return nil, err
	}
	search.Progress = opt.Progress
	costs, err := run.vertexCosts(opt.Costs, opt.Keep)
	if err != nil {
		return nil, err
	}
	matrix, err := run.mergedMatrix(Out, false)
	if err != nil {
		return nil, err
	}
	limited, cancel, err := run.within(ctx, opt.Time)
	if err != nil {
		return nil, err
	}
	defer cancel()
	found, err := damage.Vertices(limited, matrix, costs, opt.Whole, search)
	if err != nil {
		return nil, run.explainPins(err)
	}
	run.options.Target = found.Target
	r := &ImmunizeResult{
		Radius: radiusOf(&found.Radius), Target: found.Target, Shares: found.Shares,
		RemovedWeight: found.Cost, LowerBound: found.Bound, Optimal: found.Optimal, Interrupted: found.Interrupted, run: run,
	}
	if found.Acyclic != nil {
		r.acyclic = &acyclicProof{slices.Concat(found.Acyclic.Order, found.Acyclic.Removed), found.Acyclic.Proof}
	}
	r.Stats = run.finish(0)
	return r, nil
}

// Immunized returns the graph with the edges out of each vertex scaled by 1 − share. An undirected edge
// has one weight for both directions, so it takes the geometric mean of the two, which gives the same eigenvalues.
func (r *ImmunizeResult) Immunized() *Graph {
	g := r.run.graph()
	weights := g.copyWeights()
	for k, from := range g.from {
		factor := 1 - r.Shares[from]
		if r.run.options.Undirected {
			factor = math.Sqrt(factor * (1 - r.Shares[g.to[k]]))
		}
		weights[k] *= factor
	}
	return g.reweighted(weights, nil)
}

// Document returns the result in the form that is saved and verified.
func (r *ImmunizeResult) Document() *result.Document {
	d, g := r.document(r.run), r.run.graph()
	d.RemovedWeight, d.LowerBound, d.Optimal, d.Interrupted = r.RemovedWeight, r.LowerBound, r.Optimal, r.Interrupted
	for v, share := range r.Shares {
		if share > 0 {
			d.Shares = append(d.Shares, result.Share{Vertex: g.names[v], Amount: share})
		}
	}
	r.acyclic.addTo(d, g)
	return d
}
