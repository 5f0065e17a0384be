package multigrid

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// bicgstab is van der Vorst's Bi-CGSTAB, with the usual names. Its
// recurrences are short, so a step costs little more than its two products however many there have been.
type bicgstab struct {
	machine             *kernel.Machine
	r, p, v, t, z, next []float64
}

// A goal says when a solve ends: once no entry of the residual exceeds the tolerance, or
// after so many products. If impatient, it also ends once it is too slow to get there by then.
type goal struct {
	tolerance float64
	products  int
	impatient bool
}

// solve sets x to the solution for b, and returns the largest entry of its residual. That does not fall steadily, so x is
// the best iterate and not the last. The function sets z to a rough solution for r, and the image to the matrix times z.
func (k *bicgstab) solve(ctx context.Context, x, b []float64, g goal, precondition func(z, image, r []float64)) (best float64) {
	// The best omega is near 0 for complex eigenvalues, which would stall the recurrence.
	const leastCosine = 0.7
	// It gives up after so many products with no better iterate, and as many again as it took to get there.
	const patience = 100
	m, n := k.machine, len(x)
	k.r, k.z, k.v = buffer.Resize(k.r, n), buffer.Resize(k.z, n), buffer.Resize(k.v, n)
	copy(k.r, b)
	k.next = buffer.Filled(k.next, n, 0)
	clear(x)
	r, p, first := k.r, b, k.size(b)
	best = first
	products, bestAt := 0, 0
	// advance moves the iterate along z, and reports whether to go on.
	advance := func(step float64, image []float64) bool {
		if !(math.Abs(step) < math.MaxFloat64) {
			return false
		}
		m.Combine(k.next, k.z, 1, step)
		m.Combine(r, image, 1, -step)
		if size := k.size(r); size < best {
			best, bestAt = size, products
			copy(x, k.next)
		}
		products++
		spent := float64(products) / float64(g.products)
		behind := g.impatient && spent >= 0.25 && best > first*math.Pow(g.tolerance/first, spent)
		return best > g.tolerance && spent < 1 && !behind && products < 2*bestAt+patience && ctx.Err() == nil
	}
	for rho := m.Dot(b, r); ; {
		precondition(k.z, k.v, p)
		alpha := rho / m.Dot(b, k.v)
		if !advance(alpha, k.v) {
			return best
		}
		k.t = buffer.Resize(k.t, n)
		precondition(k.z, k.t, r)
		along, length := m.Dot(k.t, r), max(m.Dot(k.t, k.t), math.SmallestNonzeroFloat64)
		omega := math.Copysign(max(math.Abs(along)/length, leastCosine*math.Sqrt(m.Dot(r, r)/length)), along)
		if !advance(omega, k.t) {
			return best
		}
		if products == 2 { // many solves end sooner, and never need this memory
			k.p = buffer.Resize(k.p, n)
			copy(k.p, b)
		}
		before := rho
		rho, p = m.Dot(b, r), k.p
		m.Combine(p, k.v, 1, -omega)
		m.Combine(p, r, rho/before*alpha/omega, 1)
	}
}

// size returns the largest entry, whatever its sign.
func (k *bicgstab) size(r []float64) float64 {
	least, most := k.machine.Range(r)
	return math.Abs(max(-least, most)) // the range of nothing but NaN is empty
}

// spare lends a vector between solves.
func (k *bicgstab) spare(n int) []float64 {
	k.z = buffer.Resize(k.z, n)
	return k.z
}
