// Package eigen finds the spectral radius of a non-negative matrix, with a
// rigorous bracket and a minimal leading eigenvector.
//
// It runs parallel power iteration on the diagonal blocks of the Frobenius form, and
// drops a block once its upper bound falls below another's lower bound. A block that mixes
// slowly has its slow modes removed in a Krylov space, or is solved by inverse iteration.
package eigen

import (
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
		return &Result{Converged: true}, ctx.Err()
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	rows := submatrix.WithoutZeros(a.Rows())
	form := &perron.Form{Rows: rows, Blocks: scc.Find(rows)}

	phase.Enter(ctx, phase.Eigenvector)
	solver, x, r := perron.New(machine), pages.Make[wide.Float](a.N()), new(Result)
	basic, bracket, upper := basicBlock(ctx, solver, form, x, aim(a.NNZ()))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if math.IsInf(upper, 1) {
		return nil, ErrOverflow
	}
	r.Rho, r.Upper, r.Basic = bracket.Middle(), upper, sortedBlock(form, basic)
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(x)
	r.Lower = extend(ctx, solver, form, basic, x, bracket, aim(a.NNZ()))
	r.Vector.Frac, r.Vector.Exp = wide.Split(x)
	r.Products = perron.Products(solver.Work(), a.NNZ())
	r.Converged = perron.Bracket{Lower: r.Lower, Upper: r.Upper}.Width() <= Tolerance
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r, nil
}

func sortedBlock(a *perron.Form, c int32) []int32 {
	return new(submatrix.Extractor).Sorted(a.Blocks.Members(c), a.N())
}

// aim returns the width to iterate to. On a small matrix the last digits cost nothing.
func aim(entries int) float64 {
	if entries < 4096 {
		return 1e-14
	}
	return Tolerance / 4
}

// basicBlock returns the last block that attains the radius, which therefore
// reaches no other, with its bracket and an upper bound for all blocks. It
// leaves each block's vector in x.
func basicBlock(ctx context.Context, solver *perron.Solver, a *perron.Form, x []wide.Float, tolerance float64) (basic int32, bracket perron.Bracket, upper float64) {
	brackets, whole := solver.Radii(ctx, a, x, perron.Goal{Tolerance: tolerance}, nil)
	for basic = int32(len(brackets)) - 1; brackets[basic].Upper < whole.Lower; {
		basic--
	}
	return basic, brackets[basic], whole.Upper
}

// extend carries the basic block's part of x to all that the block reaches, clears
// the rest, and returns the lower bound that x then proves.
func extend(ctx context.Context, solver *perron.Solver, a *perron.Form, basic int32, x []wide.Float, bracket perron.Bracket, tolerance float64) (lower float64) {
	lower = bracket.Lower
	for c := range int32(a.Blocks.Count()) {
		members := a.Blocks.Members(c)
		switch {
		case c == basic:
		case c < basic || (len(members) > 1 && !entered(a, c, x)):
			for _, v := range members {
				x[v] = wide.Float{}
			}
		case len(members) == 1: // solved by one division, so its ratio is the rate
			if solver.Respond(ctx, a, c, bracket.Upper, nil, x, 0); !x[members[0]].IsZero() {
				lower = min(lower, bracket.Upper*(1-2*wide.Rounding(len(a.Row(members[0])))))
			}
		default:
			solver.Respond(ctx, a, c, bracket.Upper, nil, x, tolerance/2)
			for _, v := range members {
				lower = min(lower, perron.RowDot(&a.Rows, v, x).Over(x[v])*(1-wide.Rounding(len(a.Row(v)))))
			}
		}
	}
	wide.Normalize(x)
	return lower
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
