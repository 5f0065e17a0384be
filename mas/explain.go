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
		c.kernels[k].explain(w, names)
	}
}

func (p *part) explain(w *proof.Writer, names []int32) {
	switch p.basis {
	case byNothing:
	case byLightestEdge:
		w.Lightest(p.g, names)
	case byOpposites:
		w.Cancel()
	case byTable:
		w.Table(names)
	case byProgram:
		w.Cases(p.g, names, p.record, p.bound)
	}
}
