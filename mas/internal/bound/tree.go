package bound

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// Crew is the threads that may work on a tree.
type Crew struct {
	// Lanes is how many ways the work counts as shared. It alone, not Each, has an effect on the result.
	Lanes int
	// Each calls do for 0 to n-1, perhaps at the same time.
	Each func(n int, do func(k int))
}

// Alone returns the crew of one goroutine.
func Alone() Crew {
	return Crew{1, func(n int, do func(k int)) {
		for k := range n {
			do(k)
		}
	}}
}

// tree is a best-first search over decisions. It solves its nodes in batches, and what becomes
// of a node depends only on the node and the best order before its batch, so results repeat.
type tree struct {
	open []*node // the most urgent last
	// closed is the least bound of the nodes that need no more work.
	closed float64
	solved uint64
	// size counts the amounts that a proof would have to keep.
	size int
	idle chan *worker
	toll float32
}

// node is the orders that follow some decisions.
type node struct {
	decisions *decisions
	start     *state
	record    proof.Node
	// bound is proved, and value is before rounding.
	bound, value float64
}

// outcome is what solving a node gave.
type outcome struct {
	bound      float64
	estimate   float64
	children   []*node
	size       int
	order      []int32
	cut        float64
	work       int64
	iterations int
}

const (
	// nodesPerLane evens out the lanes' shares of a batch.
	nodesPerLane = 8
	// mostSize keeps a tree and its proof within about a gigabyte.
	mostSize = 30_000_000
	// mostWorkers is far above the threads of any machine.
	mostWorkers = 4096
)

func (t *tree) plant(p *Prover) {
	t.closed, t.toll, t.idle = math.Inf(1), p.cycles.toll, make(chan *worker, mostWorkers)
	t.open = []*node{{start: p.root.solution, record: p.record.Keep(nil), bound: p.Bound, value: p.root.value}}
	t.idle <- p.worker
}

const closingShare = float64(0.85)

// closing reports whether leaves have begun to turn up. Until then, each node that is solved adds one to the open ones.
func (t *tree) closing() bool { return float64(len(t.open)) <= closingShare*float64(t.solved) }

// branch solves one batch of nodes.
func (p *Prover) branch(m *meter.Meter, crew Crew) {
	t, guide := &p.tree, p.guide
	first := max(0, len(t.open)-nodesPerLane*crew.Lanes)
	batch, outcomes := slices.Clone(t.open[first:]), make([]outcome, len(t.open)-first)
	t.open = slices.Delete(t.open, first, len(t.open))
	crew.Each(len(batch), func(k int) {
		var w *worker
		select {
		case w = <-t.idle:
		default:
			w = newWorker(p.network)
		}
		w.guide, w.ceiling, w.cycles.toll = guide, p.Cut, t.toll
		w.source.Seed(t.solved, uint64(k))
		outcomes[k] = w.solve(batch[k], m.Fork(m.Left()/int64((len(batch)+crew.Lanes-1)/crew.Lanes)))
		select {
		case t.idle <- w:
		default:
		}
	})
	var work, longest int64
	for _, o := range outcomes {
		if len(o.children) == 0 {
			t.closed = min(t.closed, o.bound)
		}
		for _, child := range o.children {
			at, _ := slices.BinarySearchFunc(t.open, child, func(a, b *node) int { return cmp.Compare(b.value, a.value) })
			t.open = slices.Insert(t.open, at, child)
		}
		t.size, work, longest = t.size+o.size, work+o.work, max(longest, o.work)
		p.offer(o.order, o.cut)
	}
	t.solved += uint64(len(batch))
	m.Spend(int(max(longest, work/int64(crew.Lanes))) + 10_000*len(batch) + 2*len(t.open))
	least := t.closed
	for _, n := range t.open {
		least = min(least, n.bound)
	}
	if p.raise(least); len(t.open) == 0 || t.size > mostSize {
		p.stage, p.tree = exhausted, tree{}
	}
}

const (
	hope      = float64(0.5)
	leastIts  = int(3)
	mostIts   = int(12)
	nodeCuts  = int(0)
	nodeTour  = float64(0.5)
	saveIdle  = int32(4)
	useKeep   = float64(1)
	scoreKind = float64(0)
	prior     = float64(1)
)

// solve bounds a node, and splits it unless that settles it.
func (w *worker) solve(n *node, m *meter.Meter) outcome {
	weights := w.g.Weights()
	o := outcome{bound: n.bound, cut: math.Inf(1)}
	if w.ceiling <= weights.Goal(n.bound) {
		return o
	}
	m.Spend(w.load(n.start, n.decisions))
	w.next = [2]int{w.rng.IntN(w.g.N()), w.rng.IntN(w.g.N())}
	value, cuts := 0.0, 0
	for k := 1; ; k++ {
		value, o.estimate = w.iterate(m, nodeTour), w.estimate()
		o.iterations++
		if w.ceiling <= weights.Goal(value) || m.Done() || k >= mostIts {
			break
		}
		if k < leastIts || w.ceiling <= weights.Goal(o.estimate+hope*math.Abs(o.estimate-value)) {
			continue
		}
		if cuts++; cuts > nodeCuts || w.cut(m) == 0 {
			break
		}
		k = 0
	}
	if m.Done() && w.ceiling > weights.Goal(value) {
		n.start = w.save(maxIdle)
		return outcome{children: []*node{n}, cut: math.Inf(1), work: m.Used()}
	}
	o.bound, o.size = max(n.bound, w.record(n.record)), len(w.rows)
	if o.work = m.Used(); w.ceiling <= weights.Goal(o.bound) {
		return o
	}
	record, decided := n.record, n.decisions
	dear := w.dearEdges()
	if useKeep == 0 {
		dear = nil
	}
	if len(dear) > 0 {
		record, decided = record.Keep(dear), &decisions{decided, dear, kept}
	}
	for _, e := range dear {
		w.column[e] = kept
	}
	c, whole := w.branchingColumn(m)
	if whole || w.rng.Int64N(int64(10*w.roundWork())) < m.Used() {
		o.order, o.cut = w.round(m)
	}
	if o.work = m.Used(); c < 0 {
		return o
	}
	e, start := w.edges[c], w.save(saveIdle)
	keeps, cuts2 := record.Branch(e)
	value = max(value, n.value)
	o.children = []*node{
		{&decisions{decided, []int32{e}, kept}, start, keeps, o.bound, value},
		{&decisions{decided, []int32{e}, cut}, start, cuts2, o.bound, value},
	}
	return o
}
