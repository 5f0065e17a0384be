package improve

import (
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Repair returns the order with each vertex held back until its pins and budget let it go.
// Placing a vertex never harms another, so this finds a feasible order if there is one, but for
// rounding in the budgets: check the result with [digraph.Graph.Cut].
func Repair(g *digraph.Graph, order []int32) []int32 {
	if g.Budgets == nil && g.Weights().Pins == 0 {
		return order
	}
	type debt struct {
		pins, edges int32
		weight      float64
		waiting     bool
	}
	debts := make([]debt, g.N())
	charge := func(v int32, w float64, sign int32) {
		if digraph.IsPin(w) {
			debts[v].pins += sign
		} else {
			debts[v].edges += sign
			debts[v].weight += float64(sign) * w
		}
	}
	fits := func(v int32) bool {
		d := debts[v]
		return d.pins == 0 && (g.Budgets == nil || d.edges == 0 || d.weight <= g.Budgets[v])
	}
	for k, v := range g.Out.Col {
		charge(v, g.Out.Val[k], 1)
	}
	repaired := make([]int32, 0, g.N())
	for _, next := range order {
		if !fits(next) {
			debts[next].waiting = true
			continue
		}
		repaired = append(repaired, next)
		for p := len(repaired) - 1; p < len(repaired); p++ {
			targets, weights := digraph.Row(&g.Out, repaired[p])
			for k, v := range targets {
				charge(v, weights[k], -1)
				if debts[v].waiting && fits(v) {
					debts[v].waiting = false
					repaired = append(repaired, v)
				}
			}
		}
	}
	for _, v := range order {
		if debts[v].waiting {
			repaired = append(repaired, v)
		}
	}
	return repaired
}
