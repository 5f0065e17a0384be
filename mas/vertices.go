package mas

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
	"github.com/decycle-go/decycle/scc"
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
// It reduces the graph, splits each vertex that is left into two halves with an edge between them,
// and has [Search] cut those edges. What that says of efforts, putting back and ctx holds here too.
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
	deadline, effort, g := time.Now().Add(opt.Time), levelOf(opt), vertexset.FromRows(a.Rows(), costs)
	if cycle := g.FixedCycle(); cycle != nil {
		return &VertexResult{Result: Result{Core: cycle}}, nil
	}
	m := meter.New(ctx, effort.reducePerEdge*max(int64(g.N()+g.M()), effort.minEdges))
	if opt.Time > 0 {
		m = meter.NewTimed(ctx, opt.Time/3)
	}
	var log vertexset.Log = vertexset.Silent{}
	steps := new(vertexSteps)
	if opt.Proof {
		log = steps
	}
	reduction := vertexset.Reduce(g, log, m)

	halves, matrix, pins := split(reduction, costs)
	if opt.Time > 0 {
		opt.Time = max(time.Until(deadline), 1)
	}
	found, err := Search(ctx, matrix, pins, opt)
	if err != nil {
		return nil, err
	}
	removed, pos := make([]bool, g.N()), digraph.Positions(found.Order)
	for k, v := range reduction.Names {
		removed[v] = pos[2*k+1] < pos[2*k]
	}
	reduction.Lift(removed)
	if effort.restorePerEdge > 0 && (!found.Optimal || slices.Contains(costs, 0)) {
		m := meter.New(ctx, effort.restoreWork(g.M()))
		if opt.Time > 0 && g.M() > alwaysRestored {
			m = meter.NewTimed(ctx, time.Until(deadline))
		}
		putBack(g, removed, m)
	}
	r := newVertexResult(g, removed, found)
	if opt.Proof {
		r.Proof = steps.proof(slices.Concat(r.Order, r.Removed), halves, found)
	}
	return r, nil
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

// split returns the edge problem of a reduction. Its vertex 2k takes the edges into vertex k of the kernel, and 2k+1 has those
// out of it. The taken vertices follow, each as one half with a loop. Halves names them all as 2v or 2v+1, by the first graph's v.
func split(r *vertexset.Reduction, costs []float64) (halves []int64, a *csr.Matrix, c constraint.Set) {
	ptr, size := []int32{0}, r.Kernel.M()+r.Kernel.N()+len(r.Taken)
	col, val := make([]int32, 0, size), make([]float64, 0, size)
	add := func(source int32, weight float64) {
		if c.Pinned = append(c.Pinned, digraph.IsPin(weight)); digraph.IsPin(weight) {
			weight = 0
		}
		col, val = append(col, source), append(val, weight)
	}
	end := func(half int64) { halves, ptr = append(halves, half), append(ptr, int32(len(col))) }
	for k, v := range r.Names {
		for _, u := range digraph.Ends(&r.Kernel.In, int32(k)) {
			add(2*u+1, math.Inf(1))
		}
		end(2 * int64(v))
		add(2*int32(k), costs[v])
		end(2*int64(v) + 1)
	}
	for _, v := range r.Taken {
		add(int32(len(halves)), costs[v])
		end(2 * int64(v))
	}
	a, _ = csr.New(ptr, col, val) // which is valid as built; Search refuses a nil matrix
	return halves, a, c
}

// remaining returns an order of the vertices that are not removed, in which their edges point forward.
func remaining(g *vertexset.Graph, removed []bool) []int32 {
	// Without the edges into the removed vertices, each component is one vertex.
	in := g.In
	in.End = slices.Clone(in.End)
	for v, gone := range removed {
		if gone {
			in.End[v] = in.Start[v]
		}
	}
	return slices.DeleteFunc(slices.Clone(scc.Find(in).Order()), func(v int32) bool { return removed[v] })
}

// putBack lets each removed vertex stay that closes no cycle, the dearest first.
func putBack(g *vertexset.Graph, removed []bool, m *meter.Meter) {
	if m.Done() {
		return
	}
	a, order := splitWhole(g, removed)
	halved := &digraph.Graph{In: a.Rows(), Out: a.Transpose().Rows()}
	improve.Restore(halved, order, halved.Out.Val, m)
	pos := digraph.Positions(order)
	for v := range removed {
		removed[v] = pos[2*v+1] < pos[2*v]
	}
}

func newVertexResult(g *vertexset.Graph, removed []bool, found *Result) *VertexResult {
	r := &VertexResult{Result: Result{Feasible: true, LowerBound: found.LowerBound, Interrupted: found.Interrupted}}
	out := g.Out
	out.End = slices.Clone(out.End)
	for v, gone := range removed {
		if gone {
			r.Removed, r.Cut, out.End[v] = append(r.Removed, int32(v)), r.Cut+g.Costs[v], out.Start[v]
		}
	}
	order := improve.Rising.Follow(&out, slices.Concat(remaining(g, removed), r.Removed))
	r.Order = slices.DeleteFunc(order, func(v int32) bool { return removed[v] })
	if r.Optimal = found.Optimal || r.Cut <= r.LowerBound; r.Optimal {
		r.LowerBound = r.Cut
	}
	return r
}
