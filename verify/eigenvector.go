package verify

import "math"

// checkEigenvector checks the vector and the basic set that rho reports.
func (c *checker) checkEigenvector() error {
	if len(c.doc.Cut) > 0 {
		return wrong("cut", "rho cuts nothing")
	}
	if c.claimsNoLowerBound() && len(c.doc.BasicSet) == 0 {
		return nil
	}
	v, err := c.readVector("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	c.component = components(c.modes, hasWeight)
	basic, inBasic, err := c.distinct("basic_set", c.doc.BasicSet)
	if err != nil || len(c.names) == 0 {
		return err
	}
	if len(basic) == 0 {
		return wrong("basic_set", "it is empty")
	}
	for i, name := range c.names {
		switch together := c.component[i] == c.component[basic[0]]; {
		case together && !inBasic[i]:
			return wrong("basic_set", "%q is missing, though it shares a cycle with %q", name, c.doc.BasicSet[0])
		case !together && inBasic[i]:
			return wrong("basic_set", "%q and %q do not reach each other", name, c.doc.BasicSet[0])
		}
	}
	if err := c.checkSupport(v, c.component[basic[0]]); err != nil {
		return err
	}
	c.established("The basic set is a strongly connected component that attains the lower bound, and the vector lives on what it reaches.")
	if !c.doc.Converged {
		return nil
	}
	return c.checkEigenEquation(v)
}

// checkSupport checks that the basic component reaches every vertex where v is
// positive. So it does when each other component that v touches is fed by one more.
func (c *checker) checkSupport(v vector, basic int32) error {
	fed := make([]bool, len(v))
	for i, e := range c.modes[0].all {
		if e.weight > 0 && v[e.other].positive() && c.component[e.other] != c.component[i] {
			fed[c.component[i]] = true
		}
	}
	for i, name := range c.names {
		if v[i].positive() && c.component[i] != basic && !fed[c.component[i]] {
			return wrong("basic_set", "vector is positive at %q, but not along a path to it from the basic set", name)
		}
	}
	return nil
}

func (c *checker) checkEigenEquation(v vector) error {
	rho := c.doc.Rho
	for _, g := range c.lowerRows {
		if !(math.Abs(g.value-rho) <= g.slack(solveSlack)+g.rounding()+c.rhoError) {
			return wrong("vector", "it grows by a factor of %v at %q, not by rho = %v", g.value, c.names[g.vertex], rho)
		}
	}
	isFed := func(e entry) bool { return e.weight > 0 && v[e.other].positive() }
	for i, name := range c.names {
		if !v[i].positive() && c.modes[0].rowHas(int32(i), isFed) {
			return wrong("vector", "it is 0 at %q, though an edge leads there from a positive entry", name)
		}
	}
	c.established("The vector is an eigenvector for rho = %v, entry by entry.", rho)
	return nil
}
