// Package wide provides non-negative numbers with float64 precision and an
// exponent that never overflows. Eigenvectors need them: along a path of a few
// hundred edges their entries can fall below 1e-308.
package wide

import (
	"math"
	"math/bits"
)

// The exponent counts steps of 2^512, so that nearly all numbers met together
// share one and add as plain floats.
const (
	stepBits = 512
	step     = 0x1p512
	top      = 0x1p256
	bottom   = 0x1p-256
	// bias makes the exponent of the zero value lower than any other.
	bias = 1 << 61
)

// Float is m·2^(512(e-bias)) with m in [2^-256, 2^256). The zero value is 0.
type Float struct {
	m float64
	e int64
}

// One returns 1.
func One() Float { return Float{1, bias} }

// From converts a finite f ≥ 0.
func From(f float64) Float { return Float{f, bias}.normal() }

// Inverse returns 1/f for a finite f > 0.
func Inverse(f float64) Float {
	if f > bottom && f < top {
		return Float{1 / f, bias}
	}
	return One().Div(From(f))
}

func (a Float) normal() Float {
	if a.m >= bottom && a.m < top {
		return a
	}
	return a.rescale()
}

func (a Float) rescale() Float {
	if !(a.m > 0) {
		return Float{}
	}
	a.m = min(a.m, math.MaxFloat64)
	for a.m >= top {
		a = Float{a.m / step, a.e + 1}
	}
	for a.m < bottom {
		a = Float{a.m * step, a.e - 1}
	}
	return a
}

// IsZero reports whether a is 0.
func (a Float) IsZero() bool { return a.m == 0 }

// Less reports whether a < b.
func (a Float) Less(b Float) bool {
	if a.e == b.e {
		return a.m < b.m
	}
	return a.e < b.e
}

// Borrow returns 1 if a < b, 0 if a > b, and tie if they are equal, without a branch.
func (a Float) Borrow(b Float, tie uint64) uint64 {
	_, borrow := bits.Sub64(math.Float64bits(a.m), math.Float64bits(b.m), tie)
	_, borrow = bits.Sub64(uint64(a.e), uint64(b.e), borrow)
	return borrow
}

// Compare returns -1, 0 or 1 as a is below, equal to or above b.
func (a Float) Compare(b Float) int { return int(b.Borrow(a, 0)) - int(a.Borrow(b, 0)) }

// Mul returns a·b.
func (a Float) Mul(b Float) Float { return Float{a.m * b.m, a.e + b.e - bias}.normal() }

// Div returns a/b for b > 0.
func (a Float) Div(b Float) Float { return Float{a.m / b.m, a.e - b.e + bias}.normal() }

// Scale returns a·f for a finite f ≥ 0.
func (a Float) Scale(f float64) Float {
	if m := a.m * f; m >= bottom && m < top {
		return Float{m, a.e}
	}
	return a.Mul(From(f))
}

// Add returns a + b.
func (a Float) Add(b Float) Float {
	if a.e < b.e {
		a, b = b, a
	}
	switch a.e - b.e {
	case 0:
		a.m += b.m
	case 1:
		a.m += b.m / step
	}
	return a.normal()
}

// Float64 returns the nearest float64, which may be 0 or infinite.
func (a Float) Float64() float64 {
	if a.e == bias || a.m == 0 {
		return a.m
	}
	return math.Ldexp(a.m, int(max(-4, min(4, a.e-bias)))*stepBits)
}

// Over returns a/b as a float64, for b > 0.
func (a Float) Over(b Float) float64 {
	if a.e == b.e {
		return a.m / b.m
	}
	return a.Div(b).Float64()
}

// PowerOfTwo returns the least power of two that is at least a, for a > 0.
func (a Float) PowerOfTwo() Float {
	if frac, exp := math.Frexp(a.m); frac > 0.5 {
		a.m = math.Ldexp(1, exp)
	}
	return a.normal()
}

// Log returns the natural logarithm.
func (a Float) Log() float64 { return math.Log(a.m) + float64(a.e-bias)*stepBits*math.Ln2 }

// Frexp returns frac in [½, 1) and exp with a = frac·2^exp, or zeros.
func (a Float) Frexp() (frac float64, exp int64) {
	if a.IsZero() {
		return 0, 0
	}
	frac, own := math.Frexp(a.m)
	return frac, int64(own) + (a.e-bias)*stepBits
}
