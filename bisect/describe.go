package bisect

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/metzler"
	"github.com/decycle-go/decycle/internal/wide"
)

// describe returns the radius or abscissa of the stable matrix x. The search
// has left an upper bound, and the proof of the distance, if there is one,
// nearly always gives a lower bound to match. Otherwise it starts afresh.
func (s *stabilizer) describe(ctx context.Context, x *csr.Matrix, proof []wide.Float) (r eigen.Result, err error) {
	if proof != nil {
		r.Lower = metzler.Lower(x.Rows(), proof)
		if !s.hurwitz {
			r.Lower = max(r.Lower, 0)
		}
		r.Vector.Frac, r.Vector.Exp = wide.Split(proof)
	}
	tight := func() bool {
		return s.upper-r.Lower <= max(eigen.Tolerance*math.Abs(s.upper), lastDigits*s.slowestRate(x.Rows(), proof))
	}
	if r.Converged = proof != nil && tight(); !r.Converged {
		if r, err = s.measure(ctx, x); err != nil {
			return r, err
		}
	}
	if r.UpperVector.Frac == nil || s.upper < r.Upper {
		r.Upper, r.Converged = s.upper, r.Converged || tight()
		r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(s.solver.Witness)
	}
	r.Rho, r.Basic = r.Lower+(r.Upper-r.Lower)/2, nil
	if s.hurwitz {
		r.Rho = metzler.Estimate(r.Lower, r.Upper)
	}
	return r, nil
}

// lastDigits is the share of a row's diagonal entry that rounding and the margins of the search can hide.
const lastDigits = 1e-11

// slowestRate returns, with hurwitz, the least scale of any row on which the proof is positive: what
// the row may lose, plus the size of its diagonal entry. An abscissa near 0 is known to a share of that.
func (s *stabilizer) slowestRate(x csr.Rows, proof []wide.Float) float64 {
	if !s.hurwitz || proof == nil {
		return 0
	}
	slowest := math.Inf(1)
	for i := range int32(len(proof)) {
		if k, _ := diagonalEntry(x, i); !proof[i].IsZero() {
			slowest = min(slowest, math.Abs(x.Val[k]))
		}
	}
	return slowest + s.distance
}

func (s *stabilizer) measure(ctx context.Context, x *csr.Matrix) (eigen.Result, error) {
	solve := eigen.Leading
	if s.hurwitz {
		solve = eigen.Abscissa
	}
	s.steps++
	r, err := solve(ctx, x, s.opt.Options)
	if err != nil {
		return eigen.Result{}, err
	}
	return *r, nil
}

// distanceIsProved reports whether the bounds on the distance meet. The last digits
// of the target, and of the diagonal where the proof is positive, limit those of the distance.
func (s *stabilizer) distanceIsProved(proof []wide.Float) bool {
	size := max(math.Abs(s.target), s.slowestRate(s.a, proof))
	return s.distance-s.least <= 0.5e-9*s.distance+lastDigits*size
}
