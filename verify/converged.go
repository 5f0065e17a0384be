package verify

import "math"

// checkConverged checks that the digits of rho are right, if the result says so. It follows the checks of both bounds.
func (c *checker) checkConverged() error {
	lower, upper := c.doc.RhoLower, c.doc.RhoUpper
	switch {
	case !c.doc.Converged && c.doc.Interrupted:
		c.leftOpen("The solver was interrupted: only the bracket is proved, not rho within it.")
	case !c.doc.Converged:
		c.leftOpen("The result did not converge: only its bracket is proved, not rho within it.")
	case c.isBracketWithin(bracketWidth, max(math.Abs(lower), math.Abs(upper))):
	case !c.hurwitz():
		return wrong("converged", "the bracket from %v to %v is wider than a relative %v", lower, upper, bracketWidth)
	default:
		return c.checkWideAbscissa()
	}
	return nil
}

func (c *checker) isBracketWithin(share, scale float64) bool {
	return c.doc.RhoUpper-c.doc.RhoLower <= (share+4*epsilon)*scale
}

// checkWideAbscissa judges an abscissa whose bracket is wide beside its own size.
func (c *checker) checkWideAbscissa() error {
	err := c.checkRowsProveRho()
	if err == nil {
		c.established("Larger terms cancel in the abscissa: rho is exact if each entry may be off by a relative %v.", bracketWidth)
		return nil
	}
	// Saved results may call an abscissa converged that has only eight digits. They are not false, but they prove less.
	if c.isBracketWithin(roughWidth, max(math.Abs(c.doc.Rho), c.doc.Distance, c.slowestRow())) {
		c.rhoError = c.doc.RhoUpper - c.doc.RhoLower
		c.leftOpen("The last digits of rho are not proved, only its bracket.")
		return nil
	}
	return err
}

// checkRowsProveRho is the test for an abscissa that remains when larger terms cancel, as 0 does in a Markov
// generator. No vector of float64 can narrow its bracket. But each row can prove rho to within a share of its own terms.
func (c *checker) checkRowsProveRho() error {
	rho, largest := c.doc.Rho, 0.0
	for _, g := range c.lowerRows {
		if !g.atLeast(rho - g.slack(bracketWidth)) {
			return wrong("converged", "vector grows by a factor of only %v at %q, so the abscissa may be less than %v", g.value, c.names[g.vertex], rho)
		}
		largest = max(largest, g.slack(1))
	}
	for _, g := range c.upperRows {
		if !g.atMost(rho + g.slack(bracketWidth)) {
			return wrong("converged", "upper_vector grows by a factor of %v at %q, so the abscissa may be more than %v", g.value, c.names[g.vertex], rho)
		}
		if g.atLeast(rho - g.slack(bracketWidth)) {
			largest = max(largest, g.slack(1))
		}
	}
	if !c.isBracketWithin(bracketWidth, largest) {
		return wrong("converged", "the bracket from %v to %v is wider than %v of the rows that set it", c.doc.RhoLower, c.doc.RhoUpper, bracketWidth)
	}
	return nil
}

// slowestRow returns the least size of a row's terms where vector is positive, leaving out empty rows, or 0.
func (c *checker) slowestRow() (size float64) {
	for _, g := range c.lowerRows {
		if g.size > 0 && (size == 0 || g.size < size) {
			size = g.slack(1)
		}
	}
	return size
}
