package mas

import (
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/proof"
	"github.com/decycle-go/decycle/result"
)

// explain returns the proof of the components' bounds, which names vertices by their places in the final order.
func (s *search) explain(r *Result) *result.Proof {
	w, places := proof.NewWriter(s.unit, r.LowerBound), digraph.Positions(r.Order)
	for _, c := range s.components {
		c.explain(w, pages.Gather(places, s.pieces.Members(c.span)))
	}
	return w.Proof()
}

// explain writes the steps for a component, given the place of each of its vertices in the final order.
func (c *component) explain(w *proof.Writer, places []int32) {
	// Where a bound rests on few vertices, the proof takes only those. A checker then need not store the edges of the others.
	switch p := c.whole; {
	case c.reduction != nil && (p == nil || p.bound <= c.relaxedBound()):
		w.Component(places)
		w.Cancel()
		for k, names := range c.reduction.Explain(w, len(places)) {
			c.reduced[k].explain(w, names)
		}
	case p.basis == byOpposites:
		w.Component(pages.Gather(places, p.paired))
		w.Cancel()
	case p.basis == byLightestEdge:
		cycle := p.g.SomeCycle()
		w.Component(pages.Gather(places, cycle))
		w.Cycle(digraph.Identity(len(cycle)), p.bound)
	default:
		w.Component(places)
		p.explain(w, digraph.Identity(len(places)))
	}
}

// explain writes the steps for a part, given what the proof calls each of its vertices.
func (p *part) explain(w *proof.Writer, names []int32) {
	switch p.basis {
	case byLightestEdge:
		w.Cycle(pages.Gather(names, p.g.SomeCycle()), p.bound)
	case byTable:
		w.Table(names)
	case byPacking:
		w.Cases(p.g, names, p.record, p.bound)
	}
}

// explain returns the proof for a vertex problem: the steps of its reduction, and then the
// proof for the split graph. It renames the vertices by their places in a list.
func (b vertexBound) explain(steps []result.Step, listed []int32) *result.Proof {
	places := digraph.Positions(listed)
	for _, step := range steps {
		for k, v := range step.Numbers {
			step.Numbers[k] = int64(places[v])
		}
	}
	split := result.Step{Rule: "split", Numbers: make([]int64, len(b.halves))}
	for k, v := range b.Order {
		split.Numbers[k] = 2*int64(places[b.halves[v]/2]) + b.halves[v]%2
	}
	return &result.Proof{Unit: b.Proof.Unit, Steps: append(append(steps, split), b.Proof.Steps...)}
}
