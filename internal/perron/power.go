package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	// smallest keeps an iterate so far above the denormals that underflow in a sum is negligible.
	smallest = 1e-250
	// window is the number of products over which the rate of convergence is judged.
	window = 6
	// patience is the forecast of further products beyond which another method is quicker.
	patience = 60
	// longRow is the length beyond which the kernels' single running sum is too coarse for a bound.
	longRow = 1024
)

// power is the float64 iterate that power iteration and Arnoldi share.
type power struct {
	x, y    []float64 // y = a·x
	bracket Bracket   // of x, before rounding is allowed for
	peak    float64   // of y
	inRange bool      // false once x needs more range than a float64 has

	// outside lists vertices that are not of the block, and inside is one that is.
	outside []int32
	inside  int32

	prepared kernel.Operator
	uses     int
	cold     bool // whether the start is a mere guess, so that many products will follow
	scaled   []float64
	exact    []wide.Float
}

// load starts from x and reports whether it fitted; entries that did not are raised.
func (p *power) load(x []wide.Float) (fitted bool) {
	p.x, p.y = buffer.Resize(p.x, len(x)), buffer.Resize(p.y, len(x))
	p.prepared, p.uses = nil, 0
	peak := x[wide.ArgMax(x)]
	fitted = true
	for i := range x {
		if p.x[i] = x[i].Over(peak); p.x[i] < smallest {
			p.x[i], fitted = 1e-30, false
		}
	}
	return fitted
}

// multiply sets dst to a·x, switching to a prepared layout once that will pay for itself.
func (s *Solver) multiply(dst, x []float64) {
	p := &s.power
	s.passes++
	p.uses++
	if p.prepared == nil && s.worthPreparing() {
		p.prepared = s.machine.Prepare(kernel.Rows(s.a))
	}
	if p.prepared != nil {
		p.prepared.Mul(dst, x)
	} else {
		s.machine.MulRows(dst, x, kernel.Rows(s.a))
	}
}

func (s *Solver) worthPreparing() bool {
	const leastEntries, usesToPay = 4096, 16
	p := &s.power
	switch {
	case s.entries < leastEntries:
		return false
	case p.cold && s.goal.Below < float64(s.entries/s.a.N()) && s.a.Val == nil:
		return true
	case s.a.Val == nil && kernel.DenseEnough(s.a.N(), s.entries):
		return p.uses > 1
	}
	// Few blocks gain more than a digit in two products.
	return p.uses > usesToPay || (p.uses > 1 && p.bracket.Width() > 1e8*s.goal.Tolerance && s.goal.Below < p.bracket.Lower)
}

// evaluate computes y and the bracket for the iterate, and reports whether to go on.
func (s *Solver) evaluate() bool {
	p := &s.power
	s.multiply(p.y, p.x)
	for _, v := range p.outside {
		p.y[v] = p.y[p.inside]
	}
	least, peak := s.machine.Range(p.y)
	p.peak = peak
	if p.inRange = least >= smallest*max(1, peak) && peak <= 1/smallest; !p.inRange {
		return false
	}
	p.bracket.Lower, p.bracket.Upper = s.machine.RatioRange(p.y, p.x)
	return !s.met(p.bracket.Widen(wide.Rounding(s.longest)))
}

// advance takes one step of power iteration on a + shift·I, the shift being relative to the radius.
func (s *Solver) advance(shift float64) bool {
	p := &s.power
	s.machine.Combine(p.x, p.y, shift/(1+shift), 1/((1+shift)*p.peak))
	p.clearOutside()
	return s.evaluate()
}

// iterate runs power iteration for as long as it promises to finish soon. It
// starts without a shift, which is quickest when mixing is good, and shifts
// when it stalls, in case the block is periodic.
func (s *Solver) iterate(ctx context.Context) {
	p := &s.power
	shift := 0.0
	for going := s.evaluate(); going && ctx.Err() == nil; {
		before := math.Log(p.bracket.Upper / p.bracket.Lower)
		for range window {
			if !s.advance(shift) {
				return
			}
		}
		after := math.Log(p.bracket.Upper / p.bracket.Lower)
		if after < before && window*math.Log(after/s.goal.Tolerance) <= patience*math.Log(before/after) {
			continue
		}
		if shift > 0 {
			return
		}
		shift = 0.25
	}
}

func (s *Solver) iterateBracket() Bracket {
	return s.power.bracket.Widen(float64(s.longest+8) * 0x1p-53)
}

// adoptIterate replaces x, whose bracket is best, by the float64 iterate if that proves more.
func (s *Solver) adoptIterate(x []wide.Float, best Bracket) Bracket {
	p := &s.power
	if !p.inRange || s.longest > longRow {
		p.exact = buffer.Resize(p.exact, len(x))
		for i, v := range p.x {
			p.exact[i] = wide.From(max(v, smallest))
		}
		return s.offer(x, best, p.exact)
	}
	b := s.iterateBracket()
	if !s.better(b, best) {
		return best
	}
	for i, v := range p.x {
		x[i] = wide.From(v)
	}
	return b
}

// balanced is the block seen from the iterate, D⁻¹·a·D with D = diag(x), over
// the upper bound. Its leading eigenvector is near all ones, so an error that
// is small in norm is small in every entry of x, however tiny that entry is.
type balanced Solver

func (b *balanced) apply(dst, z []float64) {
	p := &b.power
	for i, x := range p.x {
		p.scaled[i] = x * z[i]
	}
	(*Solver)(b).multiply(dst, p.scaled)
	for i, x := range p.x {
		dst[i] /= x * p.bracket.Upper
	}
}

// deflate removes slow modes from the iterate by restarted Arnoldi, for about so many products.
// After the first so many, it stops if it does not promise to finish within them.
func (s *Solver) deflate(ctx context.Context, budget, patience int) {
	const smoothing = 3 // power steps that repair entries which Arnoldi left near or below zero
	p := &s.power
	p.scaled = buffer.Resize(p.scaled, len(p.x))
	depth := krylovDepth(len(p.x), budget)
	for end := s.passes + budget; p.inRange && s.passes < end && ctx.Err() == nil; {
		before, began := p.bracket.Width(), s.passes
		z := s.krylov.leading(s.machine, (*balanced)(s), len(p.x), depth, Bracket{p.bracket.Lower / p.bracket.Upper, 1})
		for i := range p.x {
			p.x[i] *= z[i]
		}
		_, peak := s.machine.Range(p.x)
		for i, v := range p.x {
			p.x[i] = max(v/peak, smallest)
		}
		going := s.evaluate()
		for k := 0; going && k < smoothing; k++ {
			going = s.advance(0.25)
		}
		if !going || (before <= Noise && p.bracket.Width() > before/2) {
			break
		}
		if after := p.bracket.Width(); end-s.passes <= budget-patience && float64(s.passes-began)*math.Log(after/s.goal.Tolerance) > float64(end-s.passes)*math.Log(before/after) {
			break
		}
	}
}
