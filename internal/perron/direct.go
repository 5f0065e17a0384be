package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// invert finds the leading vector by inverse iteration on the planned factors, starting
// at a guess for the radius if there is one. It replaces x, whose bracket is best.
func (s *Solver) invert(ctx context.Context, x []wide.Float, best Bracket, guess float64) Bracket {
	const mostSteps, patience = 5000, 3
	s.power.exact = append(s.power.exact[:0], x...)
	v, b := s.power.exact, best
	for k := 0; k < mostSteps && !(b.Upper < math.MaxFloat64) && ctx.Err() == nil; k++ {
		b = s.temper(v)
	}
	s.inverse.Aim(guess, b.Upper)
	for step, stalls := 0, 0; step < mostSteps && stalls < patience && b.Upper < math.MaxFloat64 && ctx.Err() == nil; step++ {
		s.inverse.tooLow = max(s.inverse.tooLow, b.Lower)
		s.inverse.Step(ctx, &s.a, nil, v, b.Upper, s.goal.Tolerance)
		if b = s.measure(v); best.Width() <= Noise && b.Width() > best.Width()/2 {
			stalls++
		}
		if s.better(b, best) {
			best = b
			if copy(x, v); s.met(best) {
				break
			}
		}
	}
	return best
}

// temper replaces v by the geometric mean of v and a·v, which brings ratios that overflow into range.
func (s *Solver) temper(v []wide.Float) Bracket {
	s.inflow = buffer.Resize(s.inflow, len(v))
	for i := range v {
		s.inflow[i] = v[i].Scale(math.Sqrt(min(max(RowDot(&s.a, int32(i), v).Over(v[i]), 1e-300), 1e300)))
	}
	copy(v, s.inflow)
	return s.measure(v)
}

// solveDirectly is respond on the planned factors. If the rate is the radius to within rounding, a larger one gives the right direction.
func (s *Solver) solveDirectly(ctx context.Context, rate float64, inflow, x []wide.Float) bool {
	for excess := 0.0; excess < 1 && ctx.Err() == nil; excess = max(4*excess, 0x1p-50) {
		if s.inverse.respond(ctx, &s.a, rate*(1+excess), inflow, x) {
			return excess <= Noise
		}
	}
	for i := range x {
		x[i] = wide.One()
	}
	return false
}
