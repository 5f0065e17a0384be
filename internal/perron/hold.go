package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/wide"
)

// Hold is [Inverse.Step] for a bound that has stopped falling. Rounding would then rescale at random
// the parts of X whose radius is on the bound, and rows that choose between them would never settle.
//
// So rows within a relative slack of the bound count as exactly on it, and each solve is refined
// to full precision. A part that reaches no other rows keeps its entries, and no entry rises.
func (n *Inverse) Hold(ctx context.Context, x *csr.Rows, entry []int32, v []wide.Float, upper, slack float64) {
	const solves = 3
	r := &n.scaled
	r.load(x, entry, v, upper)
	shares := kernel.Rows{Start: n.pattern.Start, End: n.pattern.End, Col: n.pattern.Col, Val: r.shares}
	r.diagonal, r.leak = buffer.Resize(r.diagonal, len(v)), buffer.Resize(r.leak, len(v))
	for hair := 4 * leastHair; hair < 1 && ctx.Err() == nil; hair *= 16 {
		r.machine.MulRows(r.diagonal, r.source, shares)
		_, level := r.machine.Range(r.diagonal)
		for i, ratio := range r.diagonal {
			if r.leak[i] = hair; ratio < level*(1-slack) {
				r.leak[i] += level*(1-slack/2) - ratio
			}
			r.diagonal[i] += r.leak[i]
		}
		if n.work += int64(n.Price()); r.factors.Factor(ctx, r.diagonal, r.shares) >= 0 {
			continue
		}
		for range solves {
			rounds, ok := r.refine(shares, hair)
			if n.work += int64(rounds) * int64(n.factors.Cost().Fill); !ok {
				copy(r.z, r.source)
				break
			}
			copy(r.source, r.z)
		}
		n.last = r
		r.store(v)
		return
	}
}

// refine solves leakᵢzᵢ + Σ sharesᵢⱼ(zᵢ - zⱼ) = hair·sourceᵢ. In this form the residual has no
// rounding error where z is level, as it is on any part that hardly leaks.
func (r *scaledResolvent) refine(shares kernel.Rows, hair float64) (rounds int, ok bool) {
	const mostRounds, exact = 12, 0x1p-48
	z, change := buffer.Filled(r.z, len(r.z), 0), r.before
	for settled := false; !settled && rounds < mostRounds; rounds++ {
		for i, own := range z {
			change[i] = hair*r.source[i] - r.leak[i]*own
			for k := shares.Start[i]; k < shares.End[i]; k++ {
				change[i] -= shares.Val[k] * (own - z[shares.Col[k]])
			}
		}
		r.factors.Solve(change)
		settled = true
		for i := range z {
			if z[i] += change[i]; !(z[i] > 0 && z[i] < math.MaxFloat64) {
				return rounds, false
			}
			settled = settled && math.Abs(change[i]) <= exact*z[i]
		}
	}
	return rounds, true
}
