// Package eigen finds the spectral radius of a non-negative matrix, with a
// rigorous bracket and a minimal leading eigenvector.
//
// It runs parallel power iteration on the diagonal blocks of the Frobenius form, and
// drops a block once its upper bound falls below another's lower bound. A block that mixes
// slowly has its slow modes removed in a Krylov space, or is solved by inverse iteration.
package eigen

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Tolerance is the relative width of a bracket that counts as converged.
const Tolerance = 1e-10

// ErrOverflow reports a spectral radius beyond the range of a float64.
var ErrOverflow = errors.New("the spectral radius is too large for a float64; scale the weights down")

// Options chooses how products run. The zero value uses every core and the best kernel.
type Options struct {
	// Threads bounds the goroutines at work. It never changes a result.
	Threads int
	// Kernel is "generic", "avx2" or "avx512".
	Kernel string
	// Anytime makes the end of the context stop the work, and not fail the call. The
	// result then holds the bounds proved so far, with their vectors.
	Anytime bool
	// MostProducts, unless 0, makes [Leading] and [Abscissa] give up on a block that mixes slowly after about so many
	// products, though no fewer than a thousand. The bounds still hold, but the result may not have converged.
	MostProducts int
}

// solver returns a solver within the limit on products, which two methods share.
func (o Options) solver(machine *kernel.Machine) *perron.Solver {
	s := perron.New(machine)
	s.LastTurn = (o.MostProducts + 1) / 2
	return s
}

// finish returns a result, or the reason that the context ended if the caller takes no partial one.
func (o Options) finish(ctx context.Context, r *Result) (*Result, error) {
	err := ctx.Err()
	if err != nil && !o.Anytime {
		return nil, err
	}
	r.Interrupted = err != nil && !r.Converged
	return r, nil
}

// Vector is a non-negative vector whose entry i is Frac[i]·2^Exp[i]. Exp is nil
// unless an entry is too small for a float64.
type Vector struct {
	Frac []float64
	Exp  []int32
}

// Result is a spectral radius with its proof.
type Result struct {
	// Rho is the radius of the matrix X, and Lower ≤ radius ≤ Upper in spite of rounding.
	Rho, Lower, Upper float64
	// Converged reports whether the bracket is within [Tolerance].
	Converged bool
	// Interrupted reports that the context ended before that, under [Options.Anytime]. Vector still
	// proves Lower, but is no eigenvector, and Basic is only the block with the best lower bound.
	Interrupted bool
	// Vector is a minimal leading eigenvector v with largest entry 1. It proves the lower bound: Xv ≥ Lower·v.
	Vector Vector
	// UpperVector is a positive u that proves the upper bound: Bu ≤ Upper·u on each diagonal block B.
	UpperVector Vector
	// Basic lists, in increasing order, the block that attains the radius and reaches the rest of the support.
	Basic []int32
	// Products is the work done on eigenvectors, as a number of products with the whole matrix.
	Products int
}

// Leading returns the spectral radius of the non-negative matrix a. Stored zeros count as absent.
func Leading(ctx context.Context, a *csr.Matrix, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := a.CheckNonNegative(false); err != nil {
		return nil, err
	}
	if a.N() == 0 {
		return opt.finish(ctx, &Result{Converged: true})
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	rows := submatrix.WithoutZeros(a.Rows())
	form := &perron.Form{Rows: rows, Blocks: scc.Find(rows)}

	phase.Enter(ctx, phase.Eigenvector)
	solver, x, r := opt.solver(machine), pages.Make[wide.Float](a.N()), new(Result)
	brackets, whole := solver.Radii(ctx, form, x, perron.Goal{Tolerance: aim(a.NNZ())}, nil)
	if math.IsInf(whole.Upper, 1) {
		return nil, cmp.Or(ctx.Err(), ErrOverflow)
	}
	basic := basicBlock(brackets, whole, ctx.Err() != nil)
	r.Upper, r.Basic = whole.Upper, sortedBlock(form.Blocks, basic)
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(x)
	r.Lower = min(brackets[basic].Lower, extend(ctx, solver, form, basic, x, brackets[basic].Upper, aim(a.NNZ())))
	wide.Normalize(x)
	r.Vector.Frac, r.Vector.Exp = wide.Split(x)
	r.Rho, r.Products = brackets[basic].Middle(), perron.Products(solver.Work(), a.NNZ())
	r.Converged = ctx.Err() == nil && perron.Bracket{Lower: r.Lower, Upper: r.Upper}.Width() <= Tolerance
	return opt.finish(ctx, r)
}

func sortedBlock(blocks *scc.Partition, c int32) []int32 {
	return new(submatrix.Extractor).Sorted(blocks.Members(c), len(blocks.Order()))
}

// aim returns the width to iterate to. On a small matrix the last digits cost nothing.
func aim(entries int) float64 {
	if entries < 4096 {
		return 1e-14
	}
	return Tolerance / 4
}

// basicBlock returns the last block that attains the radius, which therefore reaches no other.
// After an interruption, it returns the one with the best lower bound.
func basicBlock(brackets []perron.Bracket, whole perron.Bracket, interrupted bool) int32 {
	basic := len(brackets) - 1
	for brackets[basic].Upper < whole.Lower || interrupted && brackets[basic].Lower < whole.Lower {
		basic--
	}
	return int32(basic)
}

// extend carries the basic block's part of x at the given rate to all that the block reaches, and clears the rest.
// It returns the least ratio outside the block. If ctx ends, it keeps only the block, which proves as much.
func extend(ctx context.Context, solver *perron.Solver, a *perron.Form, basic int32, x []wide.Float, rate, tolerance float64) (lower float64) {
	lower = math.Inf(1)
	for c := range int32(a.Blocks.Count()) {
		members := a.Blocks.Members(c)
		switch {
		case c == basic:
		case c < basic || (len(members) > 1 && (!entered(a, c, x) || ctx.Err() != nil)):
			for _, v := range members {
				x[v] = wide.Float{}
			}
		case len(members) == 1: // solved by one division, so its ratio is the rate
			solver.Respond(ctx, a, c, rate, nil, x, 0)
			if !x[members[0]].IsZero() {
				lower = min(lower, rate*(1-2*wide.Rounding(len(a.Row(members[0])))))
			}
		default:
			for _, v := range members {
				x[v] = wide.Float{}
			}
			solver.Respond(ctx, a, c, rate, nil, x, tolerance/2)
			for _, v := range members {
				lower = min(lower, perron.RowDot(&a.Rows, v, x).Over(x[v])*(1-wide.Rounding(len(a.Row(v)))))
			}
		}
	}
	if ctx.Err() == nil {
		return lower
	}
	for v := range x {
		if a.Blocks.Of(int32(v)) != basic {
			x[v] = wide.Float{}
		}
	}
	return math.Inf(1)
}

// entered reports whether an edge enters block c from a vertex where x is positive.
func entered(a *perron.Form, c int32, x []wide.Float) bool {
	for _, v := range a.Blocks.Members(c) {
		for _, j := range a.Row(v) {
			if a.Blocks.Of(j) != c && !x[j].IsZero() {
				return true
			}
		}
	}
	return false
}
