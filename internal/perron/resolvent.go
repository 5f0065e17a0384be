package perron

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/lu"
	"github.com/decycle-go/decycle/internal/wide"
)

// widest is the range of an iterate within which anything that underflows in the factors is negligible.
const widest = 1e280

// scaledResolvent works in float64 on the matrix as the starting vector v sees it, with
// entries xᵢⱼvⱼ/vᵢ over the upper bound. The iterate is then a factor for each entry of v.
type scaledResolvent struct {
	machine          *kernel.Machine
	factors          *lu.Solver
	entries          int
	unit             float64
	shares, diagonal []float64
	leak             []float64 // the diagonal less the row's shares, in [Inverse.Hold]
	// z is the iterate. It came from before, and source is the right-hand side of the next solve.
	z, before, source []float64
}

func (r *scaledResolvent) load(x *csr.Rows, entry []int32, v []wide.Float, upper float64) {
	n := len(v)
	r.unit, r.shares = upper, buffer.Filled(r.shares, r.entries, 0)
	r.z, r.before, r.source = buffer.Filled(r.z, n, 1), buffer.Resize(r.before, n), buffer.Filled(r.source, n, 1)
	r.machine.Split(n, 3*r.entries, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			own := v[i].Scale(upper)
			for k := x.Start[i]; k < x.End[i]; k++ {
				place, weight := k, 1.0
				if entry != nil {
					place = entry[k]
				}
				if x.Val != nil {
					weight = x.Val[k]
				}
				r.shares[place] = wide.Share(weight, v[x.Col[k]], own)
			}
		}
	})
}

func (r *scaledResolvent) factor(ctx context.Context, shift float64) bool {
	r.diagonal = buffer.Filled(r.diagonal, len(r.z), shift/r.unit)
	return r.factors.Factor(ctx, r.diagonal, r.shares) < 0
}

func (r *scaledResolvent) solve() (least, most float64, fits bool) {
	next := r.before
	copy(next, r.source)
	r.factors.Solve(next)
	low, peak := r.machine.Range(next)
	// An infinity times a stored 0 is NaN, which the range passes over, but not the sum.
	if !(low > 0 && peak <= widest*min(low, 1)) || math.IsNaN(r.machine.Dot(next, r.diagonal)) {
		return 0, 0, false
	}
	least, most = r.machine.RatioRange(r.source, next)
	r.z, r.before, r.source = next, r.source, r.z
	copy(r.source, r.z)
	r.machine.Combine(r.source, r.source, 1/low, 0)
	return least * r.unit, most * r.unit, true
}

func (r *scaledResolvent) prune(bound float64) {
	// What is left is as faint as the range allows, with room for the next solve to grow.
	const faint = 1e-255
	_, peak := r.machine.Range(r.source)
	for i, z := range r.z {
		if r.source[i] = r.source[i] / peak / faint; r.before[i] > bound/r.unit*z {
			r.source[i] = min(r.source[i], 1)
		}
	}
}

func (r *scaledResolvent) store(v []wide.Float) {
	_, peak := r.machine.Range(r.z)
	r.machine.Combine(r.z, r.z, 1/peak, 0)
	for i, z := range r.z {
		v[i] = v[i].Scale(z)
	}
}

func (r *scaledResolvent) flow(flow []float64) {
	low, _ := r.machine.Range(r.z)
	for i, z := range r.z {
		flow[i] = low / z
	}
	for range 2 {
		r.factors.SolveTransposed(flow)
		_, peak := r.machine.Range(flow)
		r.machine.Combine(flow, flow, 1/peak, 0)
	}
	for i, z := range r.z {
		flow[i] *= z
	}
}

// wideResolvent works on the matrix itself, in numbers that cannot overflow.
type wideResolvent struct {
	factors           *lu.Solver
	entries           int
	values            []float64
	z, before, source []wide.Float
}

func (r *wideResolvent) load(x *csr.Rows, entry []int32, v []wide.Float, _ float64) {
	r.values = buffer.Filled(r.values, r.entries, 0)
	for i := range v {
		for k := x.Start[i]; k < x.End[i]; k++ {
			if entry != nil {
				r.values[entry[k]] = x.Val[k]
			} else {
				r.values[k] = x.Value(k)
			}
		}
	}
	r.z, r.before, r.source = append(r.z[:0], v...), buffer.Resize(r.before, len(v)), append(r.source[:0], v...)
}

func (r *wideResolvent) factor(ctx context.Context, shift float64) bool {
	return r.factors.FactorWide(ctx, shift, r.values) < 0
}

func (r *wideResolvent) solve() (least, most float64, fits bool) {
	r.before, r.source = r.source, r.before
	copy(r.z, r.before)
	r.factors.SolveWide(r.z, false)
	least = math.Inf(1)
	for i, z := range r.z {
		ratio := r.before[i].Over(z)
		least, most = min(least, ratio), max(most, ratio)
	}
	copy(r.source, r.z)
	return least, most, true
}

func (r *wideResolvent) prune(bound float64) {
	faint := wide.From(0x1p-512) // and then to the power 2048, since an entry that nothing reaches must stay positive
	for range 11 {
		faint = faint.Mul(faint)
	}
	for i, z := range r.z {
		if r.before[i].Over(z) > bound {
			r.source[i] = r.source[i].Mul(faint)
		}
	}
}

func (r *wideResolvent) store(v []wide.Float) { copy(v, r.z) }

func (r *wideResolvent) flow(flow []float64) {
	left := r.before
	for i, z := range r.z {
		left[i] = wide.One().Div(z)
	}
	r.factors.SolveWide(left, true)
	r.factors.SolveWide(left, true)
	for i, z := range r.z {
		left[i] = left[i].Mul(z)
	}
	peak := left[wide.ArgMax(left)]
	for i := range flow {
		flow[i] = left[i].Over(peak)
	}
}
