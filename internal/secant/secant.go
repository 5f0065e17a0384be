// Package secant narrows in on the point where a function falls through zero,
// given values whose sign is certain but whose size is rough.
package secant

import "math"

// Finder holds an interval with the function positive at Lo and not at Hi. It
// proposes secant steps, and bisects when they stop shrinking, as Brent's method does.
type Finder struct {
	Lo, Hi float64
	// Noise is the size of value that rounding alone can produce.
	Noise float64

	last, before     sample
	samples, moves   int
	flat             int // samples since the slope was last measured
	slope            float64
	step, stepBefore float64
}

type sample struct{ at, value float64 }

// Between returns the middle of [lo, hi]: the geometric one when they are far apart in scale.
func Between(lo, hi float64) float64 {
	switch {
	case lo > 0 && hi > 16*lo:
		return math.Sqrt(lo) * math.Sqrt(hi)
	case hi < 0 && lo < 16*hi:
		return -Between(-hi, -lo)
	}
	return lo/2 + hi/2
}

// Middle returns the point that bisects the interval. While 0 is in it, nothing
// gives the scale of the root, so after a few halvings it closes in on 0 ever faster.
func (f *Finder) Middle() float64 {
	const patience = 8
	if f.Lo > 0 || f.Hi < 0 || f.moves < patience {
		return Between(f.Lo, f.Hi)
	}
	if f.Lo < 0 && f.Hi > 0 {
		return 0
	}
	end := f.Lo + f.Hi
	return math.Copysign(max(math.Ldexp(math.Abs(end), -(2<<min(f.moves-patience, 8))), math.SmallestNonzeroFloat64), end)
}

// Observe records the function's value at a point, and moves an end there.
func (f *Finder) Observe(at, value float64) {
	if value > 0 {
		f.Lo = max(f.Lo, at)
	} else {
		f.Hi = min(f.Hi, at)
	}
	f.moves++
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
		f.slope, f.flat = rise/(f.last.at-f.before.at), 0
	} else if f.flat++; math.Abs(value) > f.Noise {
		f.slope = 0
	}
}

// Forget makes the next step a bisection, and keeps the last value out of later slopes.
func (f *Finder) Forget() { f.last, f.slope, f.samples = f.before, 0, f.samples-1 }

// Exhausted reports whether no float64 is left inside the interval.
func (f *Finder) Exhausted() bool { return math.Nextafter(f.Lo, math.Inf(1)) >= f.Hi }

// Next returns a point inside the interval at which the function may have the value aimed at.
func (f *Finder) Next(aim float64) float64 {
	middle := f.Middle()
	if !(f.slope < 0) {
		return middle
	}
	move := (aim - f.last.value) / f.slope
	if f.last.at+move == f.last.at {
		move = math.Nextafter(f.last.at, math.Copysign(math.Inf(1), f.last.value-aim)) - f.last.at
	}
	// Past a kink the old slope is too steep, so each step that changes nothing is followed by a longer one.
	guess := f.last.at + math.Ldexp(move, 3*max(0, f.flat-1))
	closing := math.Abs(f.last.value) <= f.Noise || math.Abs(guess-f.last.at) <= f.stepBefore/2
	if guess > f.Lo && guess < f.Hi && closing {
		return guess
	}
	return middle
}
