package perron

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/root"
	"github.com/decycle-go/decycle/internal/wide"
)

// maxShifts is enough to bisect the whole range of a float64 twice over.
const maxShifts = 160

// inverter runs inverse iteration on a planned elimination.
type inverter interface {
	// factor is [factors.factor].
	factor(ctx context.Context, a *split, rate float64) (failed int32)
	// start sets the iterate to the response to the seed's unit vector.
	start(seed int32)
	// step replaces the iterate by its response, and returns ratios of the old entries to the new.
	step(seed int32) (least, most, atSeed float64)
	// vector returns a copy of the iterate.
	vector(scratch []wide.Float) []wide.Float
	// lost reports that a number has left the inverter's range, which voids its last answer.
	lost() bool
}

// shifts is the search for a shift just above the radius. A factorisation
// succeeds exactly when its shift is above, so the search is a safeguarded bisection.
type shifts struct {
	root.Finder
	estimate, doubt float64
}

// next aims just above the estimate, where inverse iteration is quickest.
func (h *shifts) next() float64 {
	middle := root.Between(h.Lo, h.Hi)
	if !(h.estimate >= h.Lo) {
		return middle
	}
	shift := h.estimate + max(3*h.doubt, 1e-4*(h.Hi-h.estimate), 0x1p-51*h.estimate)
	if shift >= h.Hi {
		return middle
	}
	return min(shift, root.Between(h.estimate, h.Hi))
}

// invert finds the leading vector by inverse iteration on the planned factors.
// It replaces x, whose bracket is best, and returns the new bracket.
func (s *Solver) invert(ctx context.Context, x []wide.Float, best Bracket) Bracket {
	sums := s.rowSums()
	h := shifts{Finder: root.Finder{Lo: max(best.Lower, sums.Lower, s.split.largest), Hi: min(best.Upper, sums.Upper, math.MaxFloat64)}}
	seed := wide.ArgMax(x)
	shift, stalls := h.Hi, 0
	var f inverter = &s.factors
	if s.factors.listed {
		s.plain.pattern, s.plain.machine, s.plain.outOfRange = &s.factors.pattern, s.machine, false
		f = &s.plain
	}
	for range maxShifts {
		s.passes++
		if failed := f.factor(ctx, &s.split, shift); ctx.Err() != nil {
			break
		} else if f.lost() {
			f = &s.factors
			continue
		} else if failed >= 0 {
			// The cycles that outgrow this shift pass through the failed pivot.
			seed, h.Lo = failed, shift
			if shift = root.Between(h.Lo, h.Hi); h.Exhausted() {
				stalls++
				h.Hi = h.Lo * (1 + math.Ldexp(1, 2*stalls-53))
				shift = h.Hi
			}
			continue
		}
		h.Hi = min(h.Hi, shift)
		last := h.Hi-h.Lo <= 0x1p-49*h.Hi || stalls > 0
		if last && h.Lo == s.split.largest { // a loop is the radius, to rounding, so no shift has failed there
			seed = int32(slices.Index(s.split.diagonal, h.Lo))
		}
		if promising := s.inverseSteps(f, &h, shift, seed, last); f.lost() {
			f = &s.factors
			continue
		} else if promising {
			s.power.exact = f.vector(s.power.exact)
			if best = s.offer(x, best, s.power.exact); s.met(best) || last || best.Width() <= noise {
				break
			}
		}
		shift = h.next()
	}
	return best
}

// inverseSteps iterates from the seed's unit vector while that pays, and
// narrows h. Starting from one vertex gets tiny entries right at once, where a
// positive start would have to decay to them, 16 digits a step.
func (s *Solver) inverseSteps(f inverter, h *shifts, shift float64, seed int32, last bool) (promising bool) {
	const maxSteps = 60
	f.start(seed)
	// Steps are cheap beside a factorisation that fills in, so take more of them then.
	steps := int(min(maxSteps/2, 2+s.factors.flops/(2*s.factors.fill+1)))
	width := math.Inf(1)
	h.estimate = h.Lo
	for step := range maxSteps {
		s.passes++
		least, most, atSeed := f.step(seed)
		if f.lost() {
			return false
		}
		b := Bracket{max(0, shift-most), shift - least}
		if b.Upper > 1e-3*shift { // otherwise the subtractions have lost too many digits
			h.Lo, h.Hi = max(h.Lo, b.Lower-0x1p-48*shift), min(h.Hi, b.Upper+0x1p-48*shift)
			if b.Width() <= s.goal.Tolerance/2 || b.Upper < s.goal.Below {
				return true
			}
		}
		estimate := shift - atSeed
		h.estimate, h.doubt = estimate, math.Abs(estimate-h.estimate)
		if step+1 >= steps && most-least > width/8 && !last {
			break
		}
		width = most - least
	}
	return last
}

// rowSums returns the bracket that a vector of ones proves.
func (s *Solver) rowSums() Bracket {
	s.power.exact = buffer.Filled(s.power.exact, s.a.N(), wide.One())
	return s.measure(s.power.exact)
}
