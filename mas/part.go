package mas

import (
	"math"
	"math/rand/v2"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/bound"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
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
	// unreduced says that g is a component as the input has it, with any parallel edges, and perhaps with no weights stored.
	unreduced bool
	// paired lists the vertices of an unreduced part that have opposite edges.
	paired []int32
	// slides says that the part cannot afford rounds, and is annealed once on all threads.
	slides bool
	// deep says that the first order came from the multilevel method.
	deep bool
	// vertices, unless nil, is the vertex problem of which g is the split graph.
	vertices *vertexset.Graph
	// shown is the part's share in the progress reported, and belongs to the tracker.
	shown finding
}

// finding is a feasible order with its cut, and a lower bound.
type finding struct {
	order      []int32
	cut, bound float64
	basis      basis
}

// basis is the argument that gave a bound.
type basis uint8

const (
	byNothing basis = iota
	byLightestEdge
	byOpposites
	byTable
	byPacking
)

// offer takes an order if it cuts less.
func (f *finding) offer(order []int32, cut float64) {
	if cut < f.cut {
		f.order, f.cut = order, cut
	}
}

// raise takes a bound if it is higher.
func (f *finding) raise(bound float64, by basis) {
	if bound > f.bound {
		f.bound, f.basis = bound, by
	}
}

// A part of instantVertices or fewer is solved exactly before the search starts.
const instantVertices = 10

// newPart starts from a feasible order. If g is strongly connected, it has a cycle, and so loses at least its lightest edge.
func (s *search) newPart(g *digraph.Graph, order []int32, connected bool) *part {
	p := &part{g: g, finding: finding{order: order, cut: g.Cut(order)}}
	if s.opt.Proof {
		p.record = new(proof.Tree)
	}
	g.Real = s.unit == 0
	if connected {
		p.raise(g.Weights().Min, byLightestEdge)
	}
	if !p.solved() && !s.level.noTables && g.N() <= instantVertices {
		p.finding = p.solveExactly(s.budget.Counted().Meter(meter.Unlimited))
	}
	return p
}

func (p *part) meets(f finding) bool { return f.cut <= p.g.Weights().Goal(f.bound) }

func (p *part) solved() bool { return p.meets(p.finding) }

func (p *part) solveExactly(m *meter.Meter) finding {
	order := bound.Exact(p.g, m)
	if order == nil {
		return p.finding
	}
	cut := p.g.Cut(order)
	return finding{order, cut, cut, byTable}
}

// closing reports whether the work on the bound is a tree that may well end within the given work.
func (p *part) closing(work meter.Work) bool {
	return p.prover != nil && !p.mayTable && p.prover.Closing(p.cut, work)
}

// prove works on the bound. Only one lane may call it in a round.
func (p *part) prove(m *meter.Meter, lanes int, machine *kernel.Machine, seed uint64, report func(cut, bound float64)) finding {
	if p.mayTable {
		return p.solveExactly(m)
	}
	if p.prover == nil {
		if bound.SetupWork(p.g) > m.Left() {
			return p.finding
		}
		p.prover = bound.NewProver(p.g, p.record, seed)
		m.Spend(int(bound.SetupWork(p.g) / 4))
	}
	prover := p.prover
	prover.Order, prover.Cut, prover.Bound, prover.Report = p.order, p.cut, p.bound, report
	prover.Advance(m, lanes, machine)
	f := finding{prover.Order, prover.Cut, p.bound, p.basis}
	f.raise(prover.Bound, byPacking)
	return f
}

// countOpposites takes the bound that opposite edges give, if that is higher.
func (p *part) countOpposites() {
	total, paired := bound.Opposites(p.g)
	p.raise(total, byOpposites)
	p.paired = paired
}

// packAlong takes the bound of a greedy packing if that is higher. In a deep graph the cut edges are short, so
// cycles through them are quick to find, even where the program has no time or is led astray by a few long edges.
func (p *part) packAlong(m *meter.Meter) {
	if packing := bound.Along(p.g, p.order, m); packing.Bound > p.bound {
		p.record = &proof.Tree{Packing: packing}
		p.raise(packing.Bound, byPacking)
	}
}

// search works on the cut, starting from what a lane has found so far.
func (p *part) search(f finding, machine *kernel.Machine, source *rand.PCG, m *meter.Meter, report func(cut float64)) finding {
	goal := p.g.Weights().Goal(f.bound)
	m.Spend(10_000 + 10*p.g.M())
	var order []int32
	if annealing := m.Part(m.Left() - m.Left()/50); p.vertices != nil {
		order = splitOrder(p.vertices.N(), vertexset.Anneal(p.vertices, keptOf(p.vertices.N(), f.order), source, goal, report, annealing))
	} else if links := vertexset.NewLinks(p.g, annealing); links != nil {
		order = links.Search(source, goal, report, annealing)
	} else {
		order = improve.NewSearcher(p.g, machine, source, goal, report).Search(f.order, annealing)
	}
	improve.Restore(p.g, order, p.g.Out.Val, m)
	if cut := p.g.Cut(order); cut < f.cut || (f.cut == p.cut && !math.IsInf(cut, 1)) {
		f.order, f.cut = order, cut
	}
	return f
}
