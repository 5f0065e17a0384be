package perron

import (
	"context"
	"math"
	"slices"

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

// ritz runs one cycle of Arnoldi's process, and returns its leading pair.
func (s *Solver) ritz(start []float64) (value float64, vector []float64) {
	const depth = 12
	p := &s.power
	copy(s.krylov.start(len(p.x), min(depth, len(p.x))), start)
	value = s.krylov.ritz(s.machine, (*plain)(s), Bracket{p.bracket.Lower / p.bracket.Upper, 1})
	return value * p.bracket.Upper, s.krylov.combine(s.machine)
}

// estimate returns a value that is likely just above the radius, or 0.
func (s *Solver) estimate(ctx context.Context) float64 {
	const mostCycles, enough, caution = 8, 1e-5, 12
	if !s.power.inRange {
		return 0
	}
	if s.seemsSymmetric() {
		return s.lanczos(ctx)
	}
	vector, value, change := s.power.x, s.peakRatio(), s.power.bracket.Upper
	for cycle, slow := 0, false; cycle < mostCycles && change > enough*value && !slow && ctx.Err() == nil; cycle++ {
		before := value
		value, vector = s.ritz(vector)
		slow, change = math.Abs(value-before) > 0.65*change, math.Abs(value-before)
	}
	// The values rise, and one that is too low costs a factorisation.
	return value + caution*change
}

// peakRatio returns the Rayleigh quotient of the iterate, in which its largest entries count the most.
func (s *Solver) peakRatio() float64 {
	return s.machine.Dot(s.power.x, s.power.y) / s.machine.Dot(s.power.x, s.power.x)
}

// fillTail is for a head that one cycle of Arnoldi's process finds, which shows that the tail mixes quickly. It
// holds the head, and sweeps outwards from there. It replaces x, whose bracket is best, if it does better.
func (s *Solver) fillTail(ctx context.Context, x []wide.Float, best Bracket) Bracket {
	const headShare = 1.0 / 64
	if !s.power.inRange {
		return best
	}
	w := &s.sweeps
	rate, head := s.ritz(s.power.x)
	if !(s.krylov.residual()*s.power.bracket.Upper <= headShare*s.goal.Tolerance/4*rate) {
		return best
	}
	least, peak := s.machine.Range(head)
	if -least > peak {
		s.machine.Combine(head, head, -1, 0)
		peak = -least
	}
	// A row with a heavy loop would magnify the error in the rate, and hides that of its neighbours, so those rows are the ones to hold.
	s.split.load(s.a)
	heaviest := 0.0
	for i, v := range head {
		if v >= headShare*peak {
			heaviest = max(heaviest, s.split.diagonal[i])
		}
	}
	w.x = buffer.Filled(w.x, len(x), wide.Float{})
	for i, v := range head {
		if v >= headShare*peak && s.split.diagonal[i] >= 2*heaviest-rate {
			w.x[i] = wide.From(v)
		}
	}
	w.arrangeOutwards(&s.split, w.x)
	s.settleTail(ctx, rate)
	return s.offer(x, best, w.x)
}

// settleTail sweeps until the entries have their rough sizes, and then corrects them in plain floats, which is far quicker.
func (s *Solver) settleTail(ctx context.Context, rate float64) {
	const mostRough, mostFine, roughly = 8, 60, 200
	w := &s.sweeps
	for k, change := 0, math.Inf(1); change > roughly; k++ {
		if k == mostRough || ctx.Err() != nil {
			return
		}
		s.passes++
		least, most := w.sweep(rate, nil, w.x, k > 0, wide.One())
		change = max(-least, most)
	}
	z, next := slices.Clone(w.growth), make([]float64, len(w.x))
	for k, before := 0, math.Inf(1); k < mostFine; k++ {
		s.passes++
		w.apply(next, z)
		least, most := s.machine.RatioRange(next, z)
		change := max(most-1, 1-least)
		if z, next = next, z; change <= s.goal.Tolerance/4 || (change < 1 && change > before/2) {
			break
		}
		before = change
	}
	for i, growth := range w.growth {
		if factor := z[i] / growth; factor > 0 && factor < math.MaxFloat64 {
			w.x[i] = w.x[i].Scale(factor)
		}
	}
}
