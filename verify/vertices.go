package verify

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/verify/internal/proof"
	"github.com/decycle-go/decycle/verify/internal/vertices"
)

// vertexChecker checks a result of fvs. Rows hold the edges into each vertex.
type vertexChecker struct {
	*checker
	costs []float64 // +Inf for a vertex that must stay
	// listed holds the order and then the removed vertices, and place is its inverse.
	listed  []int32
	removed []bool
	weight  sum
}

func (c *checker) planVertices(ctx context.Context) []func() error {
	v := &vertexChecker{checker: c}
	if !c.doc.Feasible {
		return []func() error{v.readCosts, v.checkKeptCycle}
	}
	return []func() error{v.readCosts, v.readLists, v.checkOrder, v.checkRemoved, v.checkCycles, func() error { return v.checkBound(ctx) }}
}

func (c *vertexChecker) readCosts() error {
	c.costs = slices.Repeat([]float64{1}, len(c.names))
	given := make([]bool, len(c.names))
	for _, cost := range c.doc.Options.Costs {
		v, err := c.vertex("options", cost.Vertex)
		if err != nil {
			return err
		}
		if given[v] || !finite(cost.Amount) || cost.Amount < 0 {
			return wrong("options", "%q needs one cost of 0 or more", cost.Vertex)
		}
		c.costs[v], given[v] = cost.Amount, true
	}
	kept, _, err := c.distinct("options", c.doc.Options.Keep)
	for _, v := range kept {
		c.costs[v] = math.Inf(1)
	}
	return err
}

func (c *vertexChecker) checkKeptCycle() error {
	cycle, err := c.readCycle("core", c.doc.Core, make([]bool, len(c.names)))
	if err != nil {
		return err
	}
	if k := slices.IndexFunc(cycle, func(v int32) bool { return finite(c.costs[v]) }); k >= 0 {
		return wrong("core", "%q need not stay", c.names[cycle[k]])
	}
	c.established("No solution exists: the core is a cycle of vertices that must stay.")
	return nil
}

// readCycle checks that the names form a simple cycle. It leaves the marks in met false, as it finds them.
func (c *vertexChecker) readCycle(field string, names []string, met []bool) (cycle []int32, err error) {
	if len(names) == 0 {
		return nil, wrong(field, "a cycle needs a vertex")
	}
	for at, name := range names {
		row, other, err := c.locate(field, name, names[(at+1)%len(names)])
		switch {
		case err != nil:
			return nil, err
		case !c.modes[0].has(row, other):
			return nil, wrong(field, "a cycle uses %s, but the input has no such edge", c.edge(row, other))
		case met[other]:
			return nil, wrong(field, "a cycle passes %q twice", name)
		}
		cycle, met[other] = append(cycle, other), true
	}
	for _, v := range cycle {
		met[v] = false
	}
	return cycle, nil
}

func (c *vertexChecker) readLists() error {
	order, ordered, err := c.distinct("order", c.doc.Order)
	if err != nil {
		return err
	}
	removed, isRemoved, err := c.distinct("removed", c.doc.Removed)
	if err != nil {
		return err
	}
	for v, name := range c.names {
		if ordered[v] == isRemoved[v] {
			return wrong("order", "%q must be either in the order or removed", name)
		}
	}
	c.listed, c.removed, c.place = slices.Concat(order, removed), isRemoved, make([]int32, len(c.names))
	for at, v := range c.listed {
		c.place[v] = int32(at)
	}
	return nil
}

func (c *vertexChecker) checkOrder() error {
	for _, v := range c.listed[:len(c.doc.Order)] {
		for e := range c.modes[0].row(v) {
			if !c.removed[e.other] && !c.pointsForward(v, e.other) {
				return wrong("order", "%s joins vertices that stay, but does not point forward", c.edge(v, e.other))
			}
		}
	}
	c.established("Every edge between the vertices that stay points forward in the order, so no cycle is left.")
	return nil
}

func (c *vertexChecker) checkRemoved() error {
	component := components(c.modes, everyEntry)
	for _, v := range c.listed[len(c.doc.Order):] {
		if !finite(c.costs[v]) {
			return wrong("removed", "%q must stay, but it is removed", c.names[v])
		}
		if !c.modes[0].rowHas(v, func(e entry) bool { return component[e.other] == component[v] }) {
			return wrong("removed", "%q lies on no cycle, but it is removed", c.names[v])
		}
		c.weight.add(c.costs[v])
	}
	if !c.weight.equals(c.doc.RemovedWeight) {
		return wrong("removed_weight", "the removed vertices cost %v, not %v", c.weight.value, c.doc.RemovedWeight)
	}
	c.established("The removed vertices cost %v. Each lies on a cycle, and none must stay.", c.doc.RemovedWeight)
	return nil
}

func (c *vertexChecker) checkCycles() error {
	if c.doc.Cycles == nil {
		return nil
	}
	if len(c.doc.Cycles) != len(c.doc.Removed) {
		return wrong("cycles", "there are %d cycles for %d removed vertices", len(c.doc.Cycles), len(c.doc.Removed))
	}
	met := make([]bool, len(c.names))
	for k, names := range c.doc.Cycles {
		if _, err := c.readCycle("cycles", names, met); err != nil {
			return err
		}
		if names[0] != c.doc.Removed[k] {
			return wrong("cycles", "cycle %d does not start with its removed vertex %q", k+1, c.doc.Removed[k])
		}
	}
	c.established("Each listed cycle is in the input and runs through its removed vertex.")
	return nil
}

func (c *vertexChecker) checkBound(ctx context.Context) error {
	if err := c.checkLowerBound("set", c.doc.RemovedWeight); err != nil {
		return err
	}
	return c.checkProof(ctx, "set", c.weight.value, c.doc.LowerBound, func() (proof.Bound, error) { return vertices.Check(ctx, c.proofInput(), c.doc.Proof) })
}

// proofInput numbers the vertices by their places.
func (c *vertexChecker) proofInput() vertices.Input {
	costs := make([]float64, len(c.listed))
	for at, v := range c.listed {
		costs[at] = c.costs[v]
	}
	return vertices.Input{Costs: costs, Edges: func(yield func(from, to int32) bool) {
		for v, e := range c.modes[0].all {
			if !yield(c.place[e.other], c.place[v]) {
				return
			}
		}
	}}
}
