package perron

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/multigrid"
	"github.com/decycle-go/decycle/internal/wide"
)

// sweeps is inverse iteration without factors. Package multigrid solves its systems.
type sweeps struct {
	solver *multigrid.Solver
	loaded bool // whether that has the block in hand

	x, inflow []wide.Float

	// The next rate, and how far below it the radius is thought to be. If it is found, the doubt is as small as need be.
	rate, doubt float64
	found       bool
	fall        float64 // of the upper bound, in the last step
	tooLow      float64 // a rate that has failed
}

func (w *sweeps) load(b *block, root int32) {
	if !w.loaded {
		w.solver.Load(&b.Rows, b.entries, root)
		w.loaded, b.passes = true, b.passes+4
	}
}

// start takes the large entries from deflation. The others may be noise that is decades too large. It takes
// them from the block's own vector, and if that is a mere guess it leaves them to be found.
func (w *sweeps) start(b *block, d *deflation) {
	d.stop()
	w.load(b, int32(floats.MaxIdx(d.power.x)))
	large, peak := min(1e3*d.residual, 0.01), b.x[wide.ArgMax(b.x)]
	guessed := !b.goal.UpperOnly && b.bracket.Width() > 0.5
	w.x, w.inflow = buffer.Resize(w.x, b.N()), buffer.Resize(w.inflow, b.N())
	for i, x := range d.power.x {
		switch {
		case d.found && x >= large:
			w.x[i] = wide.From(x)
		case d.found && guessed:
			w.x[i] = wide.Float{}
		default:
			w.x[i] = b.x[i].Div(peak)
		}
	}
	b.ratio = buffer.Filled(b.ratio, b.N(), d.value)
	w.tooLow, w.found, w.fall = max(b.bracket.Lower, w.solver.Heaviest), d.found, math.Inf(1)
	w.rate, w.doubt = b.bracket.Upper, (b.bracket.Upper-w.tooLow)/8
	if d.value > w.tooLow && d.value < w.rate {
		w.doubt = w.rate - d.value
	}
	if d.found {
		w.rate = min(max(d.above(), w.tooLow), b.bracket.Upper)
		w.doubt = max(w.rate-d.value, 0)
	}
}

// radius takes steps for about so many passes, and reports whether more would be of use.
func (w *sweeps) radius(ctx context.Context, b *block, d *deflation, passes int) (more bool) {
	const patience = 3
	if !w.loaded && !b.done() {
		w.start(b, d)
	}
	for stalls, end := 0, b.passes+passes; !b.done() && b.passes < end && w.rate < math.MaxFloat64; {
		least := w.rate * b.goal.widthAt(w.rate) / 2
		if w.doubt < least {
			w.rate, w.doubt = max(w.rate, w.rate-w.doubt+least), least
		}
		if stalls == patience {
			return false
		}
		last := w.found && !b.goal.UpperOnly
		w.feed(b, last)
		task := multigrid.Task{Rate: w.rate, Inflow: w.inflow, Tolerance: min(w.doubt/w.rate, 0.1) / 8, Passes: end - b.passes, Rough: !last}
		if last {
			task.Tolerance, task.Growth = w.doubt/w.rate/3, 100
		}
		solved, passes := w.solver.Solve(ctx, task, w.x)
		b.passes += passes
		if ctx.Err() != nil {
			return false
		}
		if last && !solved && b.passes >= end { // half of this step proves nothing, so the next turn goes on with it
			break
		}
		before := b.bracket
		own := b.offer(w.x)
		if before.Width() <= Noise && own.Width() > before.Width()/2 {
			stalls++
		}
		w.aim(b, own.Upper, least, d.value)
	}
	return !b.done()
}

// aim chooses the next rate, from the upper bound that the last one gave. It is that bound, as in Noda's iteration,
// or a leap below while the bound gains slowly. It leaps past the estimate only once the bound has.
func (w *sweeps) aim(b *block, upper, least, estimate float64) {
	lastFall, wasFound, failed := w.fall, w.found, upper > w.rate+least/2
	w.fall = max(w.rate-upper, 0)
	if failed {
		w.tooLow, w.fall, b.estimate = w.rate, math.Inf(1), 0
	}
	if failed && upper > b.bracket.Upper {
		upper = b.bracket.Upper
		copy(w.x, b.x)
	}
	if w.tooLow > upper-2*w.doubt { // so it may well have been the solve that failed, and not the rate
		w.tooLow = w.solver.Heaviest
	}
	floor := min(max(w.tooLow, b.bracket.Lower), upper)
	if estimate < upper && !wasFound {
		floor = max(floor, estimate)
	}
	span := upper - floor
	if failed {
		span = min(span, 16*w.doubt)
	}
	w.rate, w.doubt, w.found = upper, min(w.fall, span/2)/4, w.fall <= least && !wasFound
	switch {
	case failed || w.found:
	case wasFound: // the radius was not where it seemed to be
		w.rate, w.doubt = upper-span/2, span/8
	case w.fall > lastFall/2:
		w.rate -= min(2*w.fall, span/2)
	}
	if w.found && b.goal.UpperOnly && w.fall <= lastFall/2 {
		b.estimate = upper - w.fall
	}
}

// feed sets the inflow for a step, at a size that leaves an eigenvector as it is. For the last step it goes
// only to the large entries that do not lag behind the rest. Every other row then gets the rate as its ratio.
func (w *sweeps) feed(b *block, last bool) {
	const largeShare = 0.03
	large, lead := w.x[wide.ArgMax(w.x)].Scale(largeShare), 0.0
	for i, ratio := range b.ratio {
		if ratio > lead && !w.x[i].Less(large) {
			lead = ratio
		}
	}
	lagging := min(w.rate-w.doubt, lead) - w.doubt
	for i, ratio := range b.ratio {
		w.inflow[i] = wide.Float{}
		if !last || ratio >= lagging && !w.x[i].Less(large) {
			w.inflow[i] = w.x[i].Scale(w.doubt)
		}
	}
}

// respond works on rate·x = A·x + inflow for about so many passes, from the block's vector. It reports whether that is solved.
func (w *sweeps) respond(ctx context.Context, b *block, rate float64, inflow []wide.Float, passes int) bool {
	w.load(b, wide.ArgMax(inflow))
	solved, passes := w.solver.Solve(ctx, multigrid.Task{Rate: rate, Inflow: inflow, Tolerance: b.goal.Tolerance, Passes: passes}, b.x)
	b.passes += passes
	return solved
}
