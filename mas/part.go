package mas

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/bound"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// part is a graph that is searched by itself, with the best that is known of it.
type part struct {
	g *digraph.Graph
	finding
	// prover is nil until first needed. It tells record, unless that is nil, what its bounds rest on.
	prover *bound.Prover
	record *proof.Tree
	// mayTable allows the part to be solved by a table of its subsets.
	mayTable bool
	// finished is set when the part is to get no more work, solved or not.
	finished bool
	// warm is the order that a tangled giant is yet to be annealed from.
	warm []int32
	// shown is the part's share in the progress reported, and belongs to the tracker.
	shown finding
}

// finding is a feasible order with its cut, and a lower bound.
type finding struct {
	order      []int32
	cut, bound float64
	// tabled says that a table of subsets gave the bound.
	tabled bool
}

// instantWork is the most that is spent on solving a part exactly before the search starts.
const instantWork = 10 << 10

// newPart starts from a feasible order, or a greedy one if that is nil.
func (s *search) newPart(g *digraph.Graph, order []int32, m *meter.Meter) *part {
	p := &part{g: g}
	if s.opt.Proof {
		p.record = new(proof.Tree)
	}
	g.Real = s.unit == 0
	if order == nil {
		order = improve.Repair(g, improve.Greedy(g))
		p.bound = g.Weights().Min // a kernel has a cycle
	}
	g.Weights()
	p.order, p.cut = order, g.Cut(order)
	if !p.solved() && !s.level.noTables && bound.ExactWork(g) <= instantWork {
		p.finding = p.solveExactly(m)
	}
	return p
}

func (p *part) meets(f finding) bool { return f.cut <= p.g.Weights().Goal(f.bound) }

func (p *part) solved() bool { return p.meets(p.finding) }

// offer takes whatever is better in another order.
func (p *part) offer(order []int32) {
	if slices.Equal(order, p.order) {
		return
	}
	cut := p.g.Cut(order)
	if math.IsInf(cut, 1) {
		return
	}
	// Where one order is far better, the other has nothing to add.
	if math.Abs(cut-p.cut) <= 0.05*cut {
		mixed := improve.Recombine(p.g, order, p.order)
		if mixedCut := p.g.Cut(mixed); mixedCut < cut {
			order, cut = mixed, mixedCut
		}
	}
	if cut < p.cut {
		p.order, p.cut = order, cut
	}
}

func (p *part) solveExactly(m *meter.Meter) finding {
	order := bound.Exact(p.g, m)
	if order == nil {
		return p.finding
	}
	cut := p.g.Cut(order)
	return finding{order, cut, cut, true}
}

// longestRound keeps rounds short, beside the work spent so far, while the bound may yet meet the cut. Between rounds the
// two learn of each other, and threads turn to a tree. The narrower the gap, the less the search has to lose by that.
func (p *part) longestRound(spent int64) int64 {
	switch {
	case p.prover == nil || !p.prover.Hopeful():
		return math.MaxInt64
	case p.cut-p.bound <= p.cut/100:
		return spent / 4
	}
	return spent
}

// closing reports whether the work on the bound is a tree that may well end within the given work.
func (p *part) closing(work int64) bool {
	return p.prover != nil && !p.mayTable && p.prover.Closing(p.cut, work)
}

// prove works on the bound. Only one lane may call it in a round.
func (p *part) prove(m *meter.Meter, crew bound.Crew, seed uint64, report func(cut, bound float64)) finding {
	if p.mayTable {
		return p.solveExactly(m)
	}
	if p.prover == nil {
		if bound.SetupWork(p.g) > m.Left() {
			return p.finding
		}
		var root proof.Node = proof.Discard{}
		if p.record != nil {
			root = p.record
		}
		p.prover = bound.NewProver(p.g, root, seed)
		m.Spend(int(bound.SetupWork(p.g) / 4))
	}
	prover := p.prover
	prover.Order, prover.Cut, prover.Bound, prover.Report = p.order, p.cut, p.bound, report
	prover.Advance(m, crew)
	return finding{order: prover.Order, cut: prover.Cut, bound: prover.Bound}
}

// search works on the cut, starting from what a lane has found so far.
func (p *part) search(f finding, machine *kernel.Machine, seed, stream uint64, m *meter.Meter, report func(cut, bound float64)) finding {
	s := improve.NewSearcher(p.g, machine, seed, stream)
	s.Goal, s.Report = p.g.Weights().Goal(f.bound), func(cut float64) { report(cut, 0) }
	m.Spend(10_000 + 10*p.g.M())
	order := s.Search(f.order, m.Part(m.Left()-m.Left()/50))
	improve.Restore(p.g, order, p.g.Out.Val, m)
	if cut := p.g.Cut(order); cut < f.cut || (f.cut == p.cut && !math.IsInf(cut, 1)) {
		return finding{order, cut, f.bound, f.tabled}
	}
	return f
}
