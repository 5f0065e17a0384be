package mas

import (
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/proof"
	"github.com/decycle-go/decycle/result"
)

// explain returns the proof of the components' bounds, which names vertices by their places in the final order.
func (s *search) explain(r *Result) *result.Proof {
	w, places := proof.NewWriter(s.unit, r.LowerBound), digraph.Positions(r.Order)
	for _, c := range s.components {
		w.Component(s.pieces.Members(c.span), places)
		c.explain(w)
	}
	return w.Proof()
}

func (c *component) explain(w *proof.Writer) {
	if c.reduction == nil || (c.whole != nil && c.whole.bound > c.relaxedBound()) {
		c.whole.explain(w, digraph.Identity(c.span.Len()))
		return
	}
	w.Cancel()
	for k, names := range c.reduction.Explain(w, c.span.Len()) {
		c.reduced[k].explain(w, names)
	}
}

func (p *part) explain(w *proof.Writer, names []int32) {
	switch p.basis {
	case byLightestEdge:
		w.Lightest(p.g, names)
	case byOpposites:
		w.Cancel()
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
