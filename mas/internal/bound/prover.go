package bound

import (
	"math"

	"github.com/decycle-go/decycle/internal/kernel"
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
	record *proof.Tree
	*worker
	guided float64 // the cut of the guide
	stage  stage
	root   rootState
	dive   dive
	tree   tree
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

// SetupWork returns about the work that a prover for g needs before it can show anything.
func SetupWork(g *digraph.Graph) meter.Work { return meter.Work(60 * (g.N() + g.M())) }

// NewProver returns a prover for g, which must have a feasible order. It tells root what its bounds rest on.
func NewProver(g *digraph.Graph, root *proof.Tree, seed uint64) *Prover {
	p := &Prover{Report: func(_, _ float64) {}, g: g, record: root, worker: newWorker(newNetwork(g)), guided: math.Inf(1)}
	p.source.Seed(seed, 0)
	p.root.dueIterations = 4 // the first few say nothing of the rate
	p.addBudgets(nil)
	return p
}

// Solved reports whether the cut meets the bound.
func (p *Prover) Solved() bool { return p.Cut <= p.g.Weights().Goal(p.Bound) }

// Closing reports whether the prover has a tree for several threads to share, which may well end within the work, given a cut.
func (p *Prover) Closing(cut float64, work meter.Work) bool {
	if p.stage != branching {
		return false
	}
	open, least := 0.0, cut
	for _, n := range p.tree.open {
		if cut > p.g.Weights().Goal(n.bound) {
			open, least = open+1, min(least, n.value)
		}
	}
	if p.g.Weights().Whole {
		cut -= 1.01 // bounds round up, and a tree may sit just below a whole number until its last node
	}
	// It must have come a quarter of the way, and the work must do for the nodes that are open now.
	return 4*(least-p.root.value) >= cut-p.root.value && open*float64(p.tree.work) <= float64(p.tree.solved)*float64(work)
}

// Advance works until the graph is solved, the meter runs out, or there is nothing left worth trying.
// The work on a tree counts as shared among so many lanes. That has an effect on the result, and the threads of the machine have none.
func (p *Prover) Advance(m *meter.Meter, lanes int, machine *kernel.Machine) {
	for !m.Done() && !p.Solved() {
		p.ceiling = p.Cut
		if p.Cut < p.guided {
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
			p.branch(m, lanes, machine)
		case exhausted:
			return
		}
	}
}

func (p *Prover) raise(bound float64) {
	bound = min(bound, p.Cut)
	if bound > p.Bound {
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
