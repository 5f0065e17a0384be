package verify

import (
	"math"
	"slices"
)

func (c *checker) checkTarget() error {
	target, upper := c.doc.Options.Target, c.doc.RhoUpper
	if !finite(target) || (target < 0 && !c.hurwitz()) {
		return wrong("options", "the target is %v", target)
	}
	// A block that sits on its target, as a stochastic one does, is left as it is.
	if upper > target+targetSlack*c.scale() && len(c.names) > 0 {
		return wrong("rho_upper", "the %s may be as large as %v, which misses the target of %v", c.quantity(), upper, target)
	}
	c.established("That meets the target of %v.", target)
	return nil
}

func (c *checker) checkDistance() error {
	distance := c.doc.Distance
	switch {
	case !finite(distance) || distance < 0:
		return wrong("distance", "it is %v", distance)
	case c.doc.DistanceLower != nil && !(*c.doc.DistanceLower >= 0 && *c.doc.DistanceLower <= distance):
		return wrong("distance_lower", "%v is not between 0 and the distance", *c.doc.DistanceLower)
	case distance == 0 && len(c.doc.Cut) > 0:
		return wrong("distance", "it is 0, but the matrix is changed")
	case distance == 0:
		return c.checkMargin()
	case len(c.doc.Cut) == 0:
		return wrong("distance", "it is %v, but the matrix is not changed", distance)
	case c.doc.Margin != 0 || len(c.doc.MarginVector) > 0:
		return wrong("margin", "a matrix that was not stable has none")
	}
	for v, loss := range c.losses {
		if !loss.fits(distance) {
			return wrong("distance", "the entries of %q change by %v, which is more than %v", c.names[v], loss.value, distance)
		}
	}
	c.established("No vertex's entries change by more than %v in all.", distance)
	return c.checkDistanceIsLeast()
}

// checkDistanceIsLeast checks that slightly less than the distance leaves every row growing by the
// target. A result that did not converge claims that only of its lower bound.
func (c *checker) checkDistanceIsLeast() error {
	v, err := c.readWitness("distance_vector", c.doc.DistanceVector)
	if err != nil {
		return err
	}
	// The last digits of the target and the diagonal limit those of the distance, which all rows share.
	target, field, claim := c.doc.Options.Target, "distance", c.doc.Distance
	if c.doc.DistanceLower != nil && !c.doc.Converged {
		field, claim = "distance_lower", *c.doc.DistanceLower
		c.leftOpen("A smaller change than the distance may meet the target.")
	}
	if claim == 0 {
		return nil
	}
	less := max(0, claim*(1-solveSlack)-proofSlack*max(math.Abs(target), c.steepestDecay(v)))
	var rows leastRows
	for i := range v {
		if !v[i].positive() {
			continue
		}
		g := rows.growth(c, i, v, less)
		// A row that is used up cannot fall further, so it says nothing about a smaller budget.
		if usedUp := g.value == 0 && !c.hurwitz(); usedUp || !g.atLeast(target-g.slack(proofSlack)) {
			return wrong(field, "distance_vector does not prove %v least: with a smaller change it grows by a factor of only %v at %q",
				claim, g.value, c.names[i])
		}
	}
	if field == "distance" {
		c.established("No smaller change meets the target.")
	} else {
		c.established("No change below %v meets the target.", claim)
	}
	return nil
}

// steepestDecay returns the size of the most negative diagonal entry where v is positive.
func (c *checker) steepestDecay(v vector) (decay float64) {
	for i, row := range c.modes[0] {
		for _, e := range row {
			if int(e.other) == i && v[i].positive() {
				decay = max(decay, -e.weight)
			}
		}
	}
	return decay
}

func (c *checker) checkMargin() error {
	margin, target := c.doc.Margin, c.doc.Options.Target
	switch {
	case len(c.doc.DistanceVector) > 0:
		return wrong("distance_vector", "a distance of 0 has none")
	case !finite(margin) || margin < 0 || (margin > 0 && len(c.names) == 0):
		return wrong("margin", "it cannot be %v", margin)
	case len(c.names) == 0:
		return nil
	case margin > 0 || len(c.doc.MarginVector) > 0:
		return c.checkMarginVector()
	case c.doc.RhoLower < target-(bracketWidth+targetSlack)*c.scale():
		return wrong("margin", "it is 0, but the %s may be as small as %v, short of the target of %v", c.quantity(), c.doc.RhoLower, target)
	}
	c.established("The matrix sits on its target, so it has no margin.")
	return nil
}

// checkMarginVector checks (target·I − A)y = margin·max(y)·e. Adding the margin to
// every row at y's largest entry then reaches the target, and no smaller change can.
func (c *checker) checkMarginVector() error {
	y, err := c.readVector("margin_vector", c.doc.MarginVector)
	if err != nil {
		return err
	}
	margin, largest := c.doc.Margin, slices.MaxFunc(y, scaled.compare)
	for i, name := range c.names {
		if !y[i].positive() {
			return wrong("margin_vector", "%q has no positive entry", name)
		}
	}
	// The true margin of a long amplifying chain is below the least float64.
	const lastDigit = math.SmallestNonzeroFloat64
	least, most := max(margin*(1-solveSlack)-lastDigit, 0), margin*(1+solveSlack)+lastDigit
	for i, name := range c.names {
		excess := c.growth(i, y)
		excess.add(-c.doc.Options.Target)
		slack := excess.slack(proofSlack)
		if !excess.atMost(slack-share(least, largest, y[i])) || !excess.atLeast(-slack-share(most, largest, y[i])) {
			return wrong("margin", "margin_vector gives %v at %q, not %v", share(-excess.value, y[i], largest), name, margin)
		}
	}
	c.established("The least change that would reach the target is %v.", margin)
	return nil
}
