package verify

import (
	"context"

	"github.com/decycle-go/decycle/verify/internal/proof"
	"github.com/decycle-go/decycle/verify/internal/vertices"
)

// planShares returns the checks of a result of immunize. Rows hold the edges out of each vertex.
func (c *checker) planShares(ctx context.Context) []func() error {
	v := &vertexChecker{checker: c}
	if !c.doc.Feasible {
		return []func() error{v.readCosts, v.pinKeptRows, c.readTarget, c.checkPinsExceedTarget}
	}
	return []func() error{v.readCosts, v.applyShares, c.checkRadius, c.checkTarget, func() error { return v.checkBoundOnShares(ctx) }}
}

func (c *vertexChecker) pinKeptRows() error {
	for v, e := range c.modes[0].all {
		if !finite(c.costs[v]) {
			c.modes[0].pin(e.at)
		}
	}
	return nil
}

// applyShares scales the rows, and checks what that costs.
func (c *vertexChecker) applyShares() error {
	if len(c.doc.Cut) > 0 {
		return wrong("cut", "immunize lists shares, not edges")
	}
	component, listed := components(c.modes, hasWeight), make([]bool, len(c.names))
	for _, s := range c.doc.Shares {
		v, err := c.vertex("shares", s.Vertex)
		if err != nil {
			return err
		}
		m := c.modes[0]
		switch {
		case listed[v] || !(s.Amount > 0 && s.Amount <= 1):
			return wrong("shares", "%q needs one share above 0 and at most 1", s.Vertex)
		case c.doc.Options.Whole && s.Amount != 1:
			return wrong("shares", "%q has a share of %v, but only whole vertices may go", s.Vertex, s.Amount)
		case !finite(c.costs[v]):
			return wrong("shares", "%q must stay, but it has a share", s.Vertex)
		case !m.rowHas(v, func(e entry) bool { return e.weight > 0 && component[e.other] == component[v] }):
			return wrong("shares", "%q lies on no cycle, but it has a share", s.Vertex)
		}
		listed[v] = true
		for e := range m.row(v) {
			m.reduce(e.at, e.weight*(1-s.Amount))
		}
		c.weight.add(s.Amount * c.costs[v])
	}
	if !c.weight.equals(c.doc.RemovedWeight) {
		return wrong("removed_weight", "the shares cost %v, not %v", c.weight.value, c.doc.RemovedWeight)
	}
	c.established("The shares cost %v. Each is of a vertex on a cycle, and none must stay.", c.doc.RemovedWeight)
	return nil
}

// checkBoundOnShares follows the proof at a target of 0, which is that of fvs. No other bound can be proved.
func (c *vertexChecker) checkBoundOnShares(ctx context.Context) (err error) {
	bound := c.doc.LowerBound
	if err := c.checkCostAndBound("removed_weight", c.doc.RemovedWeight, "lower_bound", bound); err != nil || bound == 0 {
		return err
	}
	if c.doc.Options.Target != 0 || c.doc.Proof == nil {
		return wrong("lower_bound", "nothing in the result proves %v", bound)
	}
	if err := c.readOrder(); err != nil {
		return err
	}
	costs := make([]float64, len(c.names))
	for v, at := range c.place {
		costs[at] = c.costs[v]
	}
	input := vertices.Input{Costs: costs, Edges: func(yield func(from, to int32) bool) {
		for v, e := range c.modes[0].all {
			if e.weight > 0 && !yield(c.place[v], c.place[e.other]) {
				return
			}
		}
	}}
	return c.checkProof(ctx, "set", c.weight.value, bound, func() (proof.Bound, error) { return vertices.Check(ctx, input, c.doc.Proof) })
}
