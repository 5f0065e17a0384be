package verify

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/result"
)

// vector has an entry for each vertex.
type vector []scaled

func (c *checker) readVector(field string, entries result.Vector) (vector, error) {
	x, listed := make(vector, len(c.names)), make([]bool, len(c.names))
	for _, e := range entries {
		v, err := c.vertex(field, e.Name)
		if err != nil {
			return nil, err
		}
		if listed[v] || !finite(e.Value) || e.Value < 0 {
			return nil, wrong(field, "%q needs one entry of 0 or more", e.Name)
		}
		x[v], listed[v] = newScaled(e.Value, e.Exp), true
	}
	return x, nil
}

// readWitness reads a vector that must not be 0.
func (c *checker) readWitness(field string, entries result.Vector) (vector, error) {
	x, err := c.readVector(field, entries)
	if err == nil && len(x) > 0 && !slices.ContainsFunc(x, scaled.positive) {
		return nil, wrong(field, "it is 0 everywhere, and so proves nothing")
	}
	return x, err
}

// growth returns (Xx)ᵢ/xᵢ, where X is what the result keeps and xᵢ is positive.
func (c *checker) growth(i int, x vector) sum {
	var s sum
	for _, e := range c.modes[0][i] {
		s.add(share(e.kept, x[e.other], x[i]))
	}
	return s
}

// quantity names what the bracket holds.
func (c *checker) quantity() string {
	if c.hurwitz() {
		return "spectral abscissa"
	}
	return "spectral radius"
}

// scale returns what a difference between two radii is measured against. An
// abscissa comes out of cancellation, so it is only as precise as the rows.
func (c *checker) scale() float64 {
	scale := math.Abs(c.doc.RhoUpper)
	if c.hurwitz() {
		scale = max(scale, math.Abs(c.doc.Options.Target))
		for _, row := range c.modes[0] {
			var s sum
			for _, e := range row {
				s.add(e.weight)
			}
			scale = max(scale, s.slack(1))
		}
	}
	return scale
}

func (c *checker) checkBracket() error {
	rho, lower, upper := c.doc.Rho, c.doc.RhoLower, c.doc.RhoUpper
	switch {
	case !finite(lower) || !finite(upper) || !(lower <= rho && rho <= upper):
		return wrong("rho", "%v is not within its bracket from %v to %v", rho, lower, upper)
	case len(c.names) == 0 && (lower != 0 || upper != 0):
		return wrong("rho", "the input has no vertices, so the bracket must be 0")
	case !c.doc.Converged:
		c.leftOpen("The result did not converge: only its bracket is proved, not rho within it.")
	case upper-lower > (bracketWidth+4*epsilon)*c.scale():
		return wrong("converged", "the bracket from %v to %v is wider than a relative %v", lower, upper, bracketWidth)
	}
	return nil
}

// checkUpper bounds each block of what is kept by the Collatz–Wielandt inequality.
func (c *checker) checkUpper() error {
	u, err := c.readVector("upper_vector", c.doc.UpperVector)
	if err != nil {
		return err
	}
	block := components(c.modes, remains)
	for i, row := range c.modes[0] {
		var growth sum
		for _, e := range row {
			switch {
			case int(e.other) == i:
				growth.add(e.kept)
			case block[e.other] != block[i]:
			case !u[i].positive():
				return wrong("upper_vector", "%q lies on a cycle that is kept, but has no positive entry", c.names[i])
			default:
				growth.add(share(e.kept, u[e.other], u[i]))
			}
		}
		if !growth.atMost(c.doc.RhoUpper + growth.slack(boundSlack)) {
			return wrong("rho_upper", "upper_vector grows by a factor of %v at %q, so it does not prove %v", growth.value, c.names[i], c.doc.RhoUpper)
		}
	}
	c.established("The %s%s is at most %v.", c.quantity(), c.ofWhat(), c.doc.RhoUpper)
	return nil
}

func (c *checker) ofWhat() string {
	if c.is(result.Rho) || len(c.doc.Cut) == 0 {
		return ""
	}
	return " after the cut"
}

func (c *checker) checkLower() error {
	if err := c.checkGrowth(c.growth); err != nil {
		return err
	}
	c.established("The %s%s is at least %v.", c.quantity(), c.ofWhat(), c.doc.RhoLower)
	return nil
}

func (c *checker) checkLeastRadius() error {
	var rows leastRows
	err := c.checkGrowth(func(i int, v vector) sum {
		budget, _ := c.budget(int32(i))
		return rows.growth(c, i, v, budget)
	})
	if err != nil {
		return err
	}
	c.established("No cut within the budgets and pins brings the spectral radius below %v.", c.doc.RhoLower)
	return nil
}

// checkGrowth checks that the document's vector grows by at least rho_lower wherever it is positive.
func (c *checker) checkGrowth(growth func(i int, v vector) sum) error {
	v, err := c.readWitness("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	for i := range v {
		if !v[i].positive() {
			continue
		}
		if g := growth(i, v); !g.atLeast(c.doc.RhoLower - g.slack(boundSlack)) {
			return wrong("rho_lower", "vector grows by a factor of only %v at %q, so it does not prove %v", g.value, c.names[i], c.doc.RhoLower)
		}
	}
	return nil
}
