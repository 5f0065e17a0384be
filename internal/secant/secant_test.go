package secant

import (
	"math"
	"testing"
)

func TestFinderClosesOnTheRoot(t *testing.T) {
	for _, c := range []struct {
		name   string
		f      func(x float64) float64
		lo, hi float64
		root   float64
		steps  int
	}{
		{"smooth", func(x float64) float64 { return 2 - x*x }, 0, 100, math.Sqrt2, 25},
		{"steep", func(x float64) float64 { return math.Pow(max(0, 3-x), 0.1) - 0.5 }, 0, 10, 3 - 0x1p-10, 60},
		{"a jump", func(x float64) float64 { return math.Copysign(1, 0.3-x) }, 0, 1, 0.3, 60},
		{"near zero", func(x float64) float64 { return math.Copysign(1, -1e-200-x) }, -1e100, 1e100, -1e-200, 90},
		{"far apart", func(x float64) float64 { return -math.Log(x / 1e-200) }, 1e-300, 1e300, 1e-200, 60},
	} {
		f := Finder{Lo: c.lo, Hi: c.hi}
		at := 0.0
		for range c.steps {
			if at = f.Next(0); math.Abs(at/c.root-1) <= 1e-14 {
				break
			}
			if at <= f.Lo || at >= f.Hi {
				t.Fatalf("%s: %v is outside (%v, %v)", c.name, at, f.Lo, f.Hi)
			}
			f.Observe(at, c.f(at))
		}
		if math.Abs(at/c.root-1) > 1e-14 {
			t.Errorf("%s: at %v after %d steps, want %v", c.name, at, c.steps, c.root)
		}
	}
}
