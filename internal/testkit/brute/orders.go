package brute

import (
	"iter"
	"math"
	"slices"
)

// Outcome is what an order costs, or the least that any order does.
type Outcome struct {
	Feasible bool
	R        float64 // the most that a free vertex loses
	Cut      float64 // the total lost
}

// Best returns the least R and the least Cut over all feasible orders. The two may come from different orders.
func (p Problem) Best() Outcome {
	best := Outcome{R: math.Inf(1), Cut: math.Inf(1)}
	for place := range permutations(p.N) {
		if o := p.Evaluate(place); o.Feasible {
			best = Outcome{true, min(best.R, o.R), min(best.Cut, o.Cut)}
		}
	}
	return best
}

// Evaluate returns the cost of the order that puts each vertex v at place[v].
func (p Problem) Evaluate(place []int) Outcome {
	modes := 1
	for _, e := range p.Edges {
		modes = max(modes, e.Mode+1)
	}
	o := Outcome{Feasible: true}
	losses := make([]float64, p.N*modes)
	for _, e := range p.Edges {
		if place[e.From] >= place[e.To] {
			losses[e.To*modes+e.Mode] += e.Weight
			o.Cut += e.Weight
			o.Feasible = o.Feasible && !e.Pinned
		}
	}
	for v := range p.N {
		loss := slices.Max(losses[v*modes : (v+1)*modes])
		if budget := p.Budget(v, Free); budget == Free {
			o.R = max(o.R, loss)
		} else if !fits(loss, budget) {
			o.Feasible = false
		}
	}
	return o
}

// permutations yields every arrangement of 0 to n-1, in one slice that it reuses.
func permutations(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		items := make([]int, n)
		for k := range items {
			items[k] = k
		}
		var arrange func(fixed int) bool
		arrange = func(fixed int) bool {
			if fixed == n {
				return yield(items)
			}
			for k := fixed; k < n; k++ {
				items[fixed], items[k] = items[k], items[fixed]
				if !arrange(fixed + 1) {
					return false
				}
				items[fixed], items[k] = items[k], items[fixed]
			}
			return true
		}
		arrange(0)
	}
}
