package verify

import (
	"cmp"
	"context"
	"math"

	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify/internal/proof"
)

// cannotFall reports whether an entry must stay: it is pinned, or no change to it has a finite cost.
func (c *checker) cannotFall(e entry) bool {
	return e.pinned || c.doc.Options.Relative && e.weight == 0 || c.wholeEdges() && e.weight <= 0
}

// fallsFreely reports whether an entry of row i may go below 0.
func (c *checker) fallsFreely(i int, e entry) bool {
	return c.hurwitz() && int(e.other) == i && !c.wholeEdges() && !c.cannotFall(e)
}

func (c *checker) squared() bool { return c.doc.Options.Norm == result.NormFrobenius }

// unitOfChange returns the change to an entry that counts as 1.
func (c *checker) unitOfChange(e entry) float64 {
	if c.doc.Options.Relative || c.wholeEdges() {
		return math.Abs(e.weight)
	}
	return 1
}

// checkTotalChange checks the distance in the total or Frobenius norm, and what is claimed about the least.
func (c *checker) checkTotalChange(ctx context.Context) error {
	d := c.doc
	bound := *cmp.Or(d.DistanceLower, new(0.0))
	switch {
	case d.Options.WholeEdges && (c.squared() || d.Options.Relative):
		return wrong("options", "whole_edges needs the norm %q, without relative", result.NormTotal)
	case d.Margin != 0 || len(d.MarginVector) > 0:
		return wrong("margin", "the norm %q has none", d.Options.Norm)
	}
	if err := c.checkSumOfChanges(); err != nil {
		return err
	}
	if err := c.checkCostAndBound("distance", d.Distance, "distance_lower", bound); err != nil {
		return err
	}
	switch {
	case bound == 0:
		_, err := c.readVector("distance_vector", d.DistanceVector)
		return err
	case d.Options.Undirected:
		return c.checkDualBound(bound)
	case d.Options.Target == 0 && !c.hurwitz():
		return c.checkAcyclicBound(ctx, bound)
	}
	return wrong("distance_lower", "nothing in the result proves %v", bound)
}

func (c *checker) checkSumOfChanges() error {
	distance := c.doc.Distance
	if !finite(distance) || distance < 0 || (distance == 0) != (len(c.doc.Cut) == 0) {
		return wrong("distance", "it cannot be %v for %d changes", distance, len(c.doc.Cut))
	}
	// Each change is taken as a share of the distance, which keeps the squares in range.
	var total sum
	for i, e := range c.modes[0].all {
		switch {
		case e.kept == e.weight || !c.countsOnce(i, e):
		case e.kept > e.weight || c.cannotFall(e):
			return wrong("cut", "%s cannot go from %v to %v", c.edge(int32(i), e.other), e.weight, e.kept)
		default:
			total.add(c.toPower((e.weight - e.kept) / c.unitOfChange(e) / distance))
		}
	}
	if distance > 0 && !(total.atMost(1+budgetSlack) && total.atLeast(1-budgetSlack)) {
		return wrong("distance", "the changes come to %v, not %v", c.root(total.value)*distance, distance)
	}
	c.established("The changes come to %v in the %s norm.", distance, c.doc.Options.Norm)
	return nil
}

// toPower squares a number in the Frobenius norm, and root undoes that.
func (c *checker) toPower(x float64) float64 {
	if c.squared() {
		return x * x
	}
	return x
}

func (c *checker) root(x float64) float64 {
	if c.squared() {
		return math.Sqrt(x)
	}
	return x
}

// checkCostAndBound checks that a cost agrees with its bound, with optimal and with the amount to spend.
func (c *checker) checkCostAndBound(costField string, cost float64, boundField string, bound float64) error {
	spend := c.doc.Options.Spend
	switch {
	case !(bound >= 0 && bound <= cost):
		return wrong(boundField, "%v is not between 0 and the %v of %s", bound, cost, costField)
	case c.doc.Optimal && cost-bound > solveSlack*cost:
		return wrong("optimal", "%v does not meet the lower bound of %v", cost, bound)
	case spend != nil && !(cost <= *spend*(1+budgetSlack)):
		return wrong(costField, "%v is more than the %v that may be spent", cost, *spend)
	case bound == 0 && cost > 0:
		c.established("The result claims no lower bound above 0, so a cheaper solution may exist.")
	}
	return nil
}

// checkDualBound checks the bound of an undirected graph, which distance_vector z proves.
//
// Any symmetric X that meets the target has zᵀXz ≤ target·zᵀz. So its cost is at least that cost plus
// (zᵀXz − target·zᵀz)/2, in which each edge has a term of its own, and the least of each term is known.
func (c *checker) checkDualBound(bound float64) error {
	listed, err := c.readVector("distance_vector", c.doc.DistanceVector)
	if err != nil {
		return err
	}
	// All terms are taken as shares of the bound, or of its square. So z is divided by the root of that.
	z, scale := make([]float64, len(listed)), c.toPower(math.Sqrt(bound))
	for i, x := range listed {
		z[i] = share(1, x, newScaled(scale, 0))
	}
	var total sum
	for i := range c.names {
		total.add(-c.doc.Options.Target * z[i] * z[i] / 2)
		for e := range c.modes[0].row(int32(i)) {
			product := z[i] * z[e.other]
			if int(e.other) == i {
				product /= 2
			}
			if c.countsOnce(i, e) {
				total.add(c.leastTerm(i, e, product, c.unitOfChange(e)*bound))
			}
		}
	}
	proved := total.value
	if c.wholeEdges() {
		// A count of edges is a whole number, so any excess over one less proves it.
		proved = math.Ceil((total.value-total.slack(4*epsilon))*bound) / bound
	}
	if !finite(total.size) || !(proved >= 1-min(total.rounding(), solveSlack)) {
		return wrong("distance_lower", "distance_vector proves only %v, not %v", c.root(max(proved, 0))*bound, bound)
	}
	c.established("No change below %v meets the target.", bound)
	c.report.LowerBound = &bound
	return nil
}

// leastTerm returns the least of cost + (weight − change)·product over the changes to an entry of row i.
// A change of one unit costs 1.
func (c *checker) leastTerm(i int, e entry, product, unit float64) float64 {
	most := e.weight
	switch {
	case c.cannotFall(e):
		return e.weight * product
	case c.fallsFreely(i, e):
		most = math.Inf(1)
	}
	if c.squared() {
		change := min(most, product*unit/2*unit)
		return c.toPower(change/unit) + (e.weight-change)*product
	}
	if product*unit <= 1 {
		return e.weight * product
	}
	if math.IsInf(most, 1) {
		return math.Inf(-1)
	}
	return e.weight / unit
}

// checkAcyclicBound follows the proof at a target of 0, which is that of mas for the costs of removing the entries.
func (c *checker) checkAcyclicBound(ctx context.Context, bound float64) error {
	if c.doc.Proof == nil {
		return wrong("proof", "the lower bound of %v needs one", bound)
	}
	if err := c.readOrder(); err != nil {
		return err
	}
	input := c.proofInput()
	input.Into = func(edges []proof.Edge, v int32) []proof.Edge {
		for e := range c.modes[0].row(v) {
			if e.weight > 0 {
				edges = append(edges, proof.Edge{From: e.other, Pinned: e.pinned, Weight: c.toPower(e.weight / c.unitOfChange(e))})
			}
		}
		return edges
	}
	cost := 0.0
	for _, e := range c.modes[0].all {
		if e.kept != e.weight {
			cost += c.toPower(e.weight / c.unitOfChange(e))
		}
	}
	// Squaring the bound again may round it up.
	claimed := c.toPower(bound) * (1 - 4*epsilon)
	if err := c.checkProof(ctx, "cut", cost, claimed, func() (proof.Bound, error) { return proof.Check(ctx, input, c.doc.Proof) }); err != nil {
		return err
	}
	c.report.LowerBound = new(c.root(*c.report.LowerBound))
	return nil
}
