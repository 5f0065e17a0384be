package bound

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// node is the orders that follow some decisions.
type node struct {
	decisions *decisions
	start     *state
	record    *proof.Tree
	// bound is proved, and value is before rounding.
	bound, value float64
}

// outcome is what solving a node gave.
type outcome struct {
	bound    float64
	children []*node
	trials   []trial
	// size is the number of rows behind the bound.
	size  int
	order []int32
	cut   float64
	work  meter.Work
}

const (
	// A node gets leastIterations, and up to mostIterations while its estimate says that it can be closed.
	leastIterations = 3
	mostIterations  = 20
	// nodeSearch is a node's search for cycles, as a share of its steps. It inherits most that it needs.
	nodeSearch = 0.5
	// inheritedIdle is how long a row may have been idle and still pass to a node's children.
	inheritedIdle = 6
)

// solve bounds a node, and splits it unless that settles it. If the meter runs out first, the node is its own child.
func (w *worker) solve(n *node, past *history, m *meter.Meter) outcome {
	o := outcome{bound: n.bound, cut: math.Inf(1)}
	if w.closes(n.bound) {
		return o
	}
	m.Spend(w.load(n.start, n.decisions))
	if value := w.relaxNode(m); m.Done() && !w.closes(value) {
		n.start, o.children = w.save(maxIdle), []*node{n}
	} else {
		o.bound, o.size = max(n.bound, w.record(n.record)), len(w.rows)
		if !w.closes(o.bound) {
			w.split(node{n.decisions, nil, n.record, o.bound, max(value, n.value)}, past, m, &o)
		}
	}
	o.work = m.Used()
	return o
}

// closes reports whether a bound leaves no room for an order below the ceiling.
func (p *program) closes(bound float64) bool { return p.ceiling <= p.g.Weights().Goal(bound) }

// relaxNode iterates until the node is closed or has no prospect of it, and returns the value of its packing.
func (w *worker) relaxNode(m *meter.Meter) float64 {
	w.next, w.lap = [2]int{w.rng.IntN(w.g.N()), w.rng.IntN(w.g.N())}, lap{}
	for k := 1; ; k++ {
		value, estimate := w.iterate(m, nodeSearch), w.estimate()
		hopeless := k >= leastIterations && !w.closes(estimate-math.Abs(estimate-value)/10)
		if w.closes(value) || hopeless || m.Done() || k == mostIterations {
			return value
		}
	}
}

// split now and then rounds to an order, and branches on a free edge.
func (w *worker) split(n node, past *history, m *meter.Meter, o *outcome) {
	columns, whole := w.promisingColumns(past)
	m.Spend(3 * w.passWork())
	if !whole && len(columns) > 1 {
		columns[0], o.trials = w.bestByTrial(columns, m)
	}
	// This gives rounding a tenth of the work.
	if whole || w.rng.Int64N(int64(10*w.roundWork())) < int64(m.Used()) {
		o.order, o.cut = w.round(m)
	}
	if len(columns) == 0 {
		return
	}
	e, start := w.edges[columns[0]], w.save(inheritedIdle)
	ifKept, ifTurned := n.record.Branch(e)
	o.children = []*node{
		{&decisions{n.decisions, []int32{e}, kept}, start, ifKept, n.bound, n.value},
		{&decisions{n.decisions, []int32{e}, turned}, start, ifTurned, n.bound, n.value},
	}
}
