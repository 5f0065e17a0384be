package perron

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// sweeps solves rate·x = A·x + inflow without factors, by symmetric Gauss–Seidel iteration. Sweeps in wide numbers bring each
// entry to about its size. A Krylov method then finds a factor for each. Those are near 1, so an error that is small in norm is small in every entry.
type sweeps struct {
	triangles
	krylov   bicgstab
	arranged bool // whether the triangles are of the block in hand

	x, before, inflow []wide.Float // in the order of the triangles
	ratio             []float64    // of each row, for x
	// outgrown is the share of the largest inflow in its row below which x has grown so far that the rate must be too low.
	outgrown        float64
	u, next, source []float64
}

const (
	// steep is the growth of an entry in a sweep beyond which it has yet to find its size.
	steep = 1.5
	// sheer is the growth beyond which a few sweeps could leave the range of a float64.
	sheer = 1e10
	// faint is the least factor that a Krylov method can tell from 0.
	faint = 1e-14
)

// An outcome says how a solve ended.
type outcome int

const (
	solved     outcome = iota
	unfinished         // the passes ran out
	diverged           // the rate is not above the radius
)

func (w *sweeps) arrange(b *block) {
	if w.arranged {
		return
	}
	n := b.N()
	w.load(b)
	w.arranged, b.passes = true, b.passes+4
	w.x, w.before, w.inflow = buffer.Resize(w.x, n), buffer.Resize(w.before, n), buffer.Resize(w.inflow, n)
	w.u, w.next, w.source, w.ratio = buffer.Resize(w.u, n), buffer.Resize(w.next, n), buffer.Resize(w.source, n), buffer.Resize(w.ratio, n)
}

// radius runs inverse iteration until the block has had so many passes. If deflation has found the radius, one step at a rate just above
// it is enough. Otherwise it takes Noda's steps at the upper bound, or leaps below that while they gain slowly, until the bound stands.
func (w *sweeps) radius(ctx context.Context, b *block, d *deflation, end int) {
	const patience = 3
	w.arrange(b)
	w.begin(b, d)
	upper, tooLow := b.bracket.Upper, max(b.bracket.Lower, w.heaviest)
	// The radius is thought to be within the doubt below the rate.
	rate := min(max(d.above(), tooLow), upper)
	doubt, found := rate-min(d.value, rate), d.found
	if !found {
		rate += (upper - rate) / 8
		doubt = (upper - tooLow) / 8
	}
	for fall, stalls := math.Inf(1), 0; !b.done() && b.passes < end && stalls < patience && rate < math.MaxFloat64; {
		estimate, least := rate-doubt, rate*b.goal.widthAt(rate)/2
		if doubt < least {
			rate, doubt = estimate+least, least
		}
		w.feed(rate, doubt, !found || b.goal.UpperOnly)
		result := w.solve(ctx, b, max(rate-w.heaviest, rate*0x1p-53), min(doubt/rate, 0.1)/8, end)
		if ctx.Err() != nil {
			return
		}
		before := b.bracket.Width()
		own := w.offer(b)
		if before <= Noise && own.Width() > before/2 {
			stalls++
		}
		reached := min(upper, own.Upper)
		if result == diverged {
			b.estimate, found, tooLow = 0, false, min(rate, reached)
			upper, rate, doubt = reached, reached, min(doubt, (reached-tooLow)/4)
			continue
		}
		lastFall, wasFound := fall, found
		fall, upper = max(min(rate, upper)-reached, 0), reached
		rate, doubt, found = upper, min(fall, (upper-tooLow)/2)/4, fall <= least && result == solved && !wasFound
		switch span := upper - max(tooLow, b.bracket.Lower); {
		case wasFound: // the radius was not where it seemed to be
			rate, doubt = upper-span/2, span/8
		case fall > lastFall/2 && !found:
			rate -= min(2*fall, span/2)
		}
		if found && b.goal.UpperOnly && fall <= lastFall/2 {
			b.estimate = upper - fall
		}
	}
	if !b.done() { // the next turn goes on from here
		w.store(w.before)
		d.resume(b, w.before, upper)
	}
}

// begin takes the large entries from deflation, and the others from the block's own vector unless that is a mere guess.
func (w *sweeps) begin(b *block, d *deflation) {
	large, peak := min(1e3*d.residual, 0.01), b.x[wide.ArgMax(b.x)]
	d.stop()
	for i, v := range w.order {
		w.x[i] = wide.From(d.power.x[v])
		if d.value == 0 || d.power.x[v] < large && (b.goal.UpperOnly || b.bracket.Width() < 0.5) {
			w.x[i] = b.x[v].Div(peak)
		}
	}
	w.offer(b)
}

// feed sets the inflow for a step of inverse iteration, at a size that leaves an eigenvector as it is if the rate is
// a gap above the radius. Unless it is for all
// entries, it goes only to the large ones that do not lag behind the rest. Every other row then gets the rate as its ratio.
func (w *sweeps) feed(rate, gap float64, all bool) {
	const largeShare = 0.03
	large, lead := w.x[wide.ArgMax(w.x)].Scale(largeShare), 0.0
	for i, ratio := range w.ratio {
		if ratio > lead && !w.x[i].Less(large) {
			lead = ratio
		}
	}
	lagging := min(rate-gap, lead) - gap
	w.outgrown = 1e-4 * gap / rate
	for i, ratio := range w.ratio {
		w.inflow[i] = wide.Float{}
		if all || ratio >= lagging && !w.x[i].Less(large) {
			w.inflow[i] = w.x[i].Scale(gap)
		}
	}
}

func (w *sweeps) unreached() bool { return slices.ContainsFunc(w.x, wide.Float.IsZero) }

// offer sets the ratios of the iterate, gives it to the block if it proves more, and returns its bracket.
func (w *sweeps) offer(b *block) Bracket {
	for i, own := range w.x {
		w.ratio[i] = w.lower.dot(i, w.x).Add(w.upper.dot(i, w.x)).Over(own) + w.diagonal[i]
	}
	b.passes += 2
	var own Bracket
	own.Lower, own.Upper = w.krylov.machine.Range(w.ratio)
	own = own.Widen(wide.Rounding(b.longest))
	if b.prefers(own) {
		b.bracket = own
		w.store(b.x)
	}
	return own
}

func (w *sweeps) store(x []wide.Float) {
	for i, v := range w.order {
		x[v] = w.x[i]
	}
}

// respond works on rate·x = A·x + inflow for about so many passes, from the block's vector. It reports whether that is solved.
func (w *sweeps) respond(ctx context.Context, b *block, rate float64, inflow []wide.Float, passes int) bool {
	w.arrange(b)
	for i, v := range w.order {
		w.x[i], w.inflow[i] = b.x[v], inflow[v]
	}
	excess := max(rate-w.heaviest, rate*0x1p-53)
	w.outgrown = 0
	result := w.solve(ctx, b, excess, b.goal.Tolerance, b.passes+passes)
	w.store(b.x)
	return result == solved
}

// solve works until a sweep changes no entry by more than the tolerance, or the block has had so many passes.
func (w *sweeps) solve(ctx context.Context, b *block, excess, tolerance float64, end int) outcome {
	change, fed, negatives := math.Inf(1), wide.ArgMax(w.inflow), 0
	for (b.passes < end || w.unreached()) && ctx.Err() == nil {
		growth, before := w.step(b, excess), change
		change = max(growth.Upper-1, 1-growth.Lower)
		if change <= tolerance || change <= Noise/10 && change > before/2 {
			return solved
		}
		if growth.Upper < sheer && !w.correct(ctx, b, excess, tolerance, end) {
			negatives++
		}
		// One negative solution may be the error of a start that was far off.
		if negatives > 1 || w.inflow[fed].Less(w.x[fed].Scale(w.room(int(fed), excess)*w.outgrown)) {
			for w.unreached() && ctx.Err() == nil {
				w.step(b, excess)
			}
			return diverged
		}
	}
	return unfinished
}

// step sweeps once in wide numbers, and returns the range of the growth of the entries. That is unbounded while any is 0.
func (w *sweeps) step(b *block, excess float64) Bracket {
	copy(w.before, w.x)
	w.sweep(excess, w.inflow, w.x)
	b.passes += 3
	for i, old := range w.before {
		if old.IsZero() {
			return Bracket{0, math.Inf(1)}
		}
		w.next[i] = w.x[i].Over(old)
	}
	least, most := w.krylov.machine.Range(w.next)
	return Bracket{least, most}
}

// correct multiplies the entries by the factors that a sweep would leave alone, and reports false if some were plainly negative.
func (w *sweeps) correct(ctx context.Context, b *block, excess, tolerance float64, end int) bool {
	machine := w.krylov.machine
	w.scale(excess, w.x, w.u)
	for i, x := range w.x {
		w.source[i] = w.inflow[i].Over(x.Scale(w.room(i, excess)))
	}
	// While entries are still finding their sizes, plain sweeps are as quick as any method.
	plain := func() {
		w.sweepScaled(w.next, w.u, w.source)
		w.u, w.next = w.next, w.u
		b.passes++
	}
	sweeps, converged := 0, false
	plain()
	_, growth := machine.RatioRange(w.u, w.next)
	if growth < steep {
		machine.Combine(w.u, w.next, 1, -1)
		w.u, w.next = w.next, w.u
		sweeps, converged = w.krylov.solve(ctx, w.u, w.next, tolerance/2, max(end-b.passes, 8), func(dst, u []float64) {
			w.sweepScaled(dst, u, nil)
			machine.Combine(dst, u, -1, 1)
		})
		plain()
		// Where the Krylov method has failed, plain sweeps get as long a turn.
		for k := 0; !converged && k < sweeps && ctx.Err() == nil; k++ {
			plain()
		}
	}
	for k := 0; growth >= steep && k < 16; k++ {
		plain()
		_, growth = machine.RatioRange(w.u, w.next)
	}
	b.passes += sweeps + 2
	least, most := machine.Range(w.work)
	for i, z := range w.work {
		// A factor within the tolerance of 0 says only that the entry was far too large. From 0 it rises
		// to its size at once, where from above it might fall for decades.
		switch z = math.Abs(z); {
		case converged && z < max(tolerance, faint):
			w.x[i] = wide.Float{}
		case z < math.MaxFloat64:
			w.x[i] = w.x[i].Scale(max(z, faint))
		}
	}
	return -least < min(most, 30*tolerance+faint) || !converged
}
