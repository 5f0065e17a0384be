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
	// An abscissa may be 0, so its scale is the matrix's.
	scale := 0.0
	tight := func() bool { return r.Upper-r.Lower <= eigen.Tolerance*max(scale, math.Abs(r.Upper)) }
	if s.hurwitz {
		scale = max(math.Abs(s.target), largestRowSum(s.a))
	}
	if proof != nil {
		if r.Lower, r.Upper = metzler.Lower(x.Rows(), proof), s.upper; !s.hurwitz {
			r.Lower = max(r.Lower, 0)
		}
		r.Vector.Frac, r.Vector.Exp = wide.Split(proof)
	}
	if proof == nil || !tight() {
		if r, err = s.measure(ctx, x); err != nil {
			return r, err
		}
	}
	if r.UpperVector.Frac == nil || s.upper < r.Upper {
		r.Upper = s.upper
		r.UpperVector.Frac, r.UpperVector.Exp = wide.Split(s.solver.Witness)
	}
	r.Rho, r.Converged, r.Basic = r.Lower+(r.Upper-r.Lower)/2, tight(), nil
	return r, nil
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

// largestRowSum adds up the sizes of the entries.
func largestRowSum(a csr.Rows) (largest float64) {
	for i, start := range a.Start {
		sum := 0.0
		for _, value := range a.Val[start:a.End[i]] {
			sum += math.Abs(value)
		}
		largest = max(largest, sum)
	}
	return largest
}

// distanceIsProved reports whether the bounds on the distance meet. The last digits
// of the target, and of the diagonal where the proof is positive, limit those of the distance.
func (s *stabilizer) distanceIsProved(proof []wide.Float) bool {
	size := math.Abs(s.target)
	for i := range int32(len(proof)) {
		if k, _ := diagonalEntry(s.a, i); s.hurwitz && !proof[i].IsZero() {
			size = max(size, -s.a.Val[k])
		}
	}
	return s.distance-s.least <= 0.5e-9*s.distance+1e-11*size
}
