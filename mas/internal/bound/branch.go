package bound

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/meter"
)

// branching is a depth-first search that shows that no order cuts less than a target.
// Targets rise toward the best cut, so the bound improves even when the gap cannot be closed.
type branching struct {
	target float64 // 0 between searches
	least  float64 // the least bound of the leaves so far
	path   []decision
	nodes  int
	// value is the best bound of the current node, after so many iterations.
	value      float64
	iterations int
}

type decision struct {
	edge int32
	// open is set while the edge is cut, with the branch that keeps it still to come.
	open  bool
	bound float64 // of the node that branched
}

// maxIterations limits the effort on one node.
const maxIterations = 12

// branch takes one iteration at the current node, and then stays, goes down or backs up.
func (p *Prover) branch(m *meter.Meter) {
	t, weights := &p.tree, p.g.Weights()
	if t.target == 0 {
		t.target, t.least, t.value = weights.Raise(p.Bound+(p.Cut-p.Bound)/4), math.Inf(1), p.root.value
		if t.nodes < 1000 && !weights.Integers {
			t.target = p.Bound + (p.Cut-p.Bound)*min(1, float64(t.nodes+10)/40)
		}
	}
	t.value = math.Max(t.value, p.iterate(m))
	t.iterations++
	target := min(t.target, p.Cut)
	if target <= weights.Goal(t.value) {
		p.backUp(m)
		return
	}
	// Iterate on while the node may yet reach the target.
	estimate := p.program.estimate()
	if t.iterations < maxIterations && target <= weights.Goal(estimate+math.Abs(estimate-t.value)) {
		return
	}
	edge, whole := p.program.branchingEdge()
	if t.nodes++; whole || t.nodes%16 == 0 {
		p.round(m)
	}
	if edge < 0 || p.Cut <= weights.Goal(t.value) {
		p.backUp(m)
		return
	}
	t.path, t.iterations = append(t.path, decision{edge, true, t.value}), 0
	p.program.fix(edge, true)
}

// backUp closes the current node and moves to the next, if there is one.
func (p *Prover) backUp(m *meter.Meter) {
	t := &p.tree
	t.least, t.iterations = min(t.least, t.value), 0
	for len(t.path) > 0 && !t.path[len(t.path)-1].open {
		p.program.release(t.path[len(t.path)-1].edge)
		t.path = t.path[:len(t.path)-1]
	}
	if len(t.path) > 0 {
		last := &t.path[len(t.path)-1]
		last.open, t.value = false, last.bound
		p.program.release(last.edge)
		p.program.fix(last.edge, false)
	} else {
		before := p.Bound
		if p.raise(t.least); p.Bound == before {
			p.stage = exhausted
		}
		t.target = 0
	}
	m.Spend(p.program.reload())
}

// branchingEdge returns the free edge whose length is most in doubt, or -1 if none
// is free, and whether all lengths are nearly whole.
func (p *program) branchingEdge() (best int32, whole bool) {
	best, whole = -1, true
	top := -1.0
	for e := range int32(len(p.edges)) {
		if !p.isFree(e) {
			continue
		}
		x := min(p.length(e), 1)
		doubt := min(x, 1-x)
		whole = whole && doubt <= wholeWithin
		score := (doubt + x/1000) * p.capacity[e]
		if score > top {
			best, top = e, score
		}
	}
	return best, whole
}
