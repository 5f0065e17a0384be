package ball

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
func (x *sparseRows) shiftAndScale() {
	const extreme = 1000 // keeps the scale itself finite
	s, a := x.s, &x.s.Component
	x.scale = buffer.Resize(x.scale, a.N())
	for _, i := range s.live {
		diagonal := x.free[i]
		for x.Col[diagonal] != i {
			diagonal++
		}
		room := s.target - a.Val[x.entry[diagonal]]
		_, exp := math.Frexp((max(room, 0) + s.budget + math.Abs(s.target)) * 1.001)
		x.scale[i] = math.Ldexp(1, -max(-extreme, min(extreme, exp)))
		for k := x.free[i]; k < x.limit[i]; k++ {
			x.Val[k] = max(math.SmallestNonzeroFloat64, min(a.Val[x.entry[k]]*x.scale[i], math.MaxFloat64))
		}
		x.Val[diagonal] = 1 - room*x.scale[i]
	}
}

func (x *sparseRows) scaleOf(i int32) float64 {
	if x.s.rule == Hurwitz {
		return x.scale[i]
	}
	return 1
}
