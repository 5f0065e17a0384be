package mas

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
)

// VertexResult is a set of vertices to remove. Its Order lists the others so that their edges all point forward,
// and its Cut is what the set costs. Its Proof names vertices by their places in Order and then Removed.
// When there is no solution, its Core is a cycle of vertices that must stay, each with an edge to the next.
type VertexResult struct {
	Result
	// Removed is in rising order.
	Removed []int32
}

// Vertices returns cheap vertices whose removal leaves no cycle, and a bound on the cheapest. The values
// of the matrix do not matter. Nil costs are all 1, and a cost of +Inf marks a vertex that must stay.
//
// What [Search] says of efforts, putting back and ctx holds here too.
func Vertices(ctx context.Context, a *csr.Matrix, costs []float64, opt Options) (*VertexResult, error) {
	if a == nil {
		return nil, errNoMatrix
	}
	if costs == nil {
		costs = slices.Repeat([]float64{1}, a.N())
	}
	if err := cmp.Or(checkCosts(costs, a.N()), opt.check()); err != nil {
		return nil, err
	}
	return verticesAt(ctx, a, costs, opt, levelOf(opt)), nil
}

func verticesAt(ctx context.Context, a *csr.Matrix, costs []float64, opt Options, effort level) *VertexResult {
	const finalOrderWork = 40 // for each edge
	s := newSearch(meter.NewBudget(ctx, opt.Time).Less(finalOrderWork*meter.Work(a.NNZ())), opt, effort)
	s.tracker = newTracker(opt.Progress, 1, 0)
	g := vertexset.FromRows(s.machine, a.Rows(), costs)
	if cycle := g.FixedCycle(); cycle != nil {
		return &VertexResult{Result: Result{Core: cycle}}
	}
	reduction, order := s.reduceVertices(ctx, g)
	kept, bound, optimal := s.solveRest(ctx, reduction, order)
	removed := reduction.Lift(kept)
	if effort.restorePerEdge > 0 && s.affordsRounds(reduction.Rest.N(), reduction.Rest.M()) && (!optimal || slices.Contains(costs, 0)) {
		g.Restore(removed, s.tidyBudget(g.M()).Meter(effort.restoreWork(g.M())))
	}
	r := newVertexResult(g, removed)
	r.LowerBound, r.Interrupted = bound.LowerBound, s.budget.Interrupted()
	r.Optimal = optimal || r.Cut <= r.LowerBound
	if r.Optimal {
		r.LowerBound = r.Cut
	}
	s.tracker.publish(r.Cut, r.LowerBound)
	if opt.Proof {
		r.Proof = bound.explain(reduction.Steps, slices.Concat(r.Order, r.Removed))
	}
	return r
}

func checkCosts(costs []float64, n int) error {
	if len(costs) != n {
		return fmt.Errorf("mas: %d costs for %d vertices", len(costs), n)
	}
	total := 0.0
	for v, cost := range costs {
		if !(cost >= 0) {
			return fmt.Errorf("mas: vertex %d costs %v; a cost must not be negative", v, cost)
		}
		if !math.IsInf(cost, 1) {
			total += cost
		}
	}
	if math.IsInf(total, 1) {
		return fmt.Errorf("mas: the costs add up to more than %.2g; scale them down", math.MaxFloat64)
	}
	return nil
}

func newVertexResult(g *vertexset.Graph, removed []bool) *VertexResult {
	order, _ := g.Remaining(removed)
	r := &VertexResult{Result: Result{Feasible: true, Order: order}}
	for v, gone := range removed {
		if gone {
			r.Removed, r.Cut = append(r.Removed, int32(v)), r.Cut+g.Costs[v]
		}
	}
	return r
}
