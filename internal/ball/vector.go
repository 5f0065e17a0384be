package ball

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// vector is v > 0, with the ways to lower its largest ratio for a given X. It chooses once for a core:
// inverse iteration if the factors are cheap beside the time that the graph takes to mix, and otherwise
// power iteration on the blocks of X.
type vector struct {
	v       []wide.Float
	machine *kernel.Machine
	x       *rows.Sparse
	pattern csr.Rows

	chosen, factored bool
	improved         bool  // whether there has been a step
	lastWork         int64 // of a step without factors
	inverse          *perron.Inverse
	blockwise        blockwise
	blocks           scc.Partition
	current          bool // whether blocks is of this core, so that it can be updated
	flow, plain      []float64
}

func (w *vector) init(machine *kernel.Machine, x *rows.Sparse) {
	w.machine, w.x, w.inverse, w.blockwise.solver = machine, x, perron.NewInverse(machine), perron.New(machine)
}

func (w *vector) load(pattern csr.Rows) {
	n := pattern.N()
	w.v, w.pattern, w.chosen, w.factored, w.current, w.improved = buffer.Filled(w.v, n, wide.One()), pattern, false, false, false, false
	w.flow, w.plain = buffer.Resize(w.flow, n), buffer.Resize(w.plain, n)
	w.lastWork = 0
	w.blockwise.reset()
}

func (w *vector) work() int64 { return w.inverse.Work() + w.blockwise.solver.Work() }

func (w *vector) choose(ctx context.Context) {
	const usualSteps = 30
	if !w.chosen {
		w.chosen, w.factored = true, w.inverse.PlanIfSlow(ctx, w.pattern, usualSteps)
	}
}

// start moves v from all ones towards the leading vector of X = A. Rows chosen by ties
// would all face one way, and would have to turn round one layer at a time.
func (w *vector) start(ctx context.Context) {
	phase.Enter(ctx, phase.Eigenvector)
	y, z := w.flow, buffer.Filled(w.plain, len(w.v), 1)
	w.x.Multiply(y, z)
	least, most := w.machine.Range(y)
	if !(least < most*(1-1e-9) && most < 1e300) {
		return
	}
	if w.choose(ctx); w.factored {
		w.inverse.Smooth(ctx, &w.x.Rows, w.x.Entry, w.v, most)
		return
	}
	const products, shift = 3, 0.25
	for range products {
		_, peak := w.machine.Range(y)
		w.machine.Combine(z, y, shift, 1/peak)
		w.x.Multiply(y, z)
	}
	for i, value := range z {
		w.v[i] = wide.From(value)
	}
}

// spareWork returns how many entries of rows can be updated in about the time of one step.
func (w *vector) spareWork() int {
	const updateCost = 10 // in entries of a product
	if !w.factored {
		return int(w.lastWork / updateCost)
	}
	return int(w.inverse.Price() / updateCost)
}

// dear reports whether a step costs enough for a march to pay.
func (w *vector) dear() bool { return w.factored || w.spareWork() > len(w.x.Col) }

// sweeps returns how many sweeps are worth their time before the next step, while each changes so many rows.
func (w *vector) sweeps(changed int) int {
	// Long rows mix at once, and cost far more to update than to multiply.
	const beforePower, longRow = 4, 48
	switch {
	case !w.many(changed):
		return 0
	case w.factored || len(w.x.Col) > longRow*len(w.v):
		return w.spareWork() / len(w.x.Col)
	}
	return max(beforePower, w.spareWork()/len(w.x.Col))
}

func (w *vector) many(rows int) bool { return 32*rows > len(w.v) }

// steepest is the most that an entry falls at once, since a row that keeps nothing must not take it to 0.
const steepest = 1e-8

// sweep takes the geometric mean of v and Xv. That damps periodic blocks at any scale.
func (w *vector) sweep(upper float64) {
	upper = min(upper, math.MaxFloat64)
	for i, ratio := range w.x.Ratio {
		w.v[i] = w.v[i].Scale(math.Sqrt(min(max(ratio/upper, steepest), 1)))
	}
}

// improve lowers the largest ratio, which is at most upper.
func (w *vector) improve(ctx context.Context, upper float64, a aim) {
	phase.Enter(ctx, phase.Eigenvector)
	w.improved = true
	if w.choose(ctx); !w.factored {
		before := w.work()
		w.blockwise.improve(ctx, w.form(ctx), w.v, upper, w.x.Rounding, a)
		w.lastWork = w.work() - before
		return
	}
	if a.tied {
		w.inverse.Hold(ctx, &w.x.Rows, w.x.Entry, w.v, upper, a.slack)
		return
	}
	w.inverse.Soften(min(a.far, 0.1) / 1000)
	tolerance := 0.0
	if a.stands { // with the rows at rest, only the far entries are left to settle
		tolerance = a.slack
	}
	// Along a chain of blocks with equal radii, solves would take for ever to spread the vector out.
	if b, settled := w.inverse.Step(ctx, &w.x.Rows, w.x.Entry, w.v, upper, tolerance); !settled {
		form := w.form(ctx)
		if rate := max(largestInside(form, w.v)*(1+4*w.x.Rounding), a.floor, upper*1e-100); rate < b.Upper*(1-4*w.x.Rounding) {
			for c := range int32(form.Blocks.Count()) {
				lift(form, c, w.v, rate)
			}
			w.inverse.Aim(0, 0)
		}
	}
}

// form brings the Frobenius form of X up to date with the rows that have changed.
func (w *vector) form(ctx context.Context) *perron.Form {
	phase.Enter(ctx, phase.SCC)
	defer phase.Enter(ctx, phase.Eigenvector)
	if changed := w.x.TakeChanged(); w.current && len(changed) < len(w.v)/2 {
		w.blocks.Update(w.x.Rows, changed)
	} else {
		w.blocks.Reset(w.x.Rows)
	}
	w.current = true
	return &perron.Form{Rows: w.x.Rows, Blocks: &w.blocks}
}

// mayReach reports whether it is worth looking for a proof that the radius is at the level or above.
func (w *vector) mayReach(level float64) bool {
	for _, v := range w.blockwise.leaders {
		if w.x.Ratio[v] < level {
			return false
		}
	}
	return true
}

// retarget says that the budget has moved, and so the radius by about this share.
func (w *vector) retarget(share float64) {
	w.inverse.Aim(0, 0)
	w.blockwise.retarget(share)
}

// weights returns how much each row's ratio counts towards the radius, up to a factor, as of the last step.
func (w *vector) weights(ctx context.Context) []float64 {
	phase.Enter(ctx, phase.Eigenvector)
	if w.factored {
		w.inverse.Flow(w.flow)
	} else {
		w.blockwise.flow(ctx, w.form(ctx), w.v, w.flow)
	}
	return w.flow
}
