package eigen

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/metzler"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Abscissa is [Leading] for a Metzler matrix, whose diagonal may be negative. Rho is then its largest real eigenvalue.
//
// That comes out of cancellation, and may be 0. So a bracket also counts as converged if only rounding in the rows
// that set the abscissa keeps it open. Rho then has only the digits that are known.
func Abscissa(ctx context.Context, a *csr.Matrix, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Kernel, opt.Threads)
	if err != nil {
		return nil, err
	}
	if err := a.CheckNonNegative(true); err != nil {
		return nil, err
	}
	if a.N() == 0 {
		return opt.finish(ctx, &Result{Converged: true})
	}
	if err := metzler.CheckSpan(a.Rows(), 0); err != nil {
		return nil, err
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	s := abscissa{rows: submatrix.WithoutZeros(a.Rows()), solver: opt.solver(machine)}
	if math.IsInf(4*largestRowSum(s.rows), 1) {
		return nil, ErrOverflow
	}
	s.blocks = scc.Find(s.rows)

	phase.Enter(ctx, phase.Eigenvector)
	r := new(Result)
	s.measureBlocks(ctx, opt.Anytime)
	if err := ctx.Err(); err != nil && !opt.Anytime {
		return nil, err
	}
	basic, settled := s.basicBlock(ctx.Err() != nil)
	r.Lower = s.extend(ctx, basic)
	r.Upper, r.Basic = s.whole.Upper, sortedBlock(s.blocks, basic)
	r.Rho, r.Products = metzler.Estimate(r.Lower, r.Upper), perron.Products(s.solver.Work(), a.NNZ())
	r.Vector.Frac, r.Vector.Exp = wide.Split(s.lower)
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(s.upper)

	width, size := r.Upper-r.Lower, math.Abs(r.Upper)
	settled = settled && width <= 2*(s.whole.Upper-s.bounds[basic].Lower) // or the other blocks' rows have spoilt the vector
	r.Converged = ctx.Err() == nil && (width <= Tolerance*size || settled)
	return opt.finish(ctx, r)
}

// abscissa holds what is known of each block.
type abscissa struct {
	rows   csr.Rows
	blocks *scc.Partition
	solver *perron.Solver

	bounds       []metzler.Bounds
	whole        metzler.Bounds
	lower, upper []wide.Float // on each block, the vectors that prove its bounds
}

// measureBlocks bounds every block. The largest go last, when they have the best chance of being dropped early.
func (s *abscissa) measureBlocks(ctx context.Context, anytime bool) {
	n := s.rows.N()
	s.lower, s.upper = buffer.Filled(s.lower, n, wide.One()), buffer.Filled(s.upper, n, wide.One())
	s.bounds, s.whole = make([]metzler.Bounds, s.blocks.Count()), metzler.Bounds{Lower: math.Inf(-1), Upper: math.Inf(-1)}
	record := func(c int32, b metzler.Bounds) {
		s.bounds[c], s.whole.Lower, s.whole.Upper = b, max(s.whole.Lower, b.Lower), max(s.whole.Upper, b.Upper)
	}
	var cyclic []int32
	for c := range int32(len(s.bounds)) {
		if members := s.blocks.Members(c); len(members) == 1 {
			record(c, metzler.Lone(&s.rows, members[0]))
		} else {
			cyclic = append(cyclic, c)
		}
	}
	slices.SortStableFunc(cyclic, func(c, d int32) int { return len(s.blocks.Members(c)) - len(s.blocks.Members(d)) })
	var extractor submatrix.Extractor
	solver := metzler.Block{Solver: s.solver}
	for _, c := range cyclic {
		if !anytime && ctx.Err() != nil {
			return
		}
		block := extractor.Extract(s.rows, s.blocks.Members(c))
		record(c, solver.Abscissa(ctx, block.Rows, s.whole.Lower))
		wide.Normalize(solver.UpperVector)
		for k, v := range block.Vertices {
			s.lower[v], s.upper[v] = solver.LowerVector[k], solver.UpperVector[k]
		}
	}
}

// basicBlock returns the last block that may attain the abscissa, and whether all of those have settled.
// After an interruption, it returns the one with the best lower bound.
func (s *abscissa) basicBlock(interrupted bool) (basic int32, settled bool) {
	settled = true
	for c, b := range s.bounds {
		if b.Lower == s.whole.Lower || b.Upper >= s.whole.Lower && !interrupted {
			basic, settled = int32(c), settled && b.Settled
		}
	}
	return basic, settled
}

// extend carries the basic block's lower vector to all that the block reaches, and clears the rest.
// It returns the bound that the vector then proves.
func (s *abscissa) extend(ctx context.Context, basic int32) (lower float64) {
	// At a rate just above 1, rounding leaves each row growing by more than the bound, however fast it is.
	const tolerance, rate = 1e-13, 1 + 4e-12
	if s.blocks.Count() > 1 {
		var whole metzler.Matrix
		whole.Load(s.rows)
		form := &perron.Form{Rows: whole.Jacobi(s.bounds[basic].Upper, 0), Blocks: s.blocks}
		extend(ctx, s.solver, form, basic, s.lower, rate, tolerance)
	}
	lower = s.bounds[basic].Lower
	for i := range int32(len(s.lower)) {
		if s.blocks.Of(i) != basic && !s.lower[i].IsZero() {
			least, _ := metzler.Ratio(&s.rows, i, s.lower)
			lower = min(lower, least)
		}
	}
	wide.Normalize(s.lower)
	return lower
}

// largestRowSum adds up the sizes of the entries.
func largestRowSum(a csr.Rows) (largest float64) {
	for i, start := range a.Start {
		sum := 0.0
		for k := start; k < a.End[i]; k++ {
			sum += math.Abs(a.Value(k))
		}
		largest = max(largest, sum)
	}
	return largest
}
