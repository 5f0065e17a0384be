package eigen

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/metzler"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/secant"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Abscissa is [Leading] for a Metzler matrix, whose diagonal may be negative. Rho is then its
// largest real eigenvalue. That may be 0, so [Tolerance] is relative to the largest absolute row sum.
func Abscissa(ctx context.Context, a *csr.Matrix, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := a.CheckNonNegative(true); err != nil {
		return nil, err
	}
	if a.N() == 0 {
		return &Result{Converged: true}, ctx.Err()
	}
	if err := metzler.CheckSpan(a.Rows(), 0); err != nil {
		return nil, err
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	s := abscissa{rows: a.Rows(), a: metzler.Split(a.Rows()), solver: perron.New(machine), x: pages.Make[wide.Float](a.N())}
	if math.IsInf(4*s.a.Size, 1) {
		return nil, ErrOverflow
	}
	s.blocks, s.Lower, s.Upper = scc.Find(s.a.Off), math.Inf(-1), math.Inf(1)

	phase.Enter(ctx, phase.Eigenvector)
	fastest := slices.Min(s.a.Diagonal)
	shift := powerOfTwoAbove(s.a.Size)
	s.try(ctx, fastest+shift, func(int32) float64 { return (fastest + shift) - fastest })
	s.sharpen(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := &s.Result
	r.Rho, r.Products = r.Lower+(r.Upper-r.Lower)/2, perron.Products(s.solver.Work(), a.NNZ())
	r.Converged = r.Upper-r.Lower <= Tolerance*max(s.a.Size, math.Abs(r.Upper))
	return r, nil
}

// abscissa holds the best bounds so far.
type abscissa struct {
	Result
	rows   csr.Rows
	a      *metzler.Matrix
	blocks *scc.Partition
	solver *perron.Solver
	x      []wide.Float // each block's own vector, from the last try
}

// try finds the leading vector of the matrix shifted by t and scaled by c, and
// keeps any better bound that it proves. It returns a bracket for that matrix's radius.
func (s *abscissa) try(ctx context.Context, t float64, c func(int32) float64) perron.Bracket {
	const tolerance = 1e-14 // the shift takes some of the digits
	form := &perron.Form{Rows: s.a.Scaled(t, c), Blocks: s.blocks}
	basic, bracket, upper := basicBlock(ctx, s.solver, form, s.x, tolerance)
	if own := metzler.Upper(s.rows, s.blocks, s.x); own < s.Upper {
		s.Upper = own
		s.UpperVector.Frac, s.UpperVector.Exp = wide.Split(s.x)
	}
	v := pages.Clone(s.x)
	extend(ctx, s.solver, form, basic, v, bracket, tolerance)
	if own := metzler.Lower(s.rows, v); own > s.Lower {
		s.Lower, s.Basic = own, sortedBlock(form, basic)
		s.Vector.Frac, s.Vector.Exp = wide.Split(v)
	}
	return perron.Bracket{Lower: bracket.Lower, Upper: upper}
}

// sharpen wins back the digits that one shift for all rows takes from the slow rows of a
// stiff matrix. It scales each row by its own distance from t, and moves t until the radius is 1.
func (s *abscissa) sharpen(ctx context.Context) {
	const stiff, enough, mostTries = 1024, 1e-8, 200
	slowest, fastest := slices.Max(s.a.Diagonal), slices.Min(s.a.Diagonal)
	size := func(t, diagonal float64) float64 {
		return powerOfTwoAbove(max(t-diagonal, 0) + max(math.Abs(t), s.a.Size*1e-290))
	}
	open := func() bool { return s.Upper-s.Lower > enough*math.Abs(s.Upper) && ctx.Err() == nil }
	if !open() || size(s.Upper, fastest) <= stiff*size(max(s.Lower, slowest), slowest) {
		return
	}
	// Only a radius clear of 1 makes the rounding of the fast rows fall on the harmless side.
	margin, above, below := 1e-13, math.Inf(1), math.Inf(1)
	finder := secant.Finder{Lo: max(s.Lower, slowest), Hi: s.Upper, Noise: 4 * margin}
	for k := 0; k < mostTries && open() && !finder.Exhausted() && max(above, below) > 8*margin; k++ {
		t := finder.Next(math.Copysign(2*margin, above-below))
		b := s.try(ctx, t, func(i int32) float64 { return size(t, s.a.Diagonal[i]) })
		switch margin = max(margin, 2*b.Width()); {
		case b.Lower > 1:
			above = b.Upper - 1
			finder.Observe(t, math.Log(b.Middle()))
		case b.Upper < 1:
			below = 1 - b.Lower
			finder.Observe(t, math.Log(b.Middle()))
		default:
			finder.Note(t, math.Log(b.Middle()))
		}
	}
}

// powerOfTwoAbove returns a scale that costs no digits. It is 1 for 0.
func powerOfTwoAbove(x float64) float64 {
	_, exp := math.Frexp(x)
	return math.Ldexp(1, exp)
}
