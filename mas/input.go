package mas

import (
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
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

// rowsInside returns the edges inside a span as they are, but for loops.
func (in *input) rowsInside(machine *kernel.Machine, span digraph.Span) csr.Rows {
	if span.Len() == in.rows.N() && in.rows.Val == nil && in.loops == 0 {
		return in.rows
	}
	members, ptr := in.pieces.Members(span), pages.Make[int32](span.Len()+1)
	for k, v := range members {
		ptr[k+1] = ptr[k] + int32(len(digraph.Ends(&in.rows, v)))
	}
	// The rows are first filled at their full lengths, so that threads can share them.
	rows := csr.Rows{Start: ptr[:len(members)], End: ptr[1:], Col: pages.Make[int32](int(ptr[len(members)]))}
	if in.rows.Val != nil {
		rows.Val = pages.Make[float64](len(rows.Col))
	}
	machine.Split(len(members), len(rows.Col), func(lo, hi int) {
		at := ptr[lo]
		for _, v := range members[lo:hi] {
			kernel.Prefetch(in.pieces.Place, digraph.Ahead(&in.rows, v))
			for k, u := range digraph.Ends(&in.rows, v) {
				local, inside := span.Local(in.pieces.Place[u])
				if !inside || u == v {
					local = digraph.Dropped
				}
				rows.Col[at] = local
				if rows.Val != nil {
					rows.Val[at] = in.weight(in.rows.Start[v] + int32(k))
				}
				at++
			}
		}
	})
	digraph.Compact(&rows)
	return rows
}
