package bound

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// tree is a best-first search over decisions. It solves its nodes in batches, and what becomes
// of a node depends only on the node and the best order before its batch, so results repeat.
type tree struct {
	open []*node // the most urgent last
	// closed is the least bound of the nodes that need no more work.
	closed float64
	// solved counts the nodes so far, and work is what they took.
	solved uint64
	work   meter.Work
	// size counts the amounts that a proof would have to keep.
	size    int
	idle    *sync.Pool // of workers
	penalty float32
	history history
}

const (
	// nodesPerLane evens out the lanes' shares of a batch.
	nodesPerLane = 8
	// mostSize keeps a tree and its proof within about a gigabyte.
	mostSize = 30_000_000
	// nodePenalty is the least penalty in a node. Cycles that are short by less are not worth the search there.
	nodePenalty = 0.005
)

// newTree returns the tree whose one node is the prover's root.
func newTree(p *Prover) tree {
	t := tree{
		open:   []*node{{start: p.root.solution, record: p.record.Refine(), bound: p.Bound, value: p.root.value}},
		closed: math.Inf(1), penalty: max(p.cycles.penalty, nodePenalty), idle: new(sync.Pool), history: history{edges: map[int32]tally{}},
	}
	t.idle.Put(p.worker)
	return t
}

// branch solves one batch of nodes.
func (p *Prover) branch(m *meter.Meter, lanes int, machine *kernel.Machine) {
	t, guide := &p.tree, p.guide
	first := max(0, len(t.open)-nodesPerLane*lanes)
	batch, outcomes := slices.Clone(t.open[first:]), make([]outcome, len(t.open)-first)
	t.open = slices.Delete(t.open, first, len(t.open))
	machine.Tasks(machine.Threads(), len(batch), func(_, k int) {
		w, reused := t.idle.Get().(*worker)
		if !reused {
			w = newWorker(p.network)
		}
		defer t.idle.Put(w)
		w.guide, w.ceiling, w.cycles.penalty, w.trianglePenalty = guide, p.Cut, t.penalty, t.penalty
		w.source.Seed(t.solved, uint64(k))
		outcomes[k] = w.solve(batch[k], &t.history, m.Fork(m.Left()/meter.Work((len(batch)+lanes-1)/lanes)))
	})
	var work, longest meter.Work
	for _, o := range outcomes {
		if len(o.children) == 0 {
			t.closed = min(t.closed, o.bound)
		}
		for _, child := range o.children {
			at, _ := slices.BinarySearchFunc(t.open, child, func(a, b *node) int { return cmp.Compare(b.value, a.value) })
			t.open = slices.Insert(t.open, at, child)
		}
		for _, trial := range o.trials {
			t.history.add(trial)
		}
		t.size, work, longest = t.size+o.size, work+o.work, max(longest, o.work)
		p.offer(o.order, o.cut)
	}
	t.solved, t.work = t.solved+uint64(len(batch)), t.work+work
	m.Spend(int(max(longest, work/meter.Work(lanes))) + 10_000*len(batch) + 2*len(t.open))
	least := t.closed
	for _, n := range t.open {
		least = min(least, n.bound)
	}
	p.raise(least)
	if len(t.open) == 0 || t.size > mostSize {
		p.stage, p.tree = exhausted, tree{}
	}
}
