package mas

import (
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/reduce"
)

// component is one strongly connected component under search.
//
// The reductions know nothing of budgets, so where budgets can bind, the reduced parts are a relaxation: they give
// a bound, and orders to repair, while whole searches the component as it is. One that is not reduced has whole alone.
type component struct {
	span      digraph.Span
	forced    float64
	reduction *reduce.Reduction
	reduced   []*part
	whole     *part
	// first is the order that a large component had before it was reduced.
	first finding
}

// parts returns the parts that more work could help.
func (c *component) parts() (open []*part) {
	if c.whole != nil {
		if c.whole.solved() {
			return nil
		}
		open = append(open, c.whole)
	}
	for _, p := range c.reduced {
		if !p.solved() {
			open = append(open, p)
		}
	}
	return open
}

// update passes on what the relaxation has found.
func (c *component) update() {
	if c.whole != nil && c.reduction != nil && !c.whole.solved() {
		c.whole.bound = max(c.whole.bound, c.relaxedBound())
		order := improve.Repair(c.whole.g, c.relaxedOrder())
		c.whole.offer(order, c.whole.g.Cut(order))
	}
}

func (c *component) relaxedBound() float64 {
	bound := c.forced
	for _, p := range c.reduced {
		bound += p.bound
	}
	return bound
}

func (c *component) relaxedOrder() []int32 {
	orders := make([][]int32, len(c.reduced))
	for k, p := range c.reduced {
		orders[k] = p.order
	}
	return c.reduction.Expand(orders)
}

func (c *component) order() []int32 {
	if c.whole != nil {
		return c.whole.order
	}
	cut := c.forced
	for _, p := range c.reduced {
		cut += p.cut
	}
	if c.first.order != nil && c.first.cut < cut {
		return c.first.order
	}
	return c.relaxedOrder()
}

// summands returns the parts whose cuts, with the weight returned, add up to the component's.
func (c *component) summands() (parts []*part, forced float64) {
	if c.whole != nil {
		return []*part{c.whole}, 0
	}
	return c.reduced, c.forced
}
