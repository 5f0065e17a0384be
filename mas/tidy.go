package mas

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// tidy puts back the cut edges that it can, and follows the numbering where that costs nothing.
// It leaves sketches as they are, since there it would take longer than all else.
func (s *search) tidy(ctx context.Context, order []int32) []int32 {
	edges, preference := len(s.rows.Col), improve.Preference(s.opt.Falling)
	m := meter.New(ctx, s.level.restoreWork(edges))
	if s.timed() && edges > alwaysRestored {
		m = meter.NewTimed(ctx, min(time.Duration(m.Left()), time.Until(s.deadline)))
	}
	if slices.ContainsFunc(s.components, func(c *component) bool { return c.reduction == nil }) {
		return order
	}
	s.preferNumbering(order)
	if s.limits.Budgets == nil && len(s.components) > 0 {
		preference.Exchange(&s.rows, s.limits.Pinned, order, meter.New(ctx, s.level.exchangeWork(edges)))
	}
	if m.Done() {
		return order
	}
	g := &digraph.Graph{In: s.rows, Out: digraph.TransposeOn(s.machine, s.rows)}
	if s.level.restorePerEdge > 0 && len(s.components) > 0 {
		improve.Restore(g, order, g.Out.Val, m)
	}
	return preference.Follow(&g.Out, order)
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
		if cut += loss; !in.limits.IsFree(v) && !constraint.Fits(loss, in.limits.Budgets[v]) {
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
