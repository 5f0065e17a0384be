package perron

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/tuning"
)

// arnoldi keeps T·V = V·H + h·v·eᵀ true for an operator T, where V is a basis of unit vectors, H is upper Hessenberg and v is the next
// vector. Each vector is orthogonal to so many before it: all of them, or two if T is symmetric, which is Lanczos's method.
//
// Only the rightmost real eigenvalue of H is wanted. Hyman's recurrence finds it in a few passes over H,
// where LAPACK's Dhseqr would find them all in the time of a hundred, and this is asked every few steps.
type arnoldi struct {
	machine     *kernel.Machine
	n           int
	size, depth int  // the vectors in V, and the most that there may be
	room        int  // the most that memory allows
	forgetful   bool // whether vectors outside the band are written over, so that there is a value but no vector
	band        int  // how many of them each is orthogonal to
	closed      bool // whether V spans an invariant subspace
	basis       [][]float64
	hessenberg  []float64
	y, slope    []float64 // coordinates in V, and their derivatives by the eigenvalue
}

// start begins from a copy of x, and returns the norm of that.
func (a *arnoldi) start(x []float64, depth, band int) float64 {
	a.n, a.size, a.band, a.closed = len(x), 0, band, false
	a.depth, a.room, a.forgetful = min(depth, len(x)), max(tuning.FirstDepth, tuning.BasisFloats/len(x)), false
	a.hessenberg = buffer.Filled(a.hessenberg, (a.depth+1)*a.depth, 0)
	a.y, a.slope = buffer.Resize(a.y, a.depth), buffer.Resize(a.slope, a.depth)
	first, norm := a.vector(0), math.Sqrt(a.machine.Dot(x, x))
	copy(first, x)
	a.machine.Combine(first, first, 1/norm, 0)
	return norm
}

// vector returns vector j. Memory is taken only as the basis grows, since most stay shallow.
func (a *arnoldi) vector(j int) []float64 {
	if j == len(a.basis) {
		a.basis = append(a.basis, nil)
	}
	a.basis[j] = buffer.Resize(a.basis[j], a.n)
	return a.basis[j]
}

func (a *arnoldi) full() bool {
	return a.closed || a.size == a.depth || a.size >= a.room && !a.forgetful
}

// expand adds so many vectors, or as many as there is room for.
func (a *arnoldi) expand(steps int, apply func(dst, z []float64)) {
	for ; steps > 0 && !a.full(); steps-- {
		j := a.size
		if old := j - a.band; a.forgetful && old >= 0 {
			a.basis = append(a.basis[:j+1], nil)
			a.basis[old], a.basis[j+1] = nil, a.basis[old]
		}
		next := a.vector(j + 1)
		apply(next, a.basis[j])
		a.size++
		along, left := a.orthogonalize(j)
		if left < 1e-4*along { // cancellation has left rounding along the basis
			_, left = a.orthogonalize(j)
		}
		a.closed = !(left > 1e-17*along)
		if !a.closed {
			a.hessenberg[(j+1)*a.depth+j] = left
			a.machine.Combine(next, next, 1/left, 0)
		}
	}
}

// orthogonalize takes the basis out of vector j+1, and returns the sizes of what it took and what is left.
func (a *arnoldi) orthogonalize(j int) (along, left float64) {
	next := a.basis[j+1]
	for i := j; i >= 0 && i > j-a.band; i-- {
		share := a.machine.Dot(next, a.basis[i])
		a.hessenberg[i*a.depth+j] += share
		a.machine.Combine(next, a.basis[i], 1, -share)
		along = max(along, math.Abs(share))
	}
	return along, math.Sqrt(a.machine.Dot(next, next))
}

// hyman solves all rows but the first of (θI - H)y = 0. It returns what the first row then gives, and the derivative of that.
func (a *arnoldi) hyman(theta float64) (value, derivative float64) {
	y, slope := a.y[:a.size], a.slope[:a.size]
	y[a.size-1], slope[a.size-1] = 1, 0
	for i := a.size - 1; ; i-- {
		row := a.hessenberg[i*a.depth:][:min(a.size, i+a.band)]
		value, derivative = theta*y[i], theta*slope[i]+y[i]
		for j := i; j < len(row); j++ {
			value -= row[j] * y[j]
			derivative -= row[j] * slope[j]
		}
		if i == 0 {
			return value, derivative
		}
		y[i-1], slope[i-1] = value/row[i-1], derivative/row[i-1]
		if big := math.Abs(slope[i-1]); big > 1e100 {
			floats.Scale(1/big, y[i-1:])
			floats.Scale(1/big, slope[i-1:])
		}
	}
}

// ritz returns the estimate of the leading eigenvalue, which should be within the bracket, and the
// norm of the residual of its vector, relative to both. From above, Newton's method falls to the rightmost root.
func (a *arnoldi) ritz(bracket Bracket) (value, residual float64) {
	// The roots of a matrix that is not normal may lie a little outside.
	spread := bracket.Upper - bracket.Lower + Noise*bracket.Upper
	theta, move := bracket.Upper+spread, 0.0
	for range 40 * a.size {
		value, derivative := a.hyman(theta)
		move = value / derivative
		if !(move > 2e-16*theta && theta-move >= max(bracket.Lower-spread, bracket.Lower/2)) {
			break
		}
		theta -= move
	}
	// The first row is left over if no root was reached.
	first, _ := a.hyman(theta)
	if math.Abs(move) <= 1e-15*theta {
		first = 0
	}
	return theta, math.Hypot(first, a.overhang()) / floats.Norm(a.y[:a.size], 2) / theta
}

// overhang returns how much of T·V·y lies along the next vector.
func (a *arnoldi) overhang() float64 {
	return a.hessenberg[a.size*a.depth+a.size-1] * math.Abs(a.y[a.size-1])
}

// combine sets dst to V·y, and reports whether that is finite.
func (a *arnoldi) combine(dst []float64) bool {
	clear(dst)
	for j := a.size - 1; j >= 0; j-- {
		a.machine.Combine(dst, a.basis[j], 1, a.y[j])
	}
	return a.machine.Dot(dst, dst) < math.MaxFloat64
}

// leading sets dst to the vector of the last [arnoldi.ritz] with its largest entry 1, and reports whether there is one.
func (a *arnoldi) leading(dst []float64) bool {
	floats.Scale(1/floats.Norm(a.y[:a.size], 2), a.y[:a.size])
	if !a.combine(dst) {
		return false
	}
	least, peak := a.machine.Range(dst)
	if -least > peak {
		peak = least
	}
	a.machine.Combine(dst, dst, 1/peak, 0)
	return peak != 0
}
