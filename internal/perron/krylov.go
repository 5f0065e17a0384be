package perron

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// operator is a linear map with non-negative entries.
type operator interface{ apply(dst, z []float64) }

// krylov holds an Arnoldi decomposition: an orthonormal basis, and the operator in it as a Hessenberg matrix.
type krylov struct {
	n, size    int
	stride     int
	basis      []float64
	hessenberg []float64
	y, slope   []float64
	result     []float64
}

// krylovDepth deepens the basis as budgets grow, within a bound on its memory.
func krylovDepth(n, budget int) int {
	const maxFloats, minDepth, maxDepth = 1 << 25, 12, 128
	return min(n, maxDepth, max(minDepth, min(int(1.25*math.Sqrt(float64(budget))), maxFloats/n)))
}

func (k *krylov) vector(j int) []float64 { return k.basis[j*k.n : (j+1)*k.n] }

func (k *krylov) row(i int) []float64 { return k.hessenberg[i*k.stride:][:k.size] }

// start makes room for depth steps and returns the first basis vector, to be filled in.
func (k *krylov) start(n, depth int) []float64 {
	k.n, k.stride = n, depth
	k.basis = buffer.Resize(k.basis, (depth+1)*n)
	k.hessenberg = buffer.Filled(k.hessenberg, (depth+1)*depth, 0)
	k.y, k.slope = buffer.Resize(k.y, depth+1), buffer.Resize(k.slope, depth+1)
	return k.vector(0)
}

// expand runs Arnoldi's process from the first basis vector, and returns the norm that it had.
func (k *krylov) expand(m *kernel.Machine, op operator) (norm float64) {
	first := k.vector(0)
	norm = math.Sqrt(m.Dot(first, first))
	m.Combine(first, first, 1/norm, 0)
	for j := range k.stride {
		next := k.vector(j + 1)
		op.apply(next, k.vector(j))
		k.size = j + 1
		length := math.Sqrt(m.Dot(next, next))
		left := k.orthogonalize(m, j)
		if left < 1e-3*length { // cancellation has left rounding along the basis
			left = k.orthogonalize(m, j)
		}
		if !(left > 1e-17*length) {
			break
		}
		k.hessenberg[(j+1)*k.stride+j] = left
		m.Combine(next, next, 1/left, 0)
	}
	return norm
}

// orthogonalize takes the basis out of vector j+1 and returns the norm that is left.
func (k *krylov) orthogonalize(m *kernel.Machine, j int) float64 {
	next := k.vector(j + 1)
	for i := j; i >= 0; i-- {
		share := m.Dot(next, k.vector(i))
		k.hessenberg[i*k.stride+j] += share
		m.Combine(next, k.vector(i), 1, -share)
	}
	return math.Sqrt(m.Dot(next, next))
}

// combine returns the basis times y.
func (k *krylov) combine(m *kernel.Machine) []float64 {
	k.result = buffer.Filled(k.result, k.n, 0)
	for j := k.size - 1; j >= 0; j-- {
		m.Combine(k.result, k.vector(j), 1, k.y[j])
	}
	return k.result
}

// hyman solves all rows but the first of (θI - H)y = 0 by Hyman's recurrence.
// It returns Newton's step towards the eigenvalue at which the first holds too.
func (k *krylov) hyman(theta float64) float64 {
	y, slope := k.y[:k.size], k.slope[:k.size]
	y[k.size-1], slope[k.size-1] = 1, 0
	for i := k.size - 1; ; i-- {
		row := k.row(i)
		value, derivative := theta*y[i], theta*slope[i]+y[i]
		for j := i; j < k.size; j++ {
			value -= row[j] * y[j]
			derivative -= row[j] * slope[j]
		}
		if i == 0 {
			return -value / derivative
		}
		y[i-1], slope[i-1] = value/row[i-1], derivative/row[i-1]
		if big := math.Abs(slope[i-1]); big > 1e100 {
			for j := i - 1; j < k.size; j++ {
				y[j] /= big
				slope[j] /= big
			}
		}
	}
}

// ritz runs Arnoldi's process and returns its estimate of the leading eigenvalue, which should be within the bracket.
func (k *krylov) ritz(m *kernel.Machine, op operator, bracket Bracket) float64 {
	k.expand(m, op)
	// From above, Newton's method falls to the rightmost real Ritz value.
	theta := bracket.Upper
	for range 20 * k.size {
		move := k.hyman(theta)
		if next := theta + move; !(next >= bracket.Lower*(1-Noise) && move < -1e-16*theta) {
			break
		}
		theta += move
	}
	return theta
}

// residual returns the norm of op·z - θz over that of z, for the last Ritz pair.
func (k *krylov) residual() float64 {
	return k.hessenberg[k.size*k.stride+k.size-1] * math.Abs(k.y[k.size-1]) / floats.Norm(k.y[:k.size], 2)
}

// leading returns a positive estimate of the leading eigenvector of op, which should be near all ones.
func (k *krylov) leading(m *kernel.Machine, op operator, n, depth int, bracket Bracket) []float64 {
	buffer.Filled(k.start(n, depth), n, 1)
	k.ritz(m, op, bracket)
	z := k.combine(m)
	least, peak := m.Range(z)
	if -least > peak {
		peak = least
	}
	if sum := m.Dot(z, z); !(sum > 0) || math.IsInf(sum, 0) {
		return buffer.Filled(z, n, 1)
	}
	// An entry below zero is noise round a small true value, and its size is the best guess.
	for i := range z {
		z[i] = max(math.Abs(z[i]/peak), 1e-12)
	}
	return z
}

// correction returns the d in the Krylov space of the residual that best solves
// (I - op)d = residual: one cycle of GMRES. The residual is the first basis vector.
func (k *krylov) correction(m *kernel.Machine, op operator) []float64 {
	y := k.y
	clear(y)
	y[0] = k.expand(m, op)
	for i := range k.size + 1 {
		row := k.row(i)
		for j := range row {
			row[j] = -row[j]
		}
		if i < k.size {
			row[i]++
		}
	}
	for i := range k.size {
		upper, lower := k.row(i), k.row(i+1)
		length := math.Hypot(upper[i], lower[i])
		cos, sin := upper[i]/length, lower[i]/length
		for j := i; j < k.size; j++ {
			upper[j], lower[j] = cos*upper[j]+sin*lower[j], cos*lower[j]-sin*upper[j]
		}
		y[i], y[i+1] = cos*y[i], -sin*y[i]
	}
	for i := k.size - 1; i >= 0; i-- {
		row := k.row(i)
		for j := i + 1; j < k.size; j++ {
			y[i] -= row[j] * y[j]
		}
		y[i] /= row[i]
	}
	return k.combine(m)
}
