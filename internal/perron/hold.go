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
// So it solves for the change to v, from the rows that fall short of the bound by more
// than a relative slack. A part that none of those reaches keeps its entries exactly.
func (n *Inverse) Hold(ctx context.Context, x *csr.Rows, entry []int32, v []wide.Float, upper, slack float64) {
	r := &n.scaled
	r.load(x, entry, v, upper)
	for hair := leastHair; hair < 1 && ctx.Err() == nil; hair *= 16 {
		if n.work += int64(n.Price()); r.factor(ctx, min(upper*(1+hair), math.MaxFloat64)) {
			n.work += int64(r.correct(n.pattern, slack)) * int64(n.factors.Cost().Fill)
			n.last = r
			r.store(v)
			return
		}
	}
}

// correct brings the rows' ratios up to the largest by iterative refinement, and returns how many solves that took.
func (r *scaledResolvent) correct(pattern csr.Rows, slack float64) (solves int) {
	// Subtraction leaves an entry that falls this far ten digits, and the next round mends the rest.
	const deepest, rounds = 0x1p-20, 12
	z, change := r.z, r.before
	level, safe := 0.0, buffer.Filled(r.source, len(z), 1)
	for ; ; solves++ {
		r.machine.MulRows(change, z, kernel.Rows{Start: pattern.Start, End: pattern.End, Col: pattern.Col, Val: r.shares})
		_, most := r.machine.RatioRange(change, z)
		if solves == 0 {
			level = most
		}
		if most <= level*(1+slack) {
			copy(safe, z)
		}
		short := false
		for i, product := range change {
			if change[i] = level*z[i] - product; math.Abs(change[i]) <= slack*z[i] {
				change[i] = 0
			} else {
				short = true
			}
		}
		if !short || solves == rounds {
			break
		}
		r.factors.Solve(change)
		least, most := r.machine.RatioRange(change, z)
		if !(least > -1 && most < 2) || math.IsNaN(r.machine.Dot(change, z)) {
			break
		}
		r.machine.Combine(z, change, 1, -min(1, (1-deepest)/max(most, deepest)))
	}
	copy(z, safe)
	return solves
}
