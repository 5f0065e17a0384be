package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// bicgstab is van der Vorst's Bi-CGSTAB, with the usual names. Its
// recurrences are short, so a step costs little more than its two products however many there have been.
type bicgstab struct {
	machine               *kernel.Machine
	shadow, p, v, t, next []float64
}

// solve moves x towards the solution of a linear system, given its residual r, which it spoils. It stops once no entry of
// that exceeds the tolerance, or after so many products, and returns their number. The residual does not fall
// steadily, so x is the best iterate and not the last.
func (k *bicgstab) solve(ctx context.Context, x, r []float64, tolerance float64, most int, apply func(dst, z []float64)) (products int, converged bool) {
	// It gives up after so many products with no better iterate, and as many again as it took to get there.
	const patience = 100
	// The best omega is near 0 for complex eigenvalues, which would stall the recurrence.
	const leastCosine = 0.7
	m, n := k.machine, len(x)
	k.shadow, k.p, k.next = append(k.shadow[:0], r...), append(k.p[:0], r...), append(k.next[:0], x...)
	k.v, k.t = buffer.Resize(k.v, n), buffer.Resize(k.t, n)
	best, bestAt := k.size(r), 0
	tolerance = max(tolerance, best*1e-14)
	for rho := m.Dot(k.shadow, r); best > tolerance && products < min(most, 2*bestAt+patience) && ctx.Err() == nil; {
		apply(k.v, k.p)
		alpha := rho / m.Dot(k.shadow, k.v)
		m.Combine(r, k.v, 1, -alpha)
		apply(k.t, r)
		products += 2
		along, length := m.Dot(k.t, r), max(m.Dot(k.t, k.t), math.SmallestNonzeroFloat64)
		omega := math.Copysign(max(math.Abs(along)/length, leastCosine*math.Sqrt(m.Dot(r, r)/length)), along)
		if !(math.Abs(alpha)+math.Abs(omega) < math.MaxFloat64) {
			break
		}
		m.Combine(k.next, k.p, 1, alpha)
		m.Combine(k.next, r, 1, omega)
		m.Combine(r, k.t, 1, -omega)
		if size := k.size(r); size < best {
			best, bestAt = size, products
			copy(x, k.next)
		}
		before := rho
		rho = m.Dot(k.shadow, r)
		m.Combine(k.p, k.v, 1, -omega)
		m.Combine(k.p, r, rho/before*alpha/omega, 1)
	}
	return products, best <= tolerance
}

func (k *bicgstab) size(r []float64) float64 {
	least, most := k.machine.Range(r)
	return max(-least, most, 0)
}
