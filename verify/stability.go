package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

func (c *checker) readTarget() error {
	if target := c.doc.Options.Target; !finite(target) || (target < 0 && !c.hurwitz()) {
		return wrong("options", "the target is %v", target)
	}
	return nil
}

// checkTarget follows checkRadius, whose rows it reads.
func (c *checker) checkTarget() error {
	if err := c.readTarget(); err != nil {
		return err
	}
	target, upper := c.doc.Options.Target, c.doc.RhoUpper
	if upper <= target || len(c.names) == 0 {
		c.established("That meets the target of %v.", target)
		return nil
	}
	// A block that sits on its target, as a stochastic one does, is left as it is.
	for _, g := range c.upperRows {
		if !g.atMost(target + g.slack(targetSlack)) {
			return wrong("rho_upper", "upper_vector grows by a factor of %v at %q, which misses the target of %v", g.value, c.names[g.vertex], target)
		}
	}
	c.established("That meets the target of %v if each entry may be off by a relative %v.", target, targetSlack)
	return nil
}

// checkPinsExceedTarget checks that the pinned entries alone make the vector grow by more than the target.
func (c *checker) checkPinsExceedTarget() error {
	v, err := c.readWitness("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	core, inCore, err := c.distinct("core", c.doc.Core)
	if err != nil {
		return err
	}
	if len(core) == 0 {
		return wrong("core", "it is empty, and so proves nothing")
	}
	target := c.doc.Options.Target
	for i, name := range c.names {
		if inCore[i] != v[i].positive() {
			return wrong("core", "%q must be listed exactly if vector is positive there", name)
		}
		if !inCore[i] {
			continue
		}
		var growth sum
		for e := range c.modes[0].row(int32(i)) {
			if c.cannotFall(e) {
				growth.add(share(e.weight, v[e.other], v[i]))
			} else if c.fallsFreely(i, e) {
				return wrong("core", "the diagonal entry of %q is not pinned, so it may fall without bound", name)
			}
		}
		if !(growth.value > target) {
			return wrong("vector", "what must stay makes it grow by a factor of only %v at %q, which meets the target of %v", growth.value, name, target)
		}
	}
	c.established("No solution exists: the entries of the core that must stay have a %s above the target of %v.", c.quantity(), target)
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
			return wrong("distance", "the entries of %q change by %.14g, which is more than %v", c.names[v], loss.value, distance)
		}
	}
	c.established("No vertex's entries change by more than %v in all.", distance)
	return c.checkDistanceIsLeast()
}

// checkDistanceIsLeast checks that no smaller change meets the target. A result that did not
// converge claims that only of its lower bound, and one that was interrupted may have none.
func (c *checker) checkDistanceIsLeast() error {
	field, claim := "distance", c.doc.Distance
	if lower := c.doc.DistanceLower; !c.doc.Converged && (lower != nil || c.doc.Interrupted) {
		field, claim = "distance_lower", *cmp.Or(lower, new(0.0))
		c.leftOpen("A smaller change than the distance may meet the target.")
	}
	if claim == 0 {
		_, err := c.readVector("distance_vector", c.doc.DistanceVector)
		return err
	}
	d, err := c.readWitness("distance_vector", c.doc.DistanceVector)
	if err != nil {
		return err
	}
	v, err := c.readVector("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	// A solver finds distance_vector just below the distance, and vector at it. Where the distance is far smaller
	// than the target, a row of small entries can tell the two budgets apart, and only the second vector fits it.
	less := claim * (1 - solveSlack)
	if flaw := c.flawInDistance(d, less); flaw != "" && (c.claimsNoLowerBound() || c.flawInDistance(v, less) != "") {
		return wrong(field, "distance_vector does not prove %v least: with a smaller change %s", claim, flaw)
	}
	pins := ""
	if len(c.doc.Options.Pins) > 0 {
		pins = " and leaves the pins whole"
	}
	if field == "distance" {
		c.established("No smaller change meets the target%s.", pins)
	} else {
		c.established("No change below %v meets the target%s.", claim, pins)
	}
	return nil
}

// flawInDistance says why x does not prove that every change below a budget misses the target, or returns "".
//
// Within the budget, each row must still make x grow by the target. A smaller budget then gives more growth in each row
// that had something left to cut. That raises the radius, unless some of the other rows lead only to one another.
func (c *checker) flawInDistance(x vector, budget float64) string {
	target := c.doc.Options.Target
	var rows leastRows
	usedUp := make([]bool, len(x))
	for i := range x {
		if !x[i].positive() {
			continue
		}
		g, exhausted := rows.growth(c, i, x, budget)
		if !g.atLeast(target - g.slack(proofSlack)) {
			return fmt.Sprintf("it grows by a factor of only %v at %q", g.value, c.names[i])
		}
		usedUp[i] = !exhausted
	}
	if i := c.closedAmong(usedUp, x); i >= 0 {
		return fmt.Sprintf("%q has nothing left to cut", c.names[i])
	}
	return ""
}

// closedAmong returns a marked vertex whose fixed entries lead, within the support of x, only to marked ones, or -1.
func (c *checker) closedAmong(marked []bool, x vector) int {
	if !slices.Contains(marked, true) {
		return -1
	}
	isFollowed := func(i int32, e entry) bool {
		return marked[i] && e.weight > 0 && x[e.other].positive() && c.isFixed(int(i), e)
	}
	// Every path ends in a component that no entry leaves, and an unmarked vertex is such a component by itself.
	component, leaves := components(c.modes, isFollowed), make([]bool, len(x))
	for i, e := range c.modes[0].all {
		if component[e.other] != component[i] && isFollowed(int32(i), e) {
			leaves[component[i]] = true
		}
	}
	for i := range marked {
		if marked[i] && !leaves[component[i]] {
			return i
		}
	}
	return -1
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
	}
	short := slices.IndexFunc(c.lowerRows, func(g rowGrowth) bool { return !g.atLeast(target - g.slack(bracketWidth+targetSlack)) })
	switch {
	case !c.doc.Converged && (short >= 0 || c.claimsNoLowerBound()):
		c.leftOpen("The margin is not known: the matrix may be some way short of its target.")
		return nil
	case short >= 0:
		g := c.lowerRows[short]
		return wrong("margin", "it is 0, but vector grows by a factor of only %v at %q, short of the target of %v", g.value, c.names[g.vertex], target)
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
