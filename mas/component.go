package mas

import (
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/reduce"
)

// input is the problem as given, split into strongly connected components.
type input struct {
	rows   csr.Rows
	limits constraint.Set
	pieces *digraph.Pieces
	// unit, unless 0, is what the components count weight in.
	unit float64
	// loops is the weight of all loops, which every order cuts and the components leave out.
	loops float64
}

func (in *input) weight(k int32) float64 {
	switch {
	case in.rows.Val == nil:
		return 1
	case in.unit == 0:
		return in.rows.Val[k]
	}
	return math.RoundToEven(in.rows.Val[k] / in.unit)
}

func (in *input) edgesInto(span digraph.Span) (edges int) {
	for _, v := range in.pieces.Members(span) {
		edges += len(digraph.Ends(&in.rows, v))
	}
	return edges
}

func (in *input) loopsAt(v int32) (total float64) {
	for k, u := range digraph.Ends(&in.rows, v) {
		if u == v {
			total += in.weight(in.rows.Start[v] + int32(k))
		}
	}
	return total
}

// allowance returns what v may lose besides its loops.
func (in *input) allowance(v int32) float64 {
	if in.limits.IsFree(v) {
		return math.Inf(1)
	}
	budget := in.limits.Budgets[v] + in.limits.Budgets[v]*constraint.Tolerance
	if in.unit > 0 {
		budget = math.Floor(budget / in.unit)
	}
	return max(0, budget-in.loopsAt(v))
}

// builder returns the edges inside a span. An edge that its vertex cannot afford counts as pinned.
// The budgets are nil if no vertex can exceed its own.
func (in *input) builder(span digraph.Span) (b *digraph.Builder, budgets []float64) {
	b = digraph.NewBuilder(span.Len(), in.edgesInto(span))
	binding := false
	for _, v := range in.pieces.Members(span) {
		for k := in.rows.Start[v]; k < in.rows.End[v]; k++ {
			u := in.rows.Col[k]
			if local, inside := span.Local(in.pieces.Place[u]); inside && u != v {
				w := in.weight(k)
				if in.limits.IsPinned(k) {
					w = math.Inf(1)
				}
				b.Add(local, w)
			}
		}
		if in.limits.Budgets != nil {
			budgets = append(budgets, in.allowance(v))
			binding = b.Limit(budgets[len(budgets)-1]) || binding
		}
		b.Next()
	}
	if !binding {
		return b, nil
	}
	return b, budgets
}

// component is one strongly connected component under search.
//
// The reductions know nothing of budgets, so where budgets can bind, the kernels are a relaxation: they give
// a bound, and orders to repair, while whole searches the component as it is. A sketch has whole alone.
type component struct {
	span      digraph.Span
	forced    float64
	reduction *reduce.Reduction
	kernels   []*part
	whole     *part
}

// parts returns the parts that more work could help.
func (c *component) parts() (open []*part) {
	if c.whole != nil {
		if c.whole.solved() {
			return nil
		}
		open = append(open, c.whole)
	}
	for _, p := range c.kernels {
		if !p.solved() {
			open = append(open, p)
		}
	}
	return open
}

// update passes on what the relaxation has found.
func (c *component) update() {
	if c.whole != nil && !c.whole.finished && !c.whole.solved() {
		c.whole.bound = max(c.whole.bound, c.relaxedBound())
		c.whole.offer(improve.Repair(c.whole.g, c.relaxedOrder()))
	}
}

func (c *component) relaxedBound() float64 {
	bound := c.forced
	for _, p := range c.kernels {
		bound += p.bound
	}
	return bound
}

func (c *component) relaxedOrder() []int32 {
	orders := make([][]int32, len(c.kernels))
	for k, p := range c.kernels {
		orders[k] = p.order
	}
	return c.reduction.Expand(orders)
}

func (c *component) order() []int32 {
	if c.whole != nil {
		return c.whole.order
	}
	return c.relaxedOrder()
}

// summands returns the parts whose cuts, with the weight returned, add up to the component's.
func (c *component) summands() (parts []*part, forced float64) {
	if c.whole != nil {
		return []*part{c.whole}, 0
	}
	return c.kernels, c.forced
}
