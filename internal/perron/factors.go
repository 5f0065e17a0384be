package perron

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// factors is a sparse LU factorisation of rate·I - a. Above the radius that is
// an M-matrix: no pivoting is needed and only the pivots involve a subtraction,
// so every entry of a solution has full relative accuracy.
type factors struct {
	pivots
	lower, upper triangle // without their signs, a row for each step of the order
	inverse      []wide.Float
	position     []int32
	work         wide.Sums
}

type triangle struct {
	ptr, col []int32
	val      []wide.Float
}

func (t *triangle) row(step int) ([]int32, []wide.Float) {
	return t.col[t.ptr[step]:t.ptr[step+1]], t.val[t.ptr[step]:t.ptr[step+1]]
}

// plan finds the pattern of the factors, and reports whether they take at most so many multiplications.
func (f *factors) plan(ctx context.Context, off csr.Rows, limit int64) bool {
	if !f.choose(ctx, off, limit) {
		return false
	}
	n := off.N()
	f.position = buffer.Resize(f.position, n)
	f.upper.ptr, f.upper.col = append(f.upper.ptr[:0], 0), f.upper.col[:0]
	for step, v := range f.order {
		f.position[v] = int32(step)
		f.upper.col = append(f.upper.col, f.rows[v]...)
		f.upper.ptr = append(f.upper.ptr, int32(len(f.upper.col)))
	}
	ptr := buffer.Filled(f.lower.ptr, n+2, 0)
	for _, column := range f.columns {
		for _, i := range column {
			ptr[f.position[i]+2]++
		}
	}
	for step := range n {
		ptr[step+2] += ptr[step+1]
	}
	f.lower.ptr, f.lower.col = ptr, buffer.Resize(f.lower.col, int(ptr[n+1]))
	for _, v := range f.order {
		for _, i := range f.columns[v] {
			f.lower.col[ptr[f.position[i]+1]] = v
			ptr[f.position[i]+1]++
		}
	}
	f.lower.val, f.upper.val = buffer.Resize(f.lower.val, len(f.lower.col)), buffer.Resize(f.upper.val, len(f.upper.col))
	f.inverse, f.work = buffer.Resize(f.inverse, n), buffer.Filled(f.work, n, wide.Float{})
	return true
}

// factor returns -1 on success. Otherwise the rate is not above the radius (or
// ctx was cancelled), and it returns the vertex whose pivot showed that.
func (f *factors) factor(ctx context.Context, a *split, rate float64) (failed int32) {
	for step, i := range f.order {
		for k := a.off.Start[i]; k < a.off.End[i]; k++ {
			f.work.Add(a.off.Col[k], wide.From(a.off.Value(k)))
		}
		earlier, multipliers := f.lower.row(step)
		for k, v := range earlier {
			multipliers[k] = f.work.Take(v).Mul(f.inverse[v])
			col, val := f.upper.row(int(f.position[v]))
			f.work.AddScaled(multipliers[k], col, val)
		}
		later, values := f.upper.row(step)
		for k, j := range later {
			values[k] = f.work.Take(j)
		}
		pivot := (rate - a.diagonal[i]) - f.work.Take(i).Float64()
		if !(pivot > 0) || (step%1024 == 1023 && ctx.Err() != nil) {
			return i
		}
		f.inverse[i] = wide.One().Div(wide.From(pivot))
	}
	return -1
}

// solve replaces x by (rate·I - a)⁻¹x.
func (f *factors) solve(x []wide.Float) {
	for step, i := range f.order {
		col, val := f.lower.row(step)
		x[i] = wide.AddDot(x[i], col, val, x)
	}
	for step := len(f.order) - 1; step >= 0; step-- {
		i := f.order[step]
		col, val := f.upper.row(step)
		x[i] = wide.AddDot(x[i], col, val, x).Mul(f.inverse[i])
	}
}
