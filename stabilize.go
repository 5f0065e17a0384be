package decycle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/damage"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// Norm is how the change to a matrix is measured.
type Norm int

// The norms.
const (
	// Rows is the largest total change to one row (the ∞-norm).
	Rows Norm = iota
	// Columns is the largest total change to one column (the 1-norm).
	Columns
	// Total is the sum of all changes. Only [Stabilize] takes it.
	Total
	// Frobenius is the root of the sum of their squares. Only [Stabilize] takes it.
	Frobenius
)

// side returns the side that a norm bounds: row a of a matrix holds the edges out of a.
func (n Norm) side() (side Side, name string, err error) {
	switch n {
	case Rows:
		return Out, result.NormRows, nil
	case Columns:
		return In, result.NormColumns, nil
	}
	return 0, "", fmt.Errorf("the norm is %d; it must be Rows or Columns", n)
}

// addsUp says whether the norm counts every change, and not only those of the worst-hit vertex.
func (n Norm) addsUp() bool { return n == Total || n == Frobenius }

// StabilizeOptions are the options of [Stabilize]. The zero value asks for a
// spectral radius of 1 at the least change to any row.
type StabilizeOptions struct {
	Engine
	// Target is the bound to reach, such as new(0.95). Nil means 1, or 0 with Hurwitz.
	Target *float64
	Norm   Norm
	// Hurwitz bounds the spectral abscissa, for continuous time. The diagonal may
	// then be negative, and may fall without bound.
	Hurwitz bool
	// Progress, if set, is told as the bounds on the distance close.
	Progress func(lower, upper float64)
	// Pins are entries that must stay.
	Pins []Pin
	// Time, if set, stops the work by then, with a stable matrix and the bounds that are proved.
	Time time.Duration
	// Anytime makes the end of the context do the same, in place of an error.
	Anytime bool

	// The rest is for the norms Total and Frobenius.

	// Spend, in place of Target, asks for the lowest target that this distance reaches.
	Spend *float64
	// Relative counts a change as a share of its entry.
	Relative bool
	// WholeEdges lets an entry only stay or go, and makes the norm Total count those that go.
	WholeEdges bool
	// Undirected makes each edge go both ways, be cut both ways and cost once. An edge
	// that is listed in both directions is one edge, and must weigh the same in each.
	Undirected bool
	Effort     Effort
	Seed       uint64
}

// StabilizeResult is the answer of [Stabilize].
type StabilizeResult struct {
	// Radius is that of the stable matrix, or with Hurwitz its spectral abscissa.
	Radius
	Stats
	// Target is the bound that it meets.
	Target float64
	// Distance is the change that reaches the target. No change below DistanceLower does. In the
	// norms Rows and Columns, DistanceVector proves that, and Converged says that the two meet.
	// In the others DistanceLower is 0, unless the graph is Undirected or the target is 0.
	Distance, DistanceLower float64
	DistanceVector          eigen.Vector
	// Optimal says that Distance meets DistanceLower, in any norm.
	Optimal bool
	// Interrupted says that the time or the context ended before the work did.
	Interrupted bool
	// Margin is, when Distance is 0 in the norm Rows or Columns, the least change that
	// would bring the matrix up to the target. MarginVector proves it.
	Margin       float64
	MarginVector eigen.Vector
	// Changes lists the entries that were lowered, by row and then column. An undirected edge is listed once.
	Changes []Change

	acyclic *acyclicProof
	run     *run
}

// Stabilize finds the closest matrix whose spectral radius is at most the target.
// Blocks that were stable and entries on no cycle stay as they are.
//
// In the norms Rows and Columns the optimum is global. The other two are NP-hard, and the result
// is the best that a search found, except that an undirected graph comes close to a proved bound.
//
// The matrix is a [*Graph] or anything that [FromMatrix] takes. If the pins leave no
// solution, the error is an [*InfeasibleError].
func Stabilize(ctx context.Context, a mat.Matrix, opt StabilizeOptions) (*StabilizeResult, error) {
	g, err := FromMatrix(a)
	if err != nil {
		return nil, err
	}
	run, err := begin(result.Stabilize, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	p, err := run.poseStability(opt)
	if err != nil {
		return nil, err
	}
	limited, cancel, err := run.within(ctx, opt.Time)
	if err != nil {
		return nil, err
	}
	defer cancel()
	solve := p.leastForWorstRow
	if opt.Norm.addsUp() {
		solve = p.leastInAll
	}
	r, err := solve(limited, opt)
	if err == nil && !opt.Anytime {
		err = ctx.Err()
	}
	if err != nil {
		return nil, run.explainPins(err)
	}
	return r, nil
}

// poseStability checks the options, records them, and builds the matrix with its pins.
func (r *run) poseStability(opt StabilizeOptions) (*problem, error) {
	side, norm, err := opt.checkNorm()
	if err != nil {
		return nil, err
	}
	target, err := chooseTarget(opt.Target, opt.Spend, opt.Hurwitz)
	if err == nil && !opt.Hurwitz {
		err = r.graph().checkLoops()
	}
	if err != nil {
		return nil, err
	}
	r.options = result.Options{
		Norm: norm, Target: target, Hurwitz: opt.Hurwitz, Relative: opt.Relative, WholeEdges: opt.WholeEdges, Undirected: opt.Undirected,
	}
	p := &problem{run: r, side: side}
	if p.matrix, err = r.mergedMatrix(side, opt.Hurwitz && (opt.Norm.addsUp() || len(opt.Pins) > 0)); err != nil {
		return nil, err
	}
	if err := p.setPins(opt.Pins); err != nil {
		return nil, err
	}
	if opt.Undirected {
		pinBothWays(p.matrix.Rows(), p.set.Pinned)
	}
	return p, nil
}

// checkNorm returns the side and the name of the norm, if the other options fit it.
func (opt StabilizeOptions) checkNorm() (side Side, name string, err error) {
	switch {
	case opt.WholeEdges && (opt.Norm != Total || opt.Relative):
		return 0, "", errors.New("the option WholeEdges counts edges, so it needs the norm Total, without Relative")
	case opt.Norm == Total:
		return Out, result.NormTotal, nil
	case opt.Norm == Frobenius:
		return Out, result.NormFrobenius, nil
	case opt.Spend != nil || opt.Relative || opt.Undirected || opt.Effort != "" || opt.Seed != 0:
		return 0, "", errors.New("the options Spend, Relative, Undirected, Effort and Seed need the norm Total or Frobenius")
	case opt.Norm != Rows && opt.Norm != Columns:
		return 0, "", fmt.Errorf("the norm is %d; it must be Rows, Columns, Total or Frobenius", opt.Norm)
	}
	return opt.Norm.side()
}

// chooseTarget returns the bound to reach, once it suits the kind of stability.
func chooseTarget(given, spend *float64, hurwitz bool) (float64, error) {
	switch {
	case spend != nil && given != nil:
		return 0, errors.New("give a target or an amount to spend, not both")
	case spend != nil && !isAmount(*spend):
		return 0, fmt.Errorf("the amount to spend is %v; it must be finite and not negative", *spend)
	case hurwitz:
		target := *cmp.Or(given, new(0.0))
		if !isAmount(math.Abs(target)) {
			return 0, fmt.Errorf("the target is %v; it must be finite", target)
		}
		return target, nil
	}
	target := *cmp.Or(given, new(1.0))
	if !isAmount(target) {
		return 0, fmt.Errorf("the target is %v; a spectral radius is finite and not negative", target)
	}
	return target, nil
}

// leastForWorstRow solves in the norm Rows or Columns.
func (p *problem) leastForWorstRow(ctx context.Context, opt StabilizeOptions) (*StabilizeResult, error) {
	target, solver := p.options.Target, bisect.Options{Options: opt.options(), Progress: opt.Progress, Pinned: p.set.Pinned, Spare: true}
	solver.Anytime = opt.Anytime || opt.Time > 0
	if err := damage.CheckPins(ctx, damage.Problem{Matrix: p.matrix, Pinned: p.set.Pinned, Hurwitz: opt.Hurwitz}, target, opt.options()); err != nil {
		return nil, err
	}
	stable, err := bisect.Stabilize(ctx, p.matrix, target, opt.Hurwitz, solver)
	if err != nil {
		return nil, err
	}
	after := stable.Matrix.Rows()
	r := &StabilizeResult{
		Radius: radiusOf(&stable.Result), Target: target,
		Distance: stable.Distance, DistanceLower: stable.DistanceLower, DistanceVector: stable.DistanceVector,
		Optimal: stable.Converged || stable.Distance == 0, Interrupted: stable.Interrupted,
		Margin: stable.Margin, MarginVector: stable.MarginVector,
		Changes: differences(valuesAt(p.matrix.Rows(), after), after, p.side),
		run:     p.run,
	}
	r.Stats = p.finish(stable.Steps)
	return r, nil
}

// leastInAll solves in the norm Total or Frobenius.
func (p *problem) leastInAll(ctx context.Context, opt StabilizeOptions) (*StabilizeResult, error) {
	search, err := p.damageOptions(opt.Engine, opt.Spend, opt.Effort, opt.Seed)
	if err != nil {
		return nil, err
	}
	if opt.Progress != nil {
		search.Progress = func(cost float64) { opt.Progress(0, cost) }
	}
	found, err := damage.Edges(ctx, damage.Problem{
		Matrix: p.matrix, Pinned: p.set.Pinned,
		Squared: opt.Norm == Frobenius, Relative: opt.Relative, Whole: opt.WholeEdges, Symmetric: opt.Undirected, Hurwitz: opt.Hurwitz,
	}, search)
	if err != nil {
		return nil, err
	}
	p.options.Target = found.Target
	after := found.Matrix.Rows()
	r := &StabilizeResult{
		Radius: radiusOf(&found.Radius), Target: found.Target,
		Distance: found.Cost, DistanceLower: found.Bound, Optimal: found.Optimal, Interrupted: found.Interrupted,
		Changes: differences(valuesAt(p.matrix.Rows(), after), after, Out),
		run:     p.run,
	}
	if found.Bound > 0 {
		r.DistanceVector.Frac = found.Dual
	}
	if opt.Undirected {
		listed := p.graph().listedDirection()
		r.Changes = slices.DeleteFunc(r.Changes, func(c Change) bool { return !listed(c.From, c.To) })
	}
	if found.Acyclic != nil {
		r.acyclic = &acyclicProof{slices.Clone(found.Acyclic.Order), found.Acyclic.Proof}
		slices.Reverse(r.acyclic.order) // so that the edges that are kept point forward
	}
	r.Stats = p.finish(0)
	return r, nil
}

// Stable returns the stable matrix. It is a [mat.Matrix], and [Graph.Sparse] converts it.
// As a graph, it has the edges of the input with the weights that remain, and
// then a loop for each diagonal entry that fell from an unstored 0.
func (r *StabilizeResult) Stable() *Graph {
	g, changes := r.run.graph(), r.Changes
	if r.run.options.Undirected {
		changes = withMirrorImages(changes)
	}
	return g.applyChanges(g.copyWeights(), changes)
}

// Document returns the result in the form that is saved and verified.
func (r *StabilizeResult) Document() *result.Document {
	g := r.run.graph()
	d := r.document(r.run)
	d.Distance, d.DistanceLower, d.DistanceVector = r.Distance, new(r.DistanceLower), g.nameEntries(r.DistanceVector)
	d.Margin, d.MarginVector, d.Interrupted = r.Margin, g.nameEntries(r.MarginVector), r.Interrupted
	if d.Options.Norm == result.NormTotal || d.Options.Norm == result.NormFrobenius {
		d.Optimal = r.Optimal
	}
	r.acyclic.addTo(d, g)
	d.Cut = pages.Make[result.Cut](len(r.Changes))
	for i, c := range r.Changes {
		d.Cut[i] = result.Cut{From: g.names[c.From], To: g.names[c.To], Weight: c.Before - c.After, Kept: c.After}
	}
	return d
}
