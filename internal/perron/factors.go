package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// factors is a sparse LU factorisation of rate·I - a. Above the radius that is
// an M-matrix: no pivoting is needed and only the pivots involve a subtraction,
// so every entry of a solution has full relative accuracy.
type factors struct {
	pattern
	// val holds, by vertex, the inverse of each pivot, and then the entries of the
	// factors without their signs. The upper rows are divided by their pivots.
	val  []wide.Float
	work wide.Sums

	x, before []wide.Float // of inverse iteration
}

// plan finds the pattern of the factors, and reports whether they take at most so many multiplications.
func (f *factors) plan(ctx context.Context, off csr.Rows, limit int64) bool {
	if !f.choose(ctx, off, limit) {
		return false
	}
	f.layOut(off)
	return true
}

// factor returns -1 on success. Otherwise the rate is not above the radius (or
// ctx was cancelled), and it returns the vertex whose pivot showed that.
func (f *factors) factor(ctx context.Context, a *split, rate float64) (failed int32) {
	if f.val = buffer.Resize(f.val, f.slots); !f.listed {
		f.work = buffer.Filled(f.work, len(f.order), wide.Float{})
	} else {
		clear(f.val)
		for k, slot := range f.slotOf {
			f.val[slot] = f.val[slot].Add(wide.From(a.off.Value(int32(k))))
		}
	}
	for l := range len(f.levels) - 1 {
		first, end := f.levels[l], f.levels[l+1]
		if f.listed {
			wide.Run(f.updates[f.updatesOf[l]:f.updatesOf[l+1]], f.val, f.val, f.val)
		} else {
			for step := first; step < end; step++ {
				f.reduceRow(&a.off, step)
			}
		}
		for _, i := range f.order[first:end] {
			pivot := (rate - a.diagonal[i]) - f.val[i].Float64()
			if !(pivot > 0) {
				return i
			}
			f.val[i] = wide.Inverse(pivot)
		}
		wide.MulTerms(f.upperRows(first, end), f.val, f.val)
		if l%256 == 255 && ctx.Err() != nil {
			return f.order[first]
		}
	}
	return -1
}

// reduceRow does the updates of one row when they are too many to list.
func (f *factors) reduceRow(off *csr.Rows, step int32) {
	i := f.order[step]
	for k := off.Start[i]; k < off.End[i]; k++ {
		f.work.Add(off.Col[k], wide.From(off.Value(k)))
	}
	for _, t := range f.lowerRows(step, step+1) {
		f.val[t.A] = f.work.Take(t.B)
		f.work.AddScaled(f.val[t.A], f.upperRow(t.B), f.val)
	}
	for _, t := range f.upperRow(i) {
		f.val[t.A] = f.work.Take(t.B)
	}
	f.val[i] = f.work.Take(i)
}

// solve replaces x by (rate·I - a)⁻¹x.
func (f *factors) solve(x []wide.Float) {
	for l := range len(f.levels) - 1 {
		first, end := f.levels[l], f.levels[l+1]
		wide.Run(f.lowerRows(first, end), x, f.val, x)
		wide.MulAt(x, f.order[first:end], f.val)
	}
	wide.Run(f.upper, x, f.val, x)
}

func (f *factors) start(seed int32) {
	f.x, f.before = buffer.Filled(f.x, len(f.order), wide.Float{}), buffer.Resize(f.before, len(f.order))
	f.x[seed] = wide.One()
	f.solve(f.x)
}

func (f *factors) step(seed int32) (least, most, atSeed float64) {
	copy(f.before, f.x)
	f.solve(f.x)
	least = math.Inf(1)
	for i, x := range f.x {
		ratio := f.before[i].Over(x)
		least, most = min(least, ratio), max(most, ratio)
	}
	return least, most, f.before[seed].Over(f.x[seed])
}

func (f *factors) vector(scratch []wide.Float) []wide.Float { return append(scratch[:0], f.x...) }

func (f *factors) lost() bool { return false }
