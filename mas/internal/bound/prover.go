package bound

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Prover raises a lower bound for one strongly connected graph, in instalments. It solves the covering
// program, rounds its solutions to orders, and then branches on edges.
type Prover struct {
	// Bound is a weight that no order cuts less than.
	Bound float64
	// Order is the best order known, and Cut its cut. The caller sets them first, and may improve them between instalments.
	Order []int32
	Cut   float64
	// Report is told of the cut and the bound as they change.
	Report func(cut, bound float64)

	g         *digraph.Graph
	program   *program
	separator *separator
	stage     stage
	root      rootState
	tree      branching
}

type stage int

const (
	relaxing stage = iota
	diving
	branchingOut
	exhausted
)

// rootState tracks the program before any edge is fixed.
type rootState struct {
	value float64 // of the best packing
	// The value is compared with checked each time the vertices visited have grown by half.
	visited, nextCheck int
	checked            float64
}

// SetupWork returns about the work that a prover for g needs before it can show anything.
func SetupWork(g *digraph.Graph) int64 { return int64(60 * (g.N() + g.M())) }

// NewProver returns a prover for g, which must have a feasible order.
func NewProver(g *digraph.Graph) *Prover {
	p := &Prover{Report: func(_, _ float64) {}, g: g, program: newProgram(g)}
	p.separator = newSeparator(p.program)
	p.root.nextCheck = 2 * g.N()
	return p
}

// Solved reports whether the cut meets the bound.
func (p *Prover) Solved() bool { return p.Cut <= p.g.Weights().Goal(p.Bound) }

// Relaxing reports whether the bound of the covering program is still rising.
func (p *Prover) Relaxing() bool { return p.stage == relaxing }

// Advance works until the graph is solved, the meter runs out, or there is nothing left worth trying.
func (p *Prover) Advance(m *meter.Meter) {
	for !m.Done() && !p.Solved() {
		switch p.stage {
		case relaxing:
			p.relaxRoot(m)
		case diving:
			p.dive(m)
		case branchingOut:
			p.branch(m)
		case exhausted:
			return
		}
	}
}

func (p *Prover) raise(value float64) {
	if bound := min(p.g.Weights().Raise(value), p.Cut); bound > p.Bound {
		p.Bound = bound
		p.Report(p.Cut, p.Bound)
	}
}

// iterate looks for short cycles, takes some proximal steps, and returns the value of the resulting packing.
func (p *Prover) iterate(m *meter.Meter) float64 {
	const steps = 8
	for range 2 {
		visited, work := p.separator.tour(int(min(int64(2*steps*p.program.passWork()), m.Left()/2+1)))
		p.root.visited += visited
		m.Spend(work)
		for k := 0; k < steps && !m.Done(); k++ {
			m.Spend(p.program.step())
		}
		m.Spend(p.program.forget())
	}
	value, work := p.program.pack()
	m.Spend(work)
	return value
}

// relaxRoot takes one iteration, and moves on when the gains have become small beside the gap that remains.
func (p *Prover) relaxRoot(m *meter.Meter) {
	r := &p.root
	r.value = math.Max(r.value, p.iterate(m))
	p.raise(r.value)
	if r.visited < r.nextCheck || p.Solved() {
		return
	}
	gap := p.Cut - r.value
	if gap <= hopefulGap*p.Cut {
		p.round(m)
	}
	if r.value-r.checked <= gap/100 && p.separator.toll*p.Cut <= gap/20+2*lastToll*p.Cut {
		p.stage = diving
		if gap > hopefulGap*p.Cut && p.g.M() > smallGraph {
			p.stage = exhausted
		}
	} else if r.value-r.checked <= gap/100 {
		p.separator.toll /= 4
	}
	r.checked, r.nextCheck = r.value, r.visited+max(r.visited/2, p.g.N())
}

// Past this relative gap, the program says too little about a graph of more than smallGraph edges to guide a search.
const (
	hopefulGap = 0.1
	smallGraph = 2000
)
