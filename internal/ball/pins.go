package ball

import (
	"context"
	"errors"
	"math"

	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// ErrPinned means that no budget is enough.
var ErrPinned = errors.New("the pinned entries alone exceed the target")

// boundByPins sets the upper end of the search where some entries must stay. Its vector is one that
// those entries keep under the level, and its budget lets each row cut all the others.
func (s *search) boundByPins(ctx context.Context) error {
	const tolerance = 1e-14
	solver, v := perron.New(s.machine), s.best
	fixed := s.x.Fixed()
	form := &perron.Form{Rows: fixed, Blocks: scc.Find(fixed)}
	_, radius := solver.Radii(ctx, form, v, perron.Goal{Tolerance: tolerance, Below: s.level / 2}, nil)
	if radius.Upper > s.level*(1+onTarget/2) {
		return ErrPinned
	}
	if radius.Upper > s.level*(1-onTarget/2) {
		s.level, s.raised = s.level*(1+onTarget), true
	}
	rate := max(radius.Upper+(s.level-radius.Upper)/2, s.level*0.99)
	clear(v)
	for c := range int32(form.Blocks.Count()) {
		solver.Respond(ctx, form, c, rate, func(int32) wide.Float { return wide.One() }, v, tolerance)
	}

	b := s.ball
	s.hi.budget = b.Budget
	for i := range int32(b.N()) {
		loose, pinned, bottomless := 0.0, 0.0, false
		for k := b.Start[i]; k < b.End[i]; k++ {
			switch j, weight := b.Col[k], b.Value(k); {
			case b.Pinned(k) && j == i:
			case b.Pinned(k):
				pinned += wide.Share(weight, v[j], v[i])
			case j == i && b.Rule == rows.Hurwitz:
				loose, bottomless = loose+math.Abs(weight)+math.Abs(b.Target), true
			default:
				loose += weight
			}
		}
		if bottomless { // the diagonal entry must make up for the row's pins
			loose += pinned
		}
		s.hi.budget = max(s.hi.budget, min(2*loose, math.MaxFloat64))
	}
	return nil
}
