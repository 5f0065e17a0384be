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
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// vector is v > 0, with two ways to lower its largest ratio for a given X: inverse iteration
// on factors of the whole core, or eigenvectors of the blocks of X. [vector.choose] picks one.
type vector struct {
	v       []wide.Float
	machine *kernel.Machine
	x       *rows.Sparse
	pattern csr.Rows

	inverse   *perron.Inverse
	blockwise blockwise
	history

	blocks      scc.Partition
	flow, plain []float64
}

// history is what has happened to the vector on the core in hand.
type history struct {
	shape    perron.Shape // its depth is 0 until it has been measured
	factored bool
	improved bool // whether there has been a step
	formed   bool // whether the blocks are of this core, so that they can be updated
	// The passes without factors: in all, in the last step, and when factors were last considered.
	passes, lastStep, considered float64
}

func (w *vector) init(machine *kernel.Machine, x *rows.Sparse) {
	w.machine, w.x, w.inverse = machine, x, perron.NewInverse(machine)
	w.blockwise = blockwise{machine: machine, solver: perron.New(machine)}
}

func (w *vector) load(pattern csr.Rows) {
	n := pattern.N()
	w.v, w.pattern, w.history = buffer.Filled(w.v, n, wide.One()), pattern, history{}
	w.flow, w.plain = buffer.Resize(w.flow, n), buffer.Resize(w.plain, n)
	w.blockwise.reset()
}

func (w *vector) work() int64 { return w.inverse.Work() + w.blockwise.solver.Work() }

// choose turns to factors if they are cheaper than a step without them. At first that is guessed from the
// depth of the graph. Later it is known.
func (w *vector) choose(ctx context.Context) {
	const (
		usualSteps = 30
		// On a lattice, factors take several times its bulk. With few entries a row, as in a power
		// grid, they take far less, and with long links they may take a hundredth of it.
		latticeWork, treeLike, bulkPerPass = 4, 3, 1000
	)
	switch {
	case w.factored:
	case w.shape.Depth == 0:
		w.shape = w.inverse.Measure(w.pattern)
		limit := min(w.shape.Worth(), tuning.FirstTurn*tuning.WorkPerPass)
		likely := latticeWork * w.shape.Bulk
		if len(w.x.Col) <= treeLike*len(w.v) {
			likely = w.shape.Bulk / latticeWork
		}
		w.factored = likely <= limit && w.inverse.Plan(ctx, w.pattern, limit, usualSteps)
	case w.passes >= max(tuning.Reconsider, 4*w.considered) && tuning.On(tuning.LateFactors):
		w.considered = w.passes
		limit := 2 * w.lastStep * tuning.WorkPerPass
		w.factored = w.shape.Bulk <= bulkPerPass*w.passes && w.inverse.Plan(ctx, w.pattern, limit, usualSteps)
	}
}

// start moves v from all ones towards the leading vector of X = A. Rows chosen by ties
// would all face one way, and would have to turn round one layer at a time.
func (w *vector) start(ctx context.Context) {
	const products, shift, tolerance = 3, 0.25, 0.01
	phase.Enter(ctx, phase.Eigenvector)
	y, z := w.flow, buffer.Filled(w.plain, len(w.v), 1)
	w.x.Multiply(y, z)
	least, most := w.machine.Range(y)
	if !(least < most*(1-1e-9) && most < 1e300) || !tuning.On(tuning.SmoothStart) {
		return
	}
	w.choose(ctx)
	switch {
	case w.factored:
		w.inverse.Smooth(ctx, &w.x.Rows, w.x.Entry, w.v, most)
	case w.shape.Depth > tuning.DeepGraph && w.form(ctx).Blocks.Count() == 1:
		w.blockwise.solver.Irreducible(ctx, w.x.Rows, w.v, perron.Goal{Tolerance: tolerance})
	default:
		for range products {
			_, peak := w.machine.Range(y)
			w.machine.Combine(z, y, shift, 1/peak)
			w.x.Multiply(y, z)
		}
		for i, value := range z {
			w.v[i] = wide.From(value)
		}
	}
}

// spareWork returns how many entries of rows can be updated in about the time of one step.
func (w *vector) spareWork() int {
	if w.factored {
		return int(w.inverse.Price() / tuning.UpdateCost)
	}
	return int(w.lastStep * float64(len(w.x.Col)) / tuning.UpdateCost)
}

// steepest is the most that an entry falls at once, since a row that keeps nothing must not take it to 0.
const steepest = 1e-8

// damp takes the geometric mean of v and Xv. That damps periodic blocks at any scale.
func (w *vector) damp(upper float64) {
	upper = min(upper, math.MaxFloat64)
	for i, ratio := range w.x.Ratio {
		w.v[i] = w.v[i].Scale(math.Sqrt(min(max(ratio/upper, steepest), 1)))
	}
}

// improve lowers the largest ratio, which is at most upper. It reports false if that was still far from converging for this X.
func (w *vector) improve(ctx context.Context, upper float64, a aim) (settled bool) {
	phase.Enter(ctx, phase.Eigenvector)
	w.choose(ctx)
	w.improved = true
	switch {
	case !w.factored:
		before := w.work()
		w.blockwise.improve(ctx, w.form(ctx), w.v, upper, w.x.Rounding, a)
		w.lastStep = float64(w.work()-before) / float64(len(w.x.Col))
		w.passes += w.lastStep
	case a.tied:
		w.inverse.Hold(ctx, &w.x.Rows, w.x.Entry, w.v, upper, a.slack)
	default:
		if tuning.On(tuning.SoftShifts) {
			w.inverse.Soften(min(a.far, 0.1) / 1000)
		}
		return w.inverse.Step(ctx, &w.x.Rows, w.x.Entry, w.v, upper, 0)
	}
	return true
}

// form brings the Frobenius form of X up to date with the rows that have changed.
func (w *vector) form(ctx context.Context) *perron.Form {
	phase.Enter(ctx, phase.SCC)
	defer phase.Enter(ctx, phase.Eigenvector)
	if changed := w.x.TakeChanged(); w.formed && len(changed) < len(w.v)/2 {
		w.blocks.Update(w.x.Rows, changed)
	} else {
		w.blocks.Reset(w.x.Rows)
	}
	w.formed = true
	return &perron.Form{Rows: w.x.Rows, Blocks: &w.blocks}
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
		w.blockwise.flow(w.form(ctx), w.v, w.x.Ratio, w.flow)
	}
	return w.flow
}
