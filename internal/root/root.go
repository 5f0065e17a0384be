// Package root narrows in on the point where a function falls through zero,
// given values whose sign is certain but whose size is rough.
package root

import "math"

// Finder holds an interval with the function positive at Lo and not at Hi. It
// proposes secant steps, and bisects when they stop shrinking, as Brent's method does.
type Finder struct {
	Lo, Hi float64
	// Noise is the size of value that rounding alone can produce.
	Noise float64

	last, before     sample
	samples          int
	slope            float64
	step, stepBefore float64
}

type sample struct{ at, value float64 }

// Between returns the middle of [lo, hi]: the geometric one when they are far apart in scale.
func Between(lo, hi float64) float64 {
	if lo > 0 && hi > 16*lo {
		return math.Sqrt(lo) * math.Sqrt(hi)
	}
	return lo/2 + hi/2
}

// Observe records the function's value at a point, and moves an end there.
func (f *Finder) Observe(at, value float64) {
	if value > 0 {
		f.Lo = max(f.Lo, at)
	} else {
		f.Hi = min(f.Hi, at)
	}
	f.Note(at, value)
}

// Note records a value whose sign is in doubt: it guides the next step and moves no end.
func (f *Finder) Note(at, value float64) {
	f.stepBefore, f.step = f.step, math.Abs(at-f.last.at)
	if f.samples == 0 {
		f.step = math.Inf(1)
	}
	f.before, f.last = f.last, sample{at, value}
	f.samples++
	// Two values that differ by little more than noise say nothing of the slope.
	if rise := f.last.value - f.before.value; f.samples > 1 && math.Abs(rise) > f.Noise {
		f.slope = rise / (f.last.at - f.before.at)
	} else if math.Abs(value) > f.Noise {
		f.slope = 0
	}
}

// Forget makes the next step a bisection, and keeps the last value out of later slopes.
func (f *Finder) Forget() { f.last, f.slope, f.samples = f.before, 0, f.samples-1 }

// Exhausted reports whether no float64 is left inside the interval.
func (f *Finder) Exhausted() bool { return math.Nextafter(f.Lo, math.Inf(1)) >= f.Hi }

// Next returns a point inside the interval at which the function may have the value aimed at.
func (f *Finder) Next(aim float64) float64 {
	middle := Between(f.Lo, f.Hi)
	if !(f.slope < 0) {
		return middle
	}
	guess := f.last.at + (aim-f.last.value)/f.slope
	if guess == f.last.at {
		guess = math.Nextafter(guess, math.Copysign(math.Inf(1), f.last.value-aim))
	}
	closing := math.Abs(f.last.value) <= f.Noise || math.Abs(guess-f.last.at) <= f.stepBefore/2
	if guess > f.Lo && guess < f.Hi && closing {
		return guess
	}
	return middle
}
