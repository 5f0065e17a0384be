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
	// longRow is the length beyond which the kernels' single running sum is too coarse for a bound.
	longRow = 1024
)

// power is power iteration in float64, with y = A·x.
type power struct {
	machine *kernel.Machine
	x, y    []float64
	bracket Bracket // of x, before rounding is allowed for
	peak    float64 // of y
	inRange bool    // false once x needs more range than a float64 has

	cold     bool            // whether the start is a mere guess, so that many products will follow
	prepared kernel.Operator // for the block in hand, or nil
	last     kernel.Operator // for any block, whose storage the next may take
	exact    []wide.Float
}

// load starts from the block's vector. If that is out of range, it is measured as it is.
func (p *power) load(b *block) {
	p.x, p.y, p.prepared = buffer.Resize(p.x, b.N()), buffer.Resize(p.y, b.N()), nil
	peak, fits := b.x[wide.ArgMax(b.x)], true
	for i, v := range b.x {
		p.x[i] = v.Over(peak)
		if p.x[i] < smallest {
			p.x[i], fits = smallest, false
		}
	}
	if !fits {
		b.bracket = b.measure(b.x)
	}
}

// multiply sets dst to A·x, and switches to a prepared layout once that will pay for itself.
func (p *power) multiply(b *block, dst, x []float64) {
	b.passes++
	if p.prepared == nil && p.worthPreparing(b) {
		p.last = p.machine.PrepareOver(p.last, kernel.Rows(b.Rows))
		p.prepared = p.last
	}
	if p.prepared != nil {
		p.prepared.Mul(dst, x)
	} else {
		p.machine.MulRows(dst, x, kernel.Rows(b.Rows))
	}
}

func (p *power) worthPreparing(b *block) bool {
	const leastEntries, usesToPay = 4096, 16
	switch {
	case b.entries < leastEntries:
		return false
	case p.cold && b.Val == nil && b.goal.Below < float64(b.entries/b.N()):
		return true
	case p.cold && b.passes > 1 && 4*b.goal.Below < p.bracket.Upper: // it is unlikely to be dropped soon
		return true
	case b.Val == nil && kernel.DenseEnough(b.N(), b.entries):
		return b.passes > 1
	}
	// Few blocks gain more than a digit in two products.
	return b.passes > usesToPay || b.passes > 1 && p.bracket.Width() > 1e8*b.goal.Tolerance && b.goal.Below < p.bracket.Lower
}

// evaluate computes y and the bracket for x, and reports whether to go on.
func (p *power) evaluate(b *block) bool {
	p.multiply(b, p.y, p.x)
	least, peak := p.machine.Range(p.y)
	p.peak, p.inRange = peak, least >= smallest*max(1, peak) && peak <= 1/smallest
	if !p.inRange {
		return false
	}
	p.bracket.Lower, p.bracket.Upper = p.machine.RatioRange(p.y, p.x)
	return !b.goal.met(b.credit(p.bracket.Widen(wide.Rounding(b.longest))))
}

// iterate runs so many steps at a time, for as long as they promise to finish soon.
func (p *power) iterate(ctx context.Context, b *block, window int, patience float64) {
	for going := !b.done() && p.evaluate(b); going && ctx.Err() == nil; {
		before := math.Log(p.bracket.Upper / b.credit(p.bracket).Lower)
		for range window {
			p.machine.Combine(p.x, p.y, 0, 1/p.peak)
			if !p.evaluate(b) {
				return
			}
		}
		after := math.Log(p.bracket.Upper / b.credit(p.bracket).Lower)
		going = after < before && float64(window)*math.Log(after/b.goal.Tolerance) <= patience*math.Log(before/after)
	}
}

// offer gives the block the iterate, if that proves more.
func (p *power) offer(b *block) {
	if b.done() {
		return
	}
	if !p.inRange || b.longest > longRow && b.goal.Tolerance < 16*float64(b.longest)*0x1p-53 {
		p.exact = buffer.Resize(p.exact, len(p.x))
		for i, v := range p.x {
			p.exact[i] = wide.From(max(v, smallest))
		}
		b.offer(p.exact)
		return
	}
	if own := p.bracket.Widen(float64(b.longest+8) * 0x1p-53); b.prefers(own) {
		b.bracket = own
		for i, v := range p.x {
			b.x[i] = wide.From(v)
		}
	}
}
