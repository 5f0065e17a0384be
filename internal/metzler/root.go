package metzler

import (
	"math"

	"github.com/decycle-go/decycle/internal/perron"
)

// root looks for the excess s > 0 at which a radius falls through 1. Between their logarithms the slope is from
// -1 to 0, and the curve is nearly straight but for kinks where another cycle takes the lead. So each side of
// the root has a secant of its own, and bisection takes over when neither makes headway.
type root struct {
	lo, hi side
	last   *side
	// margin is how far from 0 a logarithm of the radius must be for its sign to be certain.
	margin float64
	// The least distance from the root so far, as a logarithm of the radius, and the probes since that last halved.
	best  float64
	stale int
	// plunge is how many binary orders the next bisection goes down, while nothing bounds the excess from below.
	plunge int
	ties   int // probes in a row that were too near the root to have a side
}

type side struct {
	excess float64
	growth float64 // the logarithm of the radius there
	slope  float64
	known  bool // whether there has been a probe
}

func newRoot(lo, hi float64) *root {
	return &root{lo: side{excess: lo, slope: -1}, hi: side{excess: hi, slope: -1}, margin: 2 * finest, best: math.Inf(1), plunge: 4}
}

// observe records the radius at an excess, and reports whether the root is closed in.
func (r *root) observe(excess float64, radius perron.Bracket) bool {
	growth := math.Log(radius.Middle())
	if math.Abs(growth) < 4*r.margin {
		r.margin = max(r.margin, min(radius.Width(), perron.Noise))
	}
	own, other := &r.hi, &r.lo
	if growth > 0 {
		own, other = other, own
	}
	r.ties++
	switch {
	case radius.Lower > 1 || radius.Upper < 1:
		r.ties = 0
	case r.ties == 1 || r.near(&r.lo): // it moves no end, but the next probe starts from it
		r.last = &side{excess, growth, r.lo.slope, true}
		return r.closed()
	default: // a fast cycle that hardly leaks holds the radius at 1, above the root
		own, other = &r.hi, &r.lo
	}
	// Two values that differ by little more than rounding say nothing of the slope.
	from := own
	if !own.known {
		from = other
	}
	own.slope = from.slope
	if rise := growth - from.growth; from.known && math.Abs(rise) > 4*r.margin {
		own.slope = max(rise/math.Log(excess/from.excess), -1)
	} else if own.known && math.Abs(growth-r.aim()) > r.margin {
		own.slope /= 16
	}
	own.excess, own.growth, own.known, r.last = excess, growth, true, own
	if r.stale++; math.Abs(growth) <= r.best/2 {
		r.best, r.stale = math.Abs(growth), 0
	}
	return r.closed()
}

func (r *root) near(s *side) bool { return s.known && math.Abs(s.growth) <= 4*r.margin }

// closed reports whether both ends are within rounding of the root.
func (r *root) closed() bool {
	const mostTies = 4
	width := math.Log(r.hi.excess / r.lo.excess)
	return width <= 0x1p-50 || r.near(&r.lo) && r.ties >= mostTies || r.near(&r.lo) && r.near(&r.hi) && -r.lo.slope*width <= 32*r.margin
}

// aim returns the growth to look for: just on the lower side of the root, and then just on the upper.
func (r *root) aim() float64 {
	if r.near(&r.lo) {
		return -2 * r.margin
	}
	return 2 * r.margin
}

// next returns the excess to probe.
func (r *root) next() float64 {
	const patience = 3
	if r.last != nil && (r.stale%patience != patience-1 || r.near(&r.lo)) {
		first := r.last
		if r.near(&r.lo) && r.ties == 0 {
			first = &r.lo
		}
		for _, s := range []*side{first, &r.lo, &r.hi} {
			guess := s.excess * math.Exp(math.Ldexp(r.aim()-s.growth, max(r.ties-1, 0))/s.slope)
			if s.known && guess > r.lo.excess*fitting(&r.lo, 0.5) && guess < r.hi.excess*fitting(&r.hi, 2) {
				return guess
			}
		}
	}
	if r.lo.excess > 0 {
		return math.Sqrt(r.lo.excess) * math.Sqrt(r.hi.excess)
	}
	excess := max(math.Ldexp(r.hi.excess, -r.plunge), math.SmallestNonzeroFloat64)
	r.plunge *= 2
	return excess
}

// fitting returns the factor by which a guess may pass an end. One that no probe has set may be within rounding of the root.
func fitting(end *side, factor float64) float64 {
	if end.known {
		return 1
	}
	return factor
}
