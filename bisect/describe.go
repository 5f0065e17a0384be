package bisect

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// describe returns the radius or abscissa of the stable matrix x. The search
// has left an upper bound, and the proof of the distance, if there is one,
// nearly always gives a lower bound to match. Otherwise it starts afresh.
func (s *stabilizer) describe(ctx context.Context, x *csr.Matrix, proof []wide.Float) (r eigen.Result, err error) {
	upper := s.upper
	if s.hurwitz && s.straddles {
		upper = max(upper, upperBound(x.Rows(), s.witness))
	}
	if proof != nil {
		r.Lower, r.Upper = lowerBound(x.Rows(), proof), upper
		if !s.hurwitz {
			r.Lower = max(r.Lower, 0)
		}
		r.Vector.Frac, r.Vector.Exp = wide.Split(proof)
	}
	if proof == nil || !s.tight(r.Lower, r.Upper) {
		if r, err = s.measure(ctx, x); err != nil {
			return r, err
		}
	}
	if r.UpperVector.Frac == nil || upper < r.Upper {
		r.Upper = upper
		r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(s.witness)
	}
	r.Rho, r.Converged, r.Basic = r.Lower+(r.Upper-r.Lower)/2, s.tight(r.Lower, r.Upper), nil
	return r, nil
}

func (s *stabilizer) measure(ctx context.Context, x *csr.Matrix) (eigen.Result, error) {
	if s.hurwitz {
		return s.abscissa(ctx, x.Rows())
	}
	s.steps++
	r, err := eigen.Leading(ctx, x, s.opt.Options)
	if err != nil {
		return eigen.Result{}, err
	}
	return *r, nil
}

// tight reports whether a bracket has converged. An abscissa may be 0, so its scale is the matrix's.
func (s *stabilizer) tight(lower, upper float64) bool {
	scale := math.Abs(upper)
	if s.hurwitz {
		scale = max(scale, math.Abs(s.target), s.size)
	}
	return upper-lower <= eigen.Tolerance*scale
}

// lowerBound returns the bound on the abscissa of a that v ≥ 0 proves.
func lowerBound(a csr.Rows, v []wide.Float) float64 {
	lower := math.Inf(1)
	for i := range int32(a.N()) {
		if !v[i].IsZero() {
			ratio, rounding := rowRatio(a, i, v)
			lower = min(lower, ratio-rounding)
		}
	}
	return lower
}

// upperBound returns the bound on the abscissa of a that u > 0 proves on its blocks.
func upperBound(a csr.Rows, u []wide.Float) float64 {
	parts := scc.Find(submatrix.WithoutZeros(a))
	upper, onBlock := math.Inf(-1), make([]wide.Float, a.N())
	for c := range int32(parts.Count()) {
		members := parts.Members(c)
		for _, v := range members {
			onBlock[v] = u[v]
		}
		for _, v := range members {
			ratio, rounding := rowRatio(a, v, onBlock)
			upper = max(upper, ratio+rounding)
		}
		for _, v := range members {
			onBlock[v] = wide.Float{}
		}
	}
	return upper
}

// rowRatio returns the product of sorted row i with v, over v[i], and a bound on its error.
func rowRatio(a csr.Rows, i int32, v []wide.Float) (ratio, rounding float64) {
	before, stored := diagonalEntry(a, i)
	after, diagonal := before, 0.0
	if stored {
		after, diagonal = before+1, a.Val[before]
	}
	start, end := a.Start[i], a.End[i]
	others := wide.Dot(a.Col[start:before], a.Val[start:], v).Add(wide.Dot(a.Col[after:end], a.Val[after:], v))
	if others.IsZero() {
		return diagonal, 0
	}
	ratio = others.Over(v[i])
	return diagonal + ratio, (math.Abs(diagonal) + ratio) * wide.Rounding(int(end-start))
}

// abscissa returns the spectral abscissa of the Metzler matrix a. It searches for
// the lowest target that a meets with no budget, so that no shift costs it digits.
func (s *stabilizer) abscissa(ctx context.Context, a csr.Rows) (r eigen.Result, err error) {
	parts := scc.Find(submatrix.WithoutZeros(a))
	solver := ball.New(s.machine, a, parts, constraint.Set{}, ball.Hurwitz)
	witness, unused := ball.Ones(a.N()), make([]float64, len(a.Col))
	var proof ball.Proof
	whole := extremesOf(a)
	lower := whole.diagonal
	proof.SetUnit(whole.peak)
	r.Upper = lower
	for c := range int32(parts.Count()) {
		if len(parts.Members(c)) == 1 {
			continue
		}
		solver.Load(c, false)
		block := extremesOf(solver.Component.Rows)
		search := newCrossing(lower, max(block.aboveSums, math.Nextafter(lower, math.Inf(1))), 1, func(target float64) (ball.Outcome, error) {
			out, err := solver.Probe(ctx, 0, ball.Goal{Target: target, Slack: slack / 16})
			if out.Verdict == ball.Within {
				solver.Save()
				return out, err
			}
			// No row was scaled down by more than this, so a shortfall there is no larger here.
			if proved := target - max(0, 1-out.Lower)*(5*math.Abs(target)+5*s.size); proved > lower {
				lower = proved
				solver.CopyProof(&proof)
			}
			return out, err
		})
		if block.diagonal < lower { // then the block may well be below another
			err = search.try(lower)
		}
		if err == nil && !search.found {
			_, err = search.close()
		}
		if err != nil {
			return r, err
		}
		if !search.found {
			return r, errNoStableMatrix
		}
		solver.Apply(unused, witness)
		r.Upper = max(r.Upper, search.Hi)
	}
	r.Lower, r.Products = lower, solver.Products()
	r.Vector.Frac, r.Vector.Exp = wide.Split(proof.Spread(a.N()))
	r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(witness)
	s.steps += solver.Steps
	return r, nil
}
