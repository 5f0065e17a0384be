package perron

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// triangles is a block as D + L + U, renumbered in the order in which a depth-first search finishes
// its rows. A path of any length then lies in one triangle, and one sweep carries a value all along it.
type triangles struct {
	order        []int32 // the block's vertex at each place
	lower, upper triangle
	diagonal     []float64
	heaviest     float64 // of the diagonal

	place   []int32
	stack   []frame
	partial []wide.Float
	work    []float64
}

// frame is an open row of the search.
type frame struct {
	row, next int32
	light     float64 // the weight under which it does not follow an entry
}

type triangle struct {
	ptr, col []int32
	val      []float64
	// scaled holds aᵢⱼxⱼ/((rate - aᵢᵢ)xᵢ) for some x. Sweeps with these are in plain floats, and on factors for the entries of x.
	scaled []float64
}

func (t *triangle) dot(i int, x []wide.Float) wide.Float {
	return wide.Dot(t.col[t.ptr[i]:t.ptr[i+1]], t.val[t.ptr[i]:], x)
}

func (t *triangles) load(b *block) {
	n := b.N()
	t.search(&b.Rows)
	t.diagonal, t.heaviest = buffer.Filled(t.diagonal, n, 0), 0
	t.partial, t.work = buffer.Resize(t.partial, n), buffer.Resize(t.work, n)
	parts := [2]*triangle{&t.lower, &t.upper}
	for _, part := range parts {
		part.ptr, part.col, part.val = buffer.Resize(part.ptr, n+1), buffer.Resize(part.col, b.entries+1), buffer.Resize(part.val, b.entries+1)
		part.ptr[0] = 0
	}
	// Each entry is written to both triangles and kept in one, since a branch would be mispredicted half the time.
	var below, above int32
	for i, v := range t.order {
		for k := b.Start[v]; k < b.End[v]; k++ {
			j, weight := t.place[b.Col[k]], 1.0
			if b.Val != nil {
				weight = b.Val[k]
			}
			t.lower.col[below], t.lower.val[below], t.upper.col[above], t.upper.val[above] = j, weight, j, weight
			below, above = below-(j-int32(i))>>31, above-(int32(i)-j)>>31
			if j == int32(i) {
				t.diagonal[i] += weight
			}
		}
		t.lower.ptr[i+1], t.upper.ptr[i+1], t.heaviest = below, above, max(t.heaviest, t.diagonal[i])
	}
}

// search orders the rows, each after those that it reads unless they are still open. It passes over
// entries that are light for their row, so that those do not turn heavy ones the wrong way.
func (t *triangles) search(a *csr.Rows) {
	const unseen, open = -2, -1
	t.place, t.order = buffer.Filled(t.place, a.N(), unseen), t.order[:0]
	const light = 0.2
	enter := func(v int32) {
		own := frame{row: v, next: a.Start[v]}
		if a.Val != nil {
			for k := own.next; k < a.End[v]; k++ {
				if a.Col[k] != v && a.Val[k]*light > own.light {
					own.light = a.Val[k] * light
				}
			}
		}
		t.place[v], t.stack = open, append(t.stack, own)
	}
	for root := range int32(a.N()) {
		if t.place[root] == unseen {
			enter(root)
		}
		for len(t.stack) > 0 {
			top := &t.stack[len(t.stack)-1]
			k, end := top.next, a.End[top.row]
			for k < end && (t.place[a.Col[k]] != unseen || a.Val != nil && a.Val[k] < top.light) {
				k++
			}
			top.next = k + 1
			if k < end {
				enter(a.Col[k])
				continue
			}
			t.place[top.row] = int32(len(t.order))
			t.order, t.stack = append(t.order, top.row), t.stack[:len(t.stack)-1]
		}
	}
}

// room returns the rate less the diagonal entry of row i. Rates are given by their excess
// over the heaviest such entry, which may be lost in their sum.
func (t *triangles) room(i int, excess float64) float64 { return (t.heaviest - t.diagonal[i]) + excess }

// sweep solves each row of rate·x = A·x + inflow in turn, forwards and then backwards. The inflow may be nil.
func (t *triangles) sweep(excess float64, inflow, x []wide.Float) {
	for i := range x {
		t.partial[i] = t.lower.dot(i, x)
		if inflow != nil {
			t.partial[i] = t.partial[i].Add(inflow[i])
		}
		x[i] = t.partial[i].Add(t.upper.dot(i, x)).Div(wide.From(t.room(i, excess)))
	}
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = t.partial[i].Add(t.upper.dot(i, x)).Div(wide.From(t.room(i, excess)))
	}
}

// scale takes x > 0 as the vector whose factors [triangles.sweepScaled] finds, and sets u to the state in which they are all 1.
func (t *triangles) scale(excess float64, x []wide.Float, u []float64) {
	for _, part := range [2]*triangle{&t.lower, &t.upper} {
		part.scaled = buffer.Resize(part.scaled, int(part.ptr[len(x)]))
		for i, own := range x {
			own, sum := own.Scale(t.room(i, excess)), 0.0
			for k := part.ptr[i]; k < part.ptr[i+1]; k++ {
				part.scaled[k] = wide.Share(part.val[k], x[part.col[k]], own)
				sum += part.scaled[k]
			}
			u[i] = min(sum, math.MaxFloat64)
		}
	}
}

// sweepScaled is [triangles.sweep] on factors z, which it leaves in t.work. It takes U·z for the
// old factors and sets dst to that for the new, and so reads each entry once. The inflow may be nil.
func (t *triangles) sweepScaled(dst, u, inflow []float64) {
	z := t.work
	ptr, col, scaled := t.lower.ptr, t.lower.col, t.lower.scaled
	k := 0
	for i := range z {
		sum := 0.0
		if inflow != nil {
			sum = inflow[i]
		}
		for end := int(ptr[i+1]); k < end; k++ {
			sum += scaled[k] * z[col[k]]
		}
		z[i], dst[i] = sum+u[i], sum
	}
	ptr, col, scaled = t.upper.ptr, t.upper.col, t.upper.scaled
	k = len(scaled) - 1
	for i := len(z) - 1; i >= 0; i-- {
		sum := 0.0
		for first := int(ptr[i]); k >= first; k-- {
			sum += scaled[k] * z[col[k]]
		}
		z[i], dst[i] = sum+dst[i], sum
	}
}
