package bound

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// Prover raises a lower bound for one strongly connected graph, in instalments. It solves the covering
// program, tightens it with cuts, rounds its solutions to orders, and then branches on edges.
type Prover struct {
	// Bound is a weight that no order cuts less than.
	Bound float64
	// Order is the best order known, and Cut its cut. The caller sets them first, and may improve them between instalments.
	Order []int32
	Cut   float64
	// Report is told of the cut and the bound as they change.
	Report func(cut, bound float64)

	g      *digraph.Graph
	record proof.Node
	*worker
	guided float64 // the cut of the guide
	stage  stage
	root   rootState
	// dive holds the edges that the dive has cut, and afterDive is the stage to follow it.
	dive      *decisions
	afterDive stage
	tree      tree
}

type stage int

const (
	relaxing stage = iota
	resting        // until a better cut comes near the bound
	cutting
	diving
	branching
	exhausted
)

// rootState tracks the program before any edge is decided.
type rootState struct {
	value float64 // of the best packing
	// The value is compared with checked each time the work of the stage has grown by half.
	work, nextCheck int64
	checked, recent float64
	visited         int
	cuts            int
	iterations      int
	// unrounded is the work since the last rounding.
	unrounded int64
	solution  *state
}

// SetupWork returns about the work that a prover for g needs before it can show anything.
func SetupWork(g *digraph.Graph) int64 { return int64(60 * (g.N() + g.M())) }

// NewProver returns a prover for g, which must have a feasible order. It tells root what its bounds rest on.
func NewProver(g *digraph.Graph, root proof.Node, seed uint64) *Prover {
	p := &Prover{Report: func(_, _ float64) {}, g: g, record: root, worker: newWorker(newNetwork(g)), guided: math.Inf(1)}
	p.source.Seed(seed, 0)
	p.addBudgets(nil)
	return p
}

// Solved reports whether the cut meets the bound.
func (p *Prover) Solved() bool { return p.Cut <= p.g.Weights().Goal(p.Bound) }

// Hopeful reports whether the bound has come near the cut, and may yet meet it.
func (p *Prover) Hopeful() bool { return p.stage >= cutting && p.stage != exhausted }

// Closing reports whether the prover has a tree for several threads to share, and enough of its nodes close that it is likely to end.
func (p *Prover) Closing() bool { return p.stage == branching && p.tree.closing() }

// Advance works until the graph is solved, the meter runs out, or there is nothing left worth trying.
func (p *Prover) Advance(m *meter.Meter, crew Crew) {
	for !m.Done() && !p.Solved() {
		if p.ceiling = p.Cut; p.Cut < p.guided {
			p.guide, p.guided = newGuide(p.g, p.Order), p.Cut
			m.Spend(2 * p.g.M())
		}
		switch p.stage {
		case relaxing, cutting:
			p.relaxRoot(m)
		case resting:
			if !p.near() {
				return
			}
			p.startDive(cutting)
		case diving:
			p.diveOn(m)
		case branching:
			p.branch(m, crew)
		case exhausted:
			return
		}
	}
}

func (p *Prover) raise(bound float64) {
	if bound = min(bound, p.Cut); bound > p.Bound {
		p.Bound = bound
		p.Report(p.Cut, p.Bound)
	}
}

func (p *Prover) offer(order []int32, cut float64) {
	if cut < p.Cut {
		p.Order, p.Cut = order, cut
		p.Report(p.Cut, p.Bound)
	}
}

const (
	cutEvery  = int(3)
	leastCuts = int(3)
	stall1    = float64(0.05)
	stall2    = float64(0.15)
)

// relaxRoot takes one iteration, and moves on when the gains have become small beside the gap that remains.
func (p *Prover) relaxRoot(m *meter.Meter) {
	r, before := &p.root, m.Used()
	if r.iterations++; p.stage == cutting && r.iterations%cutEvery == 0 {
		p.cut(m)
		r.cuts++
	}
	r.value = math.Max(r.value, p.iterate(m, tourShare))
	if p.g.Weights().Raise(p.packing.value) > p.Bound {
		p.raise(p.program.record(p.record))
	}
	r.work, r.unrounded = r.work+m.Used()-before, r.unrounded+m.Used()-before
	gap := p.Cut - r.value
	settled := r.value-r.recent <= gap/20
	r.recent = r.value
	if !p.Solved() && settled && r.unrounded > max(4*int64(p.roundWork()), r.work/8) {
		r.unrounded = 0
		p.offer(p.round(m))
	}
	if r.work < r.nextCheck || r.iterations < 4 || p.visited < r.visited+len(p.guide.roots) || p.Solved() || (p.stage == cutting && r.cuts < leastCuts) {
		return
	}
	r.cuts = 0
	gain := r.value - r.checked
	switch {
	case p.crawls(gain):
		s := p.save(maxIdle)
		s.stride *= 10
		m.Spend(p.load(s, nil))
	case p.stage == relaxing && gain <= stall1*gap && !p.near():
		if gain <= gap/100 {
			p.stage = resting
		}
	case p.stage == relaxing && gain <= stall1*gap:
		p.startDive(cutting)
	case p.stage == cutting && gain <= stall2*gap:
		p.startDive(branching)
	}
	if gain <= stall1*gap {
		p.cycles.toll = max(p.cycles.toll/4, lastToll)
	}
	r.checked, r.nextCheck, r.visited = r.value, r.work+r.work/2, p.visited
}

// crawls reports whether the packing has stalled short of the estimate, by an amount that is tiny beside the
// weights. Lengths move by their gain over their weight, so only a longer stride finishes such a program.
func (p *Prover) crawls(gain float64) bool {
	const mostStride = 1000
	estimate := p.estimate()
	lag := estimate - p.root.value
	return estimate > p.g.Weights().Goal(p.root.value) && gain < lag/4 && 4*lag*p.stride < p.meanWeight && p.stride < mostStride
}

// Past this relative gap, the program says too little about a graph of more than smallGraph edges to guide a search.
const hopefulGap = float64(0.05)

const smallGraph = 2000

func (p *Prover) near() bool { return p.Cut-p.root.value <= hopefulGap*p.Cut || p.g.M() <= smallGraph }

func (p *Prover) startDive(next stage) {
	p.stage, p.afterDive, p.dive, p.root.solution = diving, next, nil, p.save(maxIdle)
}

// diveOn takes one step toward a whole solution. When none is left or no gain is possible, the next stage starts.
func (p *Prover) diveOn(m *meter.Meter) {
	edges := p.plunge()
	p.dive = &decisions{p.dive, edges, cut}
	m.Spend(p.load(p.save(maxIdle), p.dive) + 4*p.passWork())
	value := 0.0
	for k := 0; k < 3 && !m.Done(); k++ {
		value = p.iterate(m, tourShare)
	}
	p.offer(p.round(m))
	if len(edges) > 0 && p.Cut > p.g.Weights().Goal(value) {
		return
	}
	if p.stage = p.afterDive; p.stage == branching {
		p.tree.plant(p)
	} else {
		m.Spend(p.load(p.root.solution, nil))
	}
}
