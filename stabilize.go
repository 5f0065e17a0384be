package decycle

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// Norm is how the change to a matrix is measured.
type Norm int

// The largest total change to one of the Rows (the ∞-norm), or to one of the Columns (the 1-norm).
const (
	Rows Norm = iota
	Columns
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
}

// StabilizeResult is the answer of [Stabilize].
type StabilizeResult struct {
	// Radius is that of the stable matrix, or with Hurwitz its spectral abscissa.
	Radius
	Stats
	// Distance is the change that reaches the target. No change below DistanceLower
	// does, as DistanceVector proves. Converged says that the two meet.
	Distance, DistanceLower float64
	DistanceVector          eigen.Vector
	// Margin is, when Distance is 0, the least change that would bring the matrix
	// up to the target. MarginVector proves it.
	Margin       float64
	MarginVector eigen.Vector
	// Changes lists the entries that were lowered, by row and then column.
	Changes []Change

	run *run
}

// Stabilize finds the closest matrix whose spectral radius is at most the target.
// The optimum is global. Blocks that were stable and entries on no cycle stay as they are.
//
// The matrix is a [*Graph] or anything that [FromMatrix] takes.
func Stabilize(ctx context.Context, a mat.Matrix, opt StabilizeOptions) (*StabilizeResult, error) {
	g, err := FromMatrix(a)
	if err != nil {
		return nil, err
	}
	run, err := begin(result.Stabilize, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	side, norm, err := opt.Norm.side()
	if err != nil {
		return nil, err
	}
	target, err := opt.target(g)
	if err != nil {
		return nil, err
	}
	run.options = result.Options{Norm: norm, Target: target, Hurwitz: opt.Hurwitz}
	row, col := g.oriented(side)
	before, err := run.assembleSorted(row, col, g.weights)
	if err != nil {
		return nil, err
	}
	if before, err = before.Merged(); err != nil {
		return nil, err
	}
	stable, err := bisect.Stabilize(ctx, before, target, opt.Hurwitz, bisect.Options{Options: opt.options(), Progress: opt.Progress})
	if err != nil {
		return nil, err
	}
	r := &StabilizeResult{
		Radius:   radiusOf(&stable.Result),
		Distance: stable.Distance, DistanceLower: stable.DistanceLower, DistanceVector: stable.DistanceVector,
		Margin: stable.Margin, MarginVector: stable.MarginVector,
		Changes: differences(before.Rows(), stable.Matrix.Rows(), side),
		run:     run,
	}
	r.Stats = run.finish(stable.Steps)
	return r, nil
}

// target returns the bound to reach, once it and the matrix suit the kind of stability.
func (opt StabilizeOptions) target(g *Graph) (float64, error) {
	if opt.Hurwitz {
		target := *cmp.Or(opt.Target, new(0.0))
		if !isAmount(math.Abs(target)) {
			return 0, fmt.Errorf("the target is %v; it must be finite", target)
		}
		return target, nil
	}
	target := *cmp.Or(opt.Target, new(1.0))
	if !isAmount(target) {
		return 0, fmt.Errorf("the target is %v; a spectral radius is finite and not negative", target)
	}
	return target, g.checkLoops()
}

// differences lists the changes from one matrix to another. Their rows are sorted, and the second
// stores all that the first does. Half the entries change, at random, so the loops do not branch on that.
func differences(before, after csr.Rows, side Side) []Change {
	old, count := valuesAt(before, after), 0
	for k, value := range after.Val {
		count += differ(value, old[k])
	}
	changes, at := pages.Make[Change](count+1), 0
	for i := range int32(after.N()) {
		for k := after.Start[i]; k < after.End[i]; k++ {
			changes[at] = Change{From: i, To: after.Col[k], Before: old[k], After: after.Val[k]}
			at += differ(after.Val[k], old[k])
		}
	}
	if side == In {
		return transposed(changes[:count], after.N())
	}
	return changes[:count]
}

func differ(a, b float64) int {
	if a != b {
		return 1
	}
	return 0
}

// valuesAt returns the values of a in the places of a pattern that holds its own.
func valuesAt(a, pattern csr.Rows) []float64 {
	if a.Val != nil && len(a.Col) == len(pattern.Col) {
		return a.Val
	}
	values := pages.Make[float64](len(pattern.Col))
	for i := range int32(a.N()) {
		own := a.Start[i]
		for k := pattern.Start[i]; k < pattern.End[i] && own < a.End[i]; k++ {
			if a.Col[own] == pattern.Col[k] {
				values[k] = a.Value(own)
				own++
			}
		}
	}
	return values
}

// transposed swaps the ends of changes that are sorted by From and then To, and keeps them so.
func transposed(changes []Change, vertices int) []Change {
	next := make([]int, vertices+1)
	for _, c := range changes {
		next[c.To+1]++
	}
	for v := range vertices {
		next[v+1] += next[v]
	}
	swapped := pages.Make[Change](len(changes))
	for _, c := range changes {
		swapped[next[c.To]] = Change{c.To, c.From, c.Before, c.After}
		next[c.To]++
	}
	return swapped
}

// Stable returns the stable matrix. It is a [mat.Matrix], and [Graph.Sparse] converts it.
// As a graph, it has the edges of the input with the weights that remain, and
// then a loop for each diagonal entry that fell from an unstored 0.
func (r *StabilizeResult) Stable() *Graph {
	g := r.run.graph()
	return g.applyChanges(g.copyWeights(), r.Changes)
}

// Document returns the result in the form that is saved and verified.
func (r *StabilizeResult) Document() *result.Document {
	g := r.run.graph()
	d := r.document(r.run)
	d.Distance, d.DistanceLower, d.DistanceVector = r.Distance, new(r.DistanceLower), g.nameEntries(r.DistanceVector)
	d.Margin, d.MarginVector = r.Margin, g.nameEntries(r.MarginVector)
	d.Cut = pages.Make[result.Cut](len(r.Changes))
	for i, c := range r.Changes {
		d.Cut[i] = result.Cut{From: g.names[c.From], To: g.names[c.To], Weight: c.Before - c.After, Kept: c.After}
	}
	return d
}
