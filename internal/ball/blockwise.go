package ball

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// finest is the least tolerance for an eigenvector.
const finest = 1e-14

// blockwise improves a vector by power iteration with deflation. The blocks that may have the largest
// radius lead, and get their own leading vectors. The others get their response to those.
type blockwise struct {
	machine   *kernel.Machine
	solver    *perron.Solver
	tolerance float64 // for the next step
	reached   float64 // the width that the last one left
	lastRate  float64
	brackets  []perron.Bracket
	own       []wide.Float
	leader    []int32 // the block with the best lower bound in the last step
	top       int32   // its vertex with the largest entry

	walk walk
	// flowTop is the top for which the flow is known well enough to keep, or -1.
	flowTop int32
}

func (b *blockwise) reset() { b.tolerance, b.lastRate, b.flowTop = tuning.Loosest, 0, -1 }

// retarget sets the tolerance for a budget that has moved the radius by about this share. Newton's method will square that.
func (b *blockwise) retarget(share float64) {
	b.tolerance, b.lastRate = min(max(share*min(max(share, 1e-6), 1.0/16), finest), tuning.Loosest), 0
}

func (b *blockwise) improve(ctx context.Context, x *perron.Form, v []wide.Float, upper, rounding float64, a aim) {
	if a.far > 0.01 { // the budget will move a long way, and only needs to know which
		b.tolerance = max(b.tolerance, min(a.far/16, 4*tuning.Loosest))
	}
	b.own = append(b.own[:0], v...)
	// While the bound is falling, the rows will change again, and the small entries need not be right.
	loose := a.falling && tuning.On(tuning.UpperOnly)
	goal := perron.Goal{Tolerance: b.tolerance, Below: a.floor, UpperOnly: loose, Brief: loose}
	var radius perron.Bracket
	b.brackets, radius = b.solver.Radii(ctx, x, b.own, goal, b.brackets)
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
	source = source.Scale(rate).Scale(rounding)
	b.leader = append(b.leader[:0], x.Blocks.Members(first)...)
	b.top = largest(b.leader, b.own)
	// The others start from their last response, which must be in the scale of the leader's new vector.
	unit := v[b.top]
	for i := range v {
		v[i] = v[i].Div(unit)
	}
	for c := range int32(len(b.brackets)) {
		if !leads(c) {
			b.solver.Respond(ctx, x, c, rate, func(int32) wide.Float { return source }, v, b.tolerance/4)
			continue
		}
		for _, i := range x.Blocks.Members(c) {
			v[i] = b.own[i]
		}
		b.lift(x, c, v, ceiling)
	}
	b.sharpen(rate, radius.Width(), rounding)
}

// sharpen makes the next vector finer than the gain that is left, which the last gain suggests.
func (b *blockwise) sharpen(rate, width, rounding float64) {
	gain := math.Abs(b.lastRate/rate - 1)
	b.lastRate, b.reached = rate, max(b.tolerance, width)
	if width > 2*b.tolerance+16*rounding { // a bracket wider than was asked says nothing of the gain
		return
	}
	b.tolerance = max(min(b.tolerance*0.7, gain/tuning.Sharpening), b.tolerance*1e-4, finest)
	if width < 16*finest { // only small blocks, which are solved in full
		b.tolerance = max(b.tolerance*0.1, finest)
	}
}

// flow sets the products of the left and right vectors of the leading block, or leaves the last ones if they still hold.
func (b *blockwise) flow(x *perron.Form, v []wide.Float, ratio, flow []float64) {
	if b.top == b.flowTop {
		return
	}
	// Rows have changed since the step, so the block may have split. Its largest part stands for it.
	block := x.Blocks.Of(b.leader[0])
	for _, i := range b.leader {
		if c := x.Blocks.Of(i); len(x.Blocks.Members(c)) > len(x.Blocks.Members(block)) {
			block = c
		}
	}
	b.walk.stationary(x, block, v, ratio, flow)
	b.flowTop = -1
	if b.reached < 1e-3 && len(x.Blocks.Members(block)) == len(b.leader) && len(b.leader) > 1 {
		b.flowTop = b.top
	}
}

// lift raises v on block c until what flows in from earlier blocks leaves each of its ratios within the rate.
func (b *blockwise) lift(x *perron.Form, c int32, v []wide.Float, rate float64) {
	if c == 0 {
		return
	}
	members := x.Blocks.Members(c)
	b.machine.Split(len(members), 2*len(members)*(1+len(x.Col)/len(v)), func(lo, hi int) {
		for _, i := range members[lo:hi] {
			b.own[i] = neededLift(x, i, v, rate)
		}
	})
	factor := b.own[largest(members, b.own)]
	for _, i := range members {
		if wide.One().Less(factor) {
			v[i] = v[i].Mul(factor)
		}
	}
}

// neededLift returns the factor for its block that row i asks for, which is 0 if nothing flows in.
func neededLift(x *perron.Form, i int32, v []wide.Float, rate float64) wide.Float {
	var inflow wide.Float
	c, inside := x.Blocks.Of(i), 0.0
	for k := x.Start[i]; k < x.End[i]; k++ {
		if j := x.Col[k]; x.Blocks.Of(j) != c {
			inflow = inflow.Add(v[j].Scale(x.Val[k]))
		}
	}
	if inflow.IsZero() {
		return inflow
	}
	for k := x.Start[i]; k < x.End[i]; k++ {
		if j := x.Col[k]; x.Blocks.Of(j) == c {
			inside += wide.Share(x.Val[k], v[j], v[i])
		}
	}
	return inflow.Div(v[i].Scale(max(rate-inside, rate*0x1p-52, math.SmallestNonzeroFloat64)))
}
