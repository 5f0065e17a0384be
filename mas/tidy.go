package mas

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// tidyWork is about what the passes of tidy that cannot stop take for each edge.
const tidyWork = 150

// tidy puts back the cut edges that it can, and follows the numbering where that costs nothing. It does
// neither if a component is not reduced, or if the input is large and too little of the budget is left.
func (s *search) tidy(order []int32) []int32 {
	edges, preference := len(s.rows.Col), improve.Preference(s.opt.Falling)
	budget := s.tidyBudget(edges)
	if slices.ContainsFunc(s.components, func(c *component) bool { return c.reduction == nil }) || (edges > alwaysRestored && budget.Less(tidyWork*meter.Work(edges)).Over()) {
		return order
	}
	s.preferNumbering(order)
	if s.limits.Budgets == nil && len(s.components) > 0 {
		preference.Exchange(&s.rows, s.limits.Pinned, order, s.budget.Counted().Meter(s.level.exchangeWork(edges)))
	}
	m := budget.Meter(s.level.restoreWork(edges))
	if m.Done() {
		return order
	}
	g := &digraph.Graph{In: s.rows, Out: digraph.TransposeOn(s.machine, s.rows)}
	if s.level.restorePerEdge > 0 && len(s.components) > 0 {
		improve.Restore(g, order, g.Out.Val, m)
	}
	return preference.Follow(&g.Out, digraph.Positions(order))
}

// tidyBudget lets the last pass over a small graph run past the deadline.
func (s *search) tidyBudget(edges int) meter.Budget {
	if edges <= alwaysRestored {
		return s.budget.Counted()
	}
	return s.budget
}

// preferNumbering orders each component by its numbers, unless that cuts more.
func (s *search) preferNumbering(order []int32) {
	numbered := slices.Clone(s.pieces.Order)
	for _, c := range s.components {
		if s.opt.Falling {
			slices.Reverse(numbered[c.span.Start:c.span.End])
		}
	}
	found, preferred := digraph.Positions(order), digraph.Positions(numbered)
	for _, c := range s.components {
		if cut := s.cutOf(c.span, preferred); !math.IsInf(cut, 1) && cut <= s.cutOf(c.span, found) {
			copy(order[c.span.Start:], numbered[c.span.Start:c.span.End])
		}
	}
}

// cutOf returns what the vertices of a span lose, or +Inf if that breaks a constraint.
func (in *input) cutOf(span digraph.Span, pos []int32) (cut float64) {
	g := digraph.Graph{In: in.rows}
	for _, v := range in.pieces.Members(span) {
		loss := g.Loss(v, pos)
		cut += loss
		if !in.limits.IsFree(v) && !constraint.Fits(loss, in.limits.Budgets[v]) {
			return math.Inf(1)
		}
		for k := in.rows.Start[v]; in.limits.Pinned != nil && k < in.rows.End[v]; k++ {
			if in.limits.Pinned[k] && pos[in.rows.Col[k]] >= pos[v] {
				return math.Inf(1)
			}
		}
	}
	return cut
}
