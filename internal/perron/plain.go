package perron

import (
	"context"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/wide"
)

// plainRange keeps any product of two stored numbers clear of underflow and overflow.
const plainRange = 1e150

// plainInverter is the [inverter] in float64, for listed patterns. It takes a third of the time.
type plainInverter struct {
	*pattern
	machine        *kernel.Machine
	val, x, before []float64
	outOfRange     bool
}

func (f *plainInverter) lost() bool { return f.outOfRange }

// check notes whether the numbers have left the range, and returns the largest.
func (f *plainInverter) check(numbers []float64, floor float64) float64 {
	least, peak := f.machine.Range(numbers)
	f.outOfRange = f.outOfRange || !(least >= floor*max(1, peak) && peak <= plainRange)
	return peak
}

func run(terms []wide.Term, dst, a, b []float64) {
	for _, t := range terms {
		dst[t.To] += a[t.A] * b[t.B]
	}
}

func (f *plainInverter) factor(ctx context.Context, a *split, rate float64) (failed int32) {
	f.val = buffer.Resize(f.val, f.slots)
	val := f.val
	clear(val)
	for k, slot := range f.slotOf {
		if a.off.Val == nil {
			val[slot]++
		} else {
			val[slot] += a.off.Val[k]
		}
	}
	for l := range len(f.levels) - 1 {
		first, end := f.levels[l], f.levels[l+1]
		run(f.updates[f.updatesOf[l]:f.updatesOf[l+1]], val, val, val)
		for _, i := range f.order[first:end] {
			pivot := (rate - a.diagonal[i]) - val[i]
			if !(pivot > 0) {
				f.check(val, 0) // underflow only raises a pivot
				return i
			}
			val[i] = 1 / pivot
		}
		for _, t := range f.upperRows(first, end) {
			val[t.A] *= val[t.To]
		}
		if l%256 == 255 && ctx.Err() != nil {
			return f.order[first]
		}
	}
	f.check(val, 1/plainRange)
	return -1
}

func (f *plainInverter) solve() (peak float64) {
	x, val := f.x, f.val
	for l := range len(f.levels) - 1 {
		first, end := f.levels[l], f.levels[l+1]
		run(f.lowerRows(first, end), x, val, x)
		for _, i := range f.order[first:end] {
			x[i] *= val[i]
		}
	}
	run(f.upper, x, val, x)
	return f.check(x, 1/plainRange)
}

func (f *plainInverter) start(seed int32) {
	f.x, f.before = buffer.Filled(f.x, len(f.order), 0), buffer.Resize(f.before, len(f.order))
	f.x[seed] = 1
	f.machine.Combine(f.x, f.x, 1/f.solve(), 0)
}

func (f *plainInverter) step(seed int32) (least, most, atSeed float64) {
	copy(f.before, f.x)
	peak := f.solve()
	least, most = f.machine.RatioRange(f.before, f.x)
	atSeed = f.before[seed] / f.x[seed]
	f.machine.Combine(f.x, f.x, 1/peak, 0)
	return least, most, atSeed
}

func (f *plainInverter) vector(scratch []wide.Float) []wide.Float {
	scratch = buffer.Resize(scratch, len(f.x))
	for i, v := range f.x {
		scratch[i] = wide.From(v)
	}
	return scratch
}
