package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// The leading vector of a real network often falls by a hundred decades away from a few
// vertices, its head. A Krylov method soon finds the head and the radius, and leaves the tail as noise.

// plain is the block over its upper bound.
type plain Solver

func (b *plain) apply(dst, z []float64) {
	(*Solver)(b).multiply(dst, z)
	b.machine.Combine(dst, dst, 1/b.power.bracket.Upper, 0)
}

// estimate returns a value that is likely just above the radius, or 0. It runs restarted
// Arnoldi from the iterate, which on a symmetric block is Lanczos's method.
func (s *Solver) estimate(ctx context.Context) float64 {
	const depth, mostCycles, enough, caution = 12, 8, 1e-5, 12
	p := &s.power
	if !p.inRange {
		return 0
	}
	start, value, change := p.x, s.peakRatio()/p.bracket.Upper, 1.0
	for cycle, slow := 0, false; cycle < mostCycles && change > enough*value && !slow && ctx.Err() == nil; cycle++ {
		copy(s.krylov.start(len(p.x), min(depth, len(p.x))), start)
		next := s.krylov.ritz(s.machine, (*plain)(s), Bracket{p.bracket.Lower / p.bracket.Upper, 1})
		slow = math.Abs(next-value) > 0.65*change
		start, value, change = s.krylov.combine(s.machine), next, math.Abs(next-value)
	}
	// The values rise, and one that is too low costs a factorisation.
	return (value + caution*change) * p.bracket.Upper
}

// peakRatio returns the Rayleigh quotient of the iterate, in which its largest entries count the most.
func (s *Solver) peakRatio() float64 {
	return s.machine.Dot(s.power.x, s.power.y) / s.machine.Dot(s.power.x, s.power.x)
}

// fillTail is for an iterate whose head has converged, which shows that the tail mixes quickly. It
// holds the head, and sweeps outwards from there. It replaces x, whose bracket is best, if it does better.
func (s *Solver) fillTail(ctx context.Context, x []wide.Float, best Bracket) Bracket {
	const headShare, mostSweeps = 1.0 / 64, 40
	p, w := &s.power, &s.sweeps
	if !p.inRange {
		return best
	}
	rate := s.peakRatio()
	_, peak := s.machine.Range(p.x)
	for i, v := range p.x {
		if v >= headShare*peak && !(math.Abs(p.y[i]/v-rate) <= s.goal.Tolerance/4*rate) {
			return best
		}
	}
	// A row with a heavy loop would magnify the error in the rate, and hides that of its neighbours, so those rows are the ones to hold.
	s.split.load(s.a)
	heaviest := 0.0
	for i, v := range p.x {
		if v >= headShare*peak {
			heaviest = max(heaviest, s.split.diagonal[i])
		}
	}
	w.x = buffer.Filled(w.x, len(x), wide.Float{})
	for i, v := range p.x {
		if v >= headShare*peak && s.split.diagonal[i] >= 2*heaviest-rate {
			w.x[i] = wide.From(v)
		}
	}
	w.arrangeOutwards(&s.split, w.x)
	for k, before := 0, math.Inf(1); k < mostSweeps && ctx.Err() == nil; k++ {
		s.passes++
		least, most := w.sweep(rate, nil, w.x, false, wide.Float{})
		change := max(-least, most)
		if change <= s.goal.Tolerance/4 || (change < 1 && change > before/2) {
			break
		}
		before = change
	}
	return s.offer(x, best, w.x)
}
