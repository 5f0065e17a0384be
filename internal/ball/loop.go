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
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// loop is the iteration on one core.
type loop struct {
	machine  *kernel.Machine
	whole    csr.Rows // the matrix of which the core is a block
	ball     *rows.Ball
	x        *rows.Sparse
	all      []int32
	vector   vector
	peeling  peeling
	worklist worklist
	nearby   *nearby
	inner    bool // whether this is the loop of another's nearby

	upper   float64 // the largest ratio, widened for rounding
	changed int     // rows, in the last update
	settled bool    // whether the last step all but converged for its X
	steps   int
	age     int     // steps for this budget
	record  float64 // the least upper bound for this budget
	stalled int     // steps since then

	best   []wide.Float // the vector behind the answer
	proof  []wide.Float // the vector behind the lower bound
	before []wide.Float // the vector at the start of a step
	prices []wide.Float // of the rows in a proof, or 0 where none has been asked for
}

func (l *loop) init(machine *kernel.Machine, whole csr.Rows, ball *rows.Ball) {
	l.machine, l.whole, l.ball, l.x = machine, whole, ball, rows.NewSparse(machine)
	l.vector.init(machine, l.x)
	l.peeling.machine = machine
}

// load takes up the ball's block, with X = A and a vector of ones as the best so far.
func (l *loop) load() {
	n := l.ball.N()
	l.x.Load(l.ball, false)
	l.rebudget(l.ball.Budget)
	l.all, l.best = buffer.Resize(l.all, n), buffer.Filled(l.best, n, wide.One())
	for v := range l.all {
		l.all[v] = int32(v)
	}
	l.vector.load(l.ball.Rows)
}

// update makes the rows minimal, which gives the upper bound.
func (l *loop) update(ctx context.Context) {
	phase.Enter(ctx, phase.Rows)
	l.changed = l.x.Minimize(l.all, l.vector.v)
	_, l.upper = l.machine.Range(l.x.Ratio)
	l.upper = perron.Bracket{Upper: l.upper}.Widen(l.x.Rounding).Upper
}

// An aim tells a step what precision is of use.
type aim struct {
	floor float64 // no block need go below this
	slack float64 // a relative shortfall in a ratio that a proof could bear
	far   float64 // about how far the radius still has to go, as a share of it

	// The step itself adds whether the bound is falling, whether it has stood for long, and whether ties seem to be why.
	falling, stands, tied bool
}

// step improves the vector and then the rows, and reports whether there is hope in going on.
func (l *loop) step(ctx context.Context, a aim) bool {
	const (
		// A bound that has stood for so many steps may rest on blocks that tie.
		tiedSteps = 4
		// Rows can take hundreds of steps to turn round across the matrix, while the bound waits for them.
		hopeless = 1000
	)
	a.falling, a.stands = l.stalled == 0, l.stalled >= tiedSteps
	a.tied = a.stands && (l.changed > 0 || l.stalled >= 3*tiedSteps) && tuning.On(tuning.Hold)
	a.far = math.Ldexp(a.far, -2*l.stalled) // a loose vector may be what holds the bound up

	l.turnRows(ctx, a.slack)
	if !math.IsInf(l.upper, 1) {
		l.before = append(l.before[:0], l.vector.v...)
		l.settled = l.vector.improve(ctx, l.upper, a)
		if ctx.Err() != nil { // the new vector may be half made
			copy(l.vector.v, l.before)
		}
	}
	l.update(ctx)

	l.steps, l.age, l.stalled = l.steps+1, l.age+1, l.stalled+1
	if l.upper < l.record*(1-4*l.x.Rounding) {
		l.record, l.stalled = l.upper, 0
	}
	return l.stalled < hopeless && ctx.Err() == nil
}

// turnRows spends about the time of a step on cheap changes to v. Rows turn towards smaller entries one layer at a time,
// however good the vector is. While many are turning, all entries move at once; after that a worklist follows them.
func (l *loop) turnRows(ctx context.Context, slack float64) {
	const (
		manyShare = 32
		// Each geometric mean takes the square root of a ratio that has overflowed.
		overflowPasses = 16
		// The first vectors for a budget are smooth. Relaxation would make them uneven, and rows would turn the wrong way.
		smoothSteps = 2
	)
	passes := l.vector.spareWork() / len(l.x.Col)
	for k := 0; ctx.Err() == nil; k++ {
		many := k < passes && manyShare*l.changed > len(l.all) && tuning.On(tuning.Damping)
		if !many && (k >= overflowPasses || !math.IsInf(l.upper, 1)) {
			break
		}
		l.vector.damp(l.upper)
		l.update(ctx)
	}
	if l.changed > 0 && l.age >= smoothSteps && (l.vector.factored || passes > 0) && !math.IsInf(l.upper, 1) && tuning.On(tuning.Relaxation) {
		l.relax(slack)
		l.update(ctx)
	}
}

// rebudget changes what the rows may lose.
func (l *loop) rebudget(budget float64) {
	l.ball.Budget, l.age, l.record, l.stalled = budget, 0, math.Inf(1), 0
}

// minimize runs the loop until the bounds meet, or the radius is low enough.
func (l *loop) minimize(ctx context.Context, enough float64) (b perron.Bracket) {
	// The bounds should meet to the last digits. Each stalled step asks for less, down to what still counts as converged.
	const acceptable = 5e-11
	gap := func() float64 { return min(l.margin()*math.Pow(4, float64(l.stalled)), acceptable) }
	l.load()
	l.vector.start(ctx)
	b.Upper = math.Inf(1)
	l.update(ctx)
	for going := true; going; going = l.step(ctx, aim{floor: enough, slack: gap() / 4}) {
		if l.upper < b.Upper {
			b.Upper = l.upper
			copy(l.best, l.vector.v)
		}
		if b.Upper <= enough*(1+l.margin()) {
			return b
		}
		if lower, ok := l.proveAnywhere(ctx, b.Upper*(1-gap())); ok {
			b.Lower = lower
			return b
		}
	}
	for loose := acceptable; loose < 1 && b.Lower == 0; loose = max(2*loose, min(math.Sqrt(loose), 0.01)) {
		b.Lower, _ = l.prove(b.Upper * (1 - loose))
	}
	return b
}

// margin is the least relative gap between two radii that rounding cannot explain.
func (l *loop) margin() float64 { return max(2e-13, 8*l.x.Rounding) }

// proveAnywhere tries for a proof on the whole core, and then on a part of it.
func (l *loop) proveAnywhere(ctx context.Context, level float64) (lower float64, ok bool) {
	if lower, ok = l.prove(level); ok {
		return lower, true
	}
	return l.proveNearby(ctx, level)
}

// prove looks for a set of vertices on which every minimal row makes the vector grow by the level or more.
// Then no matrix in the ball has a lower radius, and the vector on that set is the proof.
func (l *loop) prove(level float64) (lower float64, ok bool) {
	level *= 1 + 2*l.x.Rounding
	copy(l.peeling.value, l.x.Ratio)
	l.prices = buffer.Filled(l.prices, len(l.all), wide.Float{})
	if !l.peeling.dropBelow(level, l) {
		return 0, false
	}
	l.proof = buffer.Resize(l.proof, len(l.all))
	lower = math.Inf(1)
	for v, value := range l.peeling.value {
		if l.proof[v] = (wide.Float{}); l.peeling.stays(int32(v)) {
			l.proof[v], lower = l.vector.v[v], min(lower, value)
		}
	}
	return perron.Bracket{Lower: lower}.Widen(2 * l.x.Rounding).Lower, true
}

// lower makes the loop a [discount] on ratios. A row that loses a vertex loses its term, or else can
// spend elsewhere what it spent there, which by duality gains it no more than its price for each unit.
func (l *loop) lower(gone int32, use submatrix.Use) {
	b, v, value := l.ball, l.vector.v, l.peeling.value
	i, weight, key := use.Row, b.Value(use.Entry)*l.x.Scale(use.Row), v[gone]
	if b.Rule == rows.WholeEdges {
		weight, key = 1, key.Scale(weight)
	}
	if l.prices[i].IsZero() {
		l.prices[i] = l.x.Price(i, v)
	}
	if l.prices[i].Less(key) && !b.Pinned(use.Entry) {
		key = l.prices[i]
	}
	// The other terms cover the rounding of the ratio, which may nearly all cancel, and of a long run of subtractions.
	if loss := wide.Share(weight, key, v[i]); loss > 0 {
		value[i] -= loss + 2*l.x.Rounding*loss + min(loss, value[i]*0x1p-52)
	}
}

func (l *loop) lowerRow(i, first, end int32, level float64) {
	b, p := l.ball, &l.peeling
	for k := b.Start[i]; k < b.End[i] && p.value[i] >= level; k++ {
		if turn := p.turn[b.Col[k]]; turn >= first && turn < end {
			l.lower(b.Col[k], submatrix.Use{Row: i, Entry: k})
		}
	}
}
