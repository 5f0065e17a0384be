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
	for e := range c.modes[0].row(int32(i)) {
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

// rowGrowth is (Xx)ᵢ/xᵢ for one vertex. Its terms keep their sizes when a vertex is measured in other units.
type rowGrowth struct {
	vertex int
	sum
}

// checkRadius checks the bracket of the matrix that the kept weights form, and whether it is as narrow as claimed.
func (c *checker) checkRadius() error {
	return inTurn(c.checkBracket, c.checkUpper, c.checkLower, c.checkConverged)
}

func (c *checker) checkBracket() error {
	rho, lower, upper := c.doc.Rho, c.doc.RhoLower, c.doc.RhoUpper
	switch {
	case !finite(lower) || !finite(upper) || !(lower <= rho && rho <= upper):
		return wrong("rho", "%v is not within its bracket from %v to %v", rho, lower, upper)
	case len(c.names) == 0 && (lower != 0 || upper != 0):
		return wrong("rho", "the input has no vertices, so the bracket must be 0")
	}
	return nil
}

// checkUpper bounds each block of what is kept by the Collatz–Wielandt inequality.
func (c *checker) checkUpper() error {
	u, err := c.readVector("upper_vector", c.doc.UpperVector)
	if err != nil {
		return err
	}
	block, upper := components(c.modes, remains), c.doc.RhoUpper
	c.upperRows = make([]rowGrowth, len(c.names))
	for i := range c.names {
		g := rowGrowth{vertex: i}
		for e := range c.modes[0].row(int32(i)) {
			switch {
			case int(e.other) == i:
				g.add(e.kept)
			case block[e.other] != block[i]:
			case !u[i].positive():
				return wrong("upper_vector", "%q lies on a cycle that is kept, but has no positive entry", c.names[i])
			default:
				g.add(share(e.kept, u[e.other], u[i]))
			}
		}
		if !g.atMost(upper + boundSlack*math.Abs(upper)) {
			return wrong("rho_upper", "upper_vector grows by a factor of %v at %q, so it does not prove %v", g.value, c.names[i], upper)
		}
		c.upperRows[i] = g
	}
	c.established("The %s%s is at most %v.", c.quantity(), c.ofWhat(), upper)
	return nil
}

func (c *checker) ofWhat() string {
	if c.is(result.Rho) || len(c.doc.Cut)+len(c.doc.Shares) == 0 {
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
		g, _ := rows.growth(c, i, v, budget)
		return g
	})
	if err != nil {
		return err
	}
	c.established("No cut within the budgets and pins brings the spectral radius below %v.", c.doc.RhoLower)
	return nil
}

// claimsNoLowerBound reports whether an unfinished result says only that a radius is not negative, which needs no vector.
func (c *checker) claimsNoLowerBound() bool {
	return !c.doc.Converged && len(c.doc.Vector) == 0 && c.doc.RhoLower <= 0 && !c.hurwitz()
}

// checkGrowth checks that the document's vector grows by at least rho_lower wherever it is positive.
func (c *checker) checkGrowth(growth func(i int, v vector) sum) error {
	if c.claimsNoLowerBound() {
		return nil
	}
	v, err := c.readWitness("vector", c.doc.Vector)
	if err != nil {
		return err
	}
	lower := c.doc.RhoLower
	for i := range v {
		if !v[i].positive() {
			continue
		}
		g := rowGrowth{i, growth(i, v)}
		if !g.atLeast(lower - boundSlack*math.Abs(lower)) {
			return wrong("rho_lower", "vector grows by a factor of only %v at %q, so it does not prove %v", g.value, c.names[i], lower)
		}
		c.lowerRows = append(c.lowerRows, g)
	}
	return nil
}
