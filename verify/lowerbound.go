package verify

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify/internal/proof"
)

// checkMAS checks the cut while the proof, which needs only the order, is followed on another core.
func (c *checker) checkMAS(ctx context.Context) error {
	var follow func() (proof.Bound, error)
	if c.doc.Proof != nil {
		follow = start(c, func() (proof.Bound, error) { return proof.Check(ctx, c.proofInput(), c.doc.Proof) })
	}
	if err := inTurn(c.checkOrderedCut, c.checkTotals, c.checkBudgets, c.checkCycles); err != nil {
		return err
	}
	if err := c.checkLowerBound("cut", c.doc.CutWeight); err != nil {
		return err
	}
	// The cut is weighed again, since cut_weight need only be right to within rounding.
	weight := 0.0
	for _, item := range c.doc.Cut {
		weight += item.Weight
	}
	return c.checkProof(ctx, "cut", weight, c.doc.LowerBound, follow)
}

// checkLowerBound checks that the bound agrees with the stated weight of a cut or a set.
func (c *checker) checkLowerBound(kind string, weight float64) error {
	bound := c.doc.LowerBound
	searched := c.doc.Options.Method == result.MethodSearch
	switch {
	case !(bound >= 0 && bound <= weight*(1+solveSlack)):
		return wrong("lower_bound", "%v is not between 0 and the %v that the %s weighs", bound, weight, kind)
	case c.doc.Optimal && math.Abs(weight-bound) > solveSlack*weight:
		return wrong("optimal", "the %s of %v does not meet the lower bound of %v", kind, weight, bound)
	case searched && !c.doc.Optimal && bound >= weight:
		return wrong("optimal", "the %s of %v meets the lower bound, but is not called optimal", kind, weight)
	}
	return nil
}

// checkProof checks that the proof, if there is one, establishes the bound.
func (c *checker) checkProof(ctx context.Context, kind string, weight, claimed float64, follow func() (proof.Bound, error)) error {
	if c.doc.Proof == nil && claimed == 0 {
		c.established("The result claims no lower bound above 0, which needs no proof.")
		return nil
	}
	if c.doc.Proof == nil {
		c.leftOpen("The lower bound was not checked: nothing in the result proves that no lighter " + kind + " exists.")
		return nil
	}
	proved, err := follow()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return wrong("proof", "%v", err)
	}
	slack := solveSlack
	if proved.Exact {
		slack = 0
	}
	bound := min(proved.Weight, weight)
	switch {
	case bound < claimed*(1-slack):
		return wrong("proof", "it shows only that no %s weighs less than %v, but lower_bound is %v", kind, bound, claimed)
	case c.doc.Optimal && bound < weight*(1-slack):
		return wrong("optimal", "the %s weighs %v, but the proof shows only that none weighs less than %v", kind, weight, bound)
	case c.doc.Optimal && proved.Exact:
		c.established("The %s is optimal: the proof shows that none weighs less than %v.", kind, bound)
	case c.doc.Optimal:
		c.established("The %s is optimal to a relative %v: the proof shows that none weighs less than %v.", kind, slack, bound)
	default:
		c.established("The proof shows that no %s weighs less than %v.", kind, bound)
	}
	c.report.LowerBound = &bound
	return nil
}

// proofInput numbers the vertices by their places in the order, which runs backward if rows hold outgoing edges.
func (c *checker) proofInput() proof.Input {
	order := make([]int32, len(c.place))
	for v, at := range c.place {
		order[at] = int32(v)
	}
	if c.outgoing {
		slices.Reverse(order)
	}
	return proof.Input{
		Edges: c.doc.Edges, Order: order,
		Into: func(edges []proof.Edge, v int32) []proof.Edge {
			for e := range c.modes[0].row(v) {
				edges = append(edges, proof.Edge{From: e.other, Pinned: e.pinned, Weight: e.weight})
			}
			return edges
		},
		Budget: func(v int32) float64 {
			amount, _ := c.budget(v)
			return amount
		},
	}
}
