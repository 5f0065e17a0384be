package ball

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
)

// Eigenvectors go from the loosest tolerance to the finest.
const loosest, finest = 0.02, 1e-14

// blockwise improves a vector by power iteration with deflation. The blocks that may have the largest
// radius get their own leading vectors, and the others their response to those.
type blockwise struct {
	solver    *perron.Solver
	tolerance float64
	lastLower float64
	rough     bool
	brackets  []perron.Bracket
	leaders   []int32 // the block that led in the last step
	own       []wide.Float
}

func (b *blockwise) reset() { b.tolerance, b.lastLower, b.leaders = loosest, 0, b.leaders[:0] }

func (b *blockwise) retarget(share float64) {
	b.tolerance, b.lastLower = min(max(share/16, finest), loosest), 0
}

func (b *blockwise) improve(ctx context.Context, x *perron.Form, v []wide.Float, upper, rounding float64, a aim) {
	b.own, b.rough = append(b.own[:0], v...), a.rough
	var radius perron.Bracket
	b.brackets, radius = b.solver.Radii(ctx, x, b.own, perron.Goal{Tolerance: b.tolerance, Below: a.floor, Rough: b.rough}, b.brackets)
	rate := max(radius.Lower, a.floor, upper*1e-100)
	ceiling := max(radius.Upper, rate)
	ceiling = max(ceiling*(1+4*rounding), min(ceiling*(1+b.tolerance/4), upper))

	// A block that was dropped early may have a bound near the rate, and a radius far below.
	leads := func(c int32) bool {
		own := b.brackets[c]
		return own.Upper >= rate || own.Upper >= rate*(1-b.tolerance/4) && own.Width() <= 2*b.tolerance+8*rounding
	}
	// A response needs a source, or a block that no leader reaches would be 0. It is too faint to
	// show in a leader, and once the bound stands, in any row that a proof may need.
	source, first := wide.One(), int32(0)
	for c := range int32(len(b.brackets)) {
		if b.brackets[c].Lower > b.brackets[first].Lower {
			first = c
		}
		for _, i := range x.Blocks.Members(c) {
			if leads(c) && b.own[i].Less(source) {
				source = b.own[i]
			}
		}
	}
	if a.stands {
		source = source.Mul(slices.MinFunc(v, wide.Float.Compare)).Div(v[wide.ArgMax(v)])
	}
	b.leaders, source = append(b.leaders[:0], x.Blocks.Members(first)...), source.Scale(rate).Scale(rounding)
	for c := range int32(len(b.brackets)) {
		if !leads(c) {
			b.solver.Respond(ctx, x, c, rate, func(int32) wide.Float { return source }, v, b.tolerance/4)
			continue
		}
		for _, i := range x.Blocks.Members(c) {
			v[i] = b.own[i]
		}
		lift(x, c, v, ceiling)
	}
	// The next vector should be finer than the gain that is left, which the last one suggests.
	gain := math.Abs(b.lastLower/rate - 1)
	b.tolerance, b.lastLower = max(min(b.tolerance*0.7, gain/32), b.tolerance*1e-4, finest), rate
	if radius.Width() < 16*finest { // only small blocks, which are solved in full
		b.tolerance = max(b.tolerance*0.1, finest)
	}
}

// flow sets the products of the left and right vectors of the block that holds the last leader.
func (b *blockwise) flow(ctx context.Context, x *perron.Form, v []wide.Float, flow []float64) {
	const tolerance = 1e-3 // Newton's method then gains three digits a step at the least
	buffer.Filled(flow, len(flow), 0)
	if len(b.leaders) == 0 {
		return
	}
	// Rows have changed since, so the block may have split. Its largest part stands for it.
	block := x.Blocks.Of(b.leaders[0])
	for _, i := range b.leaders {
		if c := x.Blocks.Of(i); len(x.Blocks.Members(c)) > len(x.Blocks.Members(block)) {
			block = c
		}
	}
	b.solver.Flow(ctx, x, block, v, perron.Goal{Tolerance: tolerance, Rough: b.rough}, flow)
}

// split returns the ratio of row i in two parts: from its own block, and from earlier ones.
func split(x *perron.Form, i int32, v []wide.Float) (inside float64, inflow wide.Float) {
	for k := x.Start[i]; k < x.End[i]; k++ {
		if j := x.Col[k]; x.Blocks.Of(j) == x.Blocks.Of(i) {
			inside += wide.Share(x.Val[k], v[j], v[i])
		} else {
			inflow = inflow.Add(v[j].Scale(x.Val[k]))
		}
	}
	return inside, inflow.Div(v[i])
}

// largestInside returns the largest ratio that any block has by itself.
func largestInside(x *perron.Form, v []wide.Float) (largest float64) {
	for i := range int32(len(v)) {
		inside, _ := split(x, i, v)
		largest = max(largest, inside)
	}
	return largest
}

// lift raises v on block c until what flows in from earlier blocks leaves each of its ratios within the rate.
func lift(x *perron.Form, c int32, v []wide.Float, rate float64) {
	if c == 0 {
		return
	}
	factor := wide.One()
	for _, i := range x.Blocks.Members(c) {
		inside, inflow := split(x, i, v)
		if needed := inflow.Div(wide.From(max(rate-inside, rate*0x1p-52, math.SmallestNonzeroFloat64))); factor.Less(needed) {
			factor = needed
		}
	}
	for _, i := range x.Blocks.Members(c) {
		v[i] = v[i].Mul(factor)
	}
}
