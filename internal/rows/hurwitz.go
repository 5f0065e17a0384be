package rows

import (
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
)

// shiftAndScale turns a bound on the abscissa into one on the radius:
// Xv ≤ t·v exactly when (I + C⁻¹(X - tI))v ≤ v, for any positive diagonal C.
//
// One large shift for all rows would lose the digits of the slow ones, so each
// row takes about the least that keeps its diagonal positive under its whole budget,
// and no less than the target, to whose precision the diagonal is known. That is
// a power of two, so that scaling is exact.
func (x *Sparse) shiftAndScale() {
	const extreme = 1000 // keeps the scale itself finite
	b := x.ball
	x.scale, x.scaledFor = buffer.Resize(x.scale, b.N()), b.Budget
	for i := range int32(b.N()) {
		x.mend(i)
		x.spent[i] = spending{}
		diagonal, others := int32(0), 0.0
		for k := x.Start[i]; k < x.limit[i]; k++ {
			if x.Col[k] == i {
				diagonal = k
			} else {
				others += b.Val[x.Entry[k]]
			}
		}
		room := b.Target - b.Val[x.Entry[diagonal]]
		size := max(room, 0) + math.Abs(b.Target)
		x.onTarget = x.onTarget || size == 0
		if diagonal >= x.free[i] || size == 0 {
			size += b.Budget
		}
		if size == 0 {
			size = others
		}
		_, exp := math.Frexp(size * 1.001)
		x.scale[i] = math.Ldexp(1, -max(-extreme, min(extreme, exp)))
		for k := x.Start[i]; k < x.limit[i]; k++ {
			x.Val[k] = max(math.SmallestNonzeroFloat64, min(b.Val[x.Entry[k]]*x.scale[i], math.MaxFloat64))
		}
		x.Val[diagonal] = 1 - room*x.scale[i]
	}
}

// OnTarget reports whether, under [Hurwitz], the target is 0 and some diagonal entry is not below it.
// That row has no scale of its own but the budget.
func (x *Sparse) OnTarget() bool { return x.onTarget }

// Scale returns the power of two by which row i of X is multiplied.
func (x *Sparse) Scale(i int32) float64 {
	if x.ball.Rule == Hurwitz {
		return x.scale[i]
	}
	return 1
}
