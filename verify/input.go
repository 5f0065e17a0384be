package verify

import (
	"fmt"
	"math"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// orient turns the ends of an edge into its row and its other end.
func (c *checker) orient(from, to int32) (row, other int32) {
	if c.outgoing {
		return from, to
	}
	return to, from
}

// ends undoes orient.
func (c *checker) ends(row, other int32) (from, to int32) {
	to, from = c.orient(other, row)
	return from, to
}

// edge names an entry for people.
func (c *checker) edge(row, other int32) string {
	from, to := c.ends(row, other)
	return fmt.Sprintf("%q -> %q", c.names[from], c.names[to])
}

func (c *checker) vertex(field, name string) (int32, error) {
	v := c.index.find(name)
	if v == unknown {
		return 0, noVertex(field, name)
	}
	return v, nil
}

func noVertex(field, name string) error { return wrong(field, "the input has no vertex %q", name) }

func (c *checker) locate(field, fromName, toName string) (row, other int32, err error) {
	from, err := c.vertex(field, fromName)
	if err != nil {
		return 0, 0, err
	}
	to, err := c.vertex(field, toName)
	row, other = c.orient(from, to)
	return row, other, err
}

// distinct returns the numbers of the named vertices, and which vertices are among them.
func (c *checker) distinct(field string, names []string) (vertices []int32, listed []bool, err error) {
	vertices, listed = c.index.findAll(len(names), func(k int) string { return names[k] }), make([]bool, len(c.names))
	for k, name := range names {
		if vertices[k] == unknown {
			return nil, nil, noVertex(field, name)
		}
		if listed[vertices[k]] {
			return nil, nil, wrong(field, "%q is listed twice", name)
		}
		listed[vertices[k]] = true
	}
	return vertices, listed, nil
}

func (c *checker) readInputs() error {
	if len(c.inputs) == 0 || (len(c.inputs) > 1 && !c.is(result.Switching)) {
		return wrong("command", "%s cannot be checked against %d inputs", c.doc.Command, len(c.inputs))
	}
	if err := c.readSide(); err != nil {
		return err
	}
	edges := 0
	for _, g := range c.inputs {
		if g.Vertices() != c.doc.Vertices {
			return wrong("vertices", "the result is for %d vertices, but the input has %d", c.doc.Vertices, g.Vertices())
		}
		edges += g.Edges()
	}
	if edges != c.doc.Edges {
		return wrong("edges", "the result is for %d edges, but the input has %d", c.doc.Edges, edges)
	}
	c.names = pages.Make[string](c.doc.Vertices)
	for v := range c.names {
		c.names[v] = c.inputs[0].Name(v)
	}
	var repeated int32
	if c.index, repeated = newIndex(c.names); repeated != unknown {
		return wrong("vertices", "two vertices of the input are named %q", c.names[repeated])
	}
	c.sortedCut = start(c, c.sortCut)
	for _, g := range c.inputs {
		m, err := c.readMatrix(g)
		if err != nil {
			return err
		}
		c.modes = append(c.modes, m)
	}
	return c.readBothWays()
}

func (c *checker) readSide() error {
	switch side, norm := c.doc.Options.Side, c.doc.Options.Norm; {
	case (c.is(result.Rho) || c.is(result.FVS)) && side == "":
	case c.addsUp() || c.is(result.Immunize):
		c.outgoing = true
	case c.is(result.Stabilize) || c.is(result.Switching):
		if o := &c.doc.Options; o.Relative || o.WholeEdges || o.Undirected || o.Spend != nil {
			return wrong("options", "relative, whole_edges, undirected and spend do not fit the norm %q", norm)
		}
		if norm != result.NormRows && norm != result.NormColumns {
			return wrong("options", "%q is not a norm", norm)
		}
		c.outgoing = norm == result.NormRows
	default:
		if side != result.SideIn && side != result.SideOut {
			return wrong("options", "%q is not a side", side)
		}
		c.outgoing = side == result.SideOut
	}
	return nil
}

// renumber matches the vertices of g to those of the first input by name.
func (c *checker) renumber(g Graph) ([]int32, error) {
	numbers := make([]int32, g.Vertices())
	for v := range numbers {
		if g.Name(v) != c.names[v] {
			names := make([]string, g.Vertices())
			for v := range names {
				names[v] = g.Name(v)
			}
			numbers, _, err := c.distinct("vertices", names)
			return numbers, err
		}
		numbers[v] = int32(v)
	}
	return numbers, nil
}

// mergesParallel reports whether the result is about a matrix, which has one entry for each pair of vertices.
func (c *checker) mergesParallel() bool {
	return c.is(result.Stabilize) || c.is(result.Immunize) || c.doc.Options.Undirected || c.doc.Elasticities != nil
}

func (c *checker) readMatrix(g Graph) (*matrix, error) {
	numbers, err := c.renumber(g)
	if err != nil {
		return nil, err
	}
	locate := func(from, to int) (row, other int32) {
		if len(c.inputs) > 1 {
			return c.orient(numbers[from], numbers[to])
		}
		return c.orient(int32(from), int32(to))
	}
	sizes, weighted := pages.Make[int32](len(numbers)), false
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		if min(from, to) < 0 || max(from, to) >= len(numbers) {
			return nil, wrong("edges", "edge %d of the input joins %d to %d, but there are %d vertices", k, from, to, len(numbers))
		}
		row, _ := locate(from, to)
		sizes[row]++
		weighted = weighted || weight != 1
	}
	weighted = weighted && !c.doc.Options.Unweighted
	// Stabilising may lower any diagonal entry of a Metzler matrix, also one that is 0 and so not listed.
	needDiagonal := c.is(result.Stabilize) && c.hurwitz()
	for i := 0; needDiagonal && i < len(sizes); i++ {
		sizes[i]++
	}
	m := newMatrix(sizes, weighted || c.mergesParallel())
	negativeLoops := c.hurwitz() || c.is(result.Switching)
	for k := range g.Edges() {
		from, to, weight := g.Edge(k)
		switch row, other := locate(from, to); {
		case !weighted:
			m.add(row, other, 1)
		case !finite(weight) || (weight < 0 && (from != to || !negativeLoops)):
			return nil, wrong("edges", "%s weighs %v in the input, which %s does not accept", c.edge(row, other), weight, c.doc.Command)
		case weight == 0 && c.is(result.Switching): // between the states of a switching system, that is no coupling
		default:
			m.add(row, other, weight)
		}
	}
	for i := int32(0); needDiagonal && int(i) < len(sizes); i++ {
		m.add(i, i, 0)
	}
	m.sortRows(c.mergesParallel())
	return m, nil
}

func (c *checker) matchInputs() error {
	if result.Fingerprint(c.doc.Options.Unweighted, c.inputs...) != c.doc.Fingerprint {
		modes := ""
		if len(c.inputs) > 1 {
			modes = ", or for these modes in another order"
		}
		return wrong("fingerprint", "the result is for another input, with different names, edges or weights%s", modes)
	}
	c.established("The input is the one that was solved: its names, edges and weights match.")
	return nil
}

func (c *checker) readConstraints() error {
	options := c.doc.Options
	budgeted := c.is(result.MAS) || c.is(result.MaxMAS) || c.is(result.MinRho)
	if !budgeted && (options.Budget != nil || len(options.Budgets) > 0) {
		return wrong("options", "%s takes no budgets", c.doc.Command)
	}
	if !budgeted && !c.is(result.Stabilize) && len(options.Pins) > 0 {
		return wrong("options", "%s takes no pins", c.doc.Command)
	}
	if options.Budget != nil && !(*options.Budget >= 0) {
		return wrong("options", "the budget is %v", *options.Budget)
	}
	c.budgets = make(map[int32]float64, len(options.Budgets))
	for _, b := range options.Budgets {
		v, err := c.vertex("options", b.Vertex)
		if err != nil {
			return err
		}
		if _, twice := c.budgets[v]; twice || !(b.Amount >= 0) {
			return wrong("options", "%q needs one budget of 0 or more", b.Vertex)
		}
		c.budgets[v] = b.Amount
	}
	for _, pin := range options.Pins {
		row, other, err := c.locate("options", pin.From, pin.To)
		if err != nil {
			return err
		}
		m := c.modes[0]
		first, end := m.find(row, other)
		if first == end {
			return wrong("options", "%s is pinned, but the input has no such edge", c.edge(row, other))
		}
		for at := first; at < end; at++ {
			m.pin(at)
		}
		if options.Undirected {
			m.pin(m.only(other, row).at)
		}
	}
	return nil
}

// budget returns the most that v may lose, and whether that budget is its own.
func (c *checker) budget(v int32) (amount float64, own bool) {
	if amount, own = c.budgets[v]; own {
		return amount, true
	}
	switch {
	case c.doc.Options.Budget != nil:
		return *c.doc.Options.Budget, false
	case c.is(result.MinRho):
		return 0, false
	default:
		return math.Inf(1), false
	}
}
