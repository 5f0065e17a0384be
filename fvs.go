package decycle

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/result"
)

// FVSOptions are the options of [FVS]. The zero value is a good default.
type FVSOptions struct {
	Engine
	// Costs holds what it costs to remove the named vertices. Any other costs 1.
	Costs map[string]float64
	// Keep names vertices that must stay, whatever they cost.
	Keep []string
	// These are as in [MASOptions], with the cost of the removed vertices for the cut.
	Effort   Effort
	Time     time.Duration
	Seed     uint64
	Progress func(cost, bound float64)
	Proof    bool
}

// FVSResult is the answer of [FVS].
type FVSResult struct {
	Stats
	// Removed is in rising order. Order lists the other vertices, so that all edges between them point forward.
	Removed, Order []int32
	// RemovedWeight is what Removed costs, and no solution costs less than LowerBound.
	RemovedWeight, LowerBound float64
	// Optimal says that the search proved RemovedWeight least.
	Optimal bool
	// Interrupted says that the context ended before the search did.
	Interrupted bool

	proof *result.Proof
	run   *run
}

// VertexError reports an entry of [FVSOptions] that names no vertex, or a cost that is not an amount.
type VertexError struct {
	Vertex string
	// Kept says that the entry is one of Keep, and not of Costs.
	Kept   bool
	Reason string
}

func (e *VertexError) Error() string {
	if e.Kept {
		return fmt.Sprintf("%q must stay, but %s", e.Vertex, e.Reason)
	}
	return fmt.Sprintf("the cost of %q %s", e.Vertex, e.Reason)
}

// FVS finds few or cheap vertices whose removal leaves no cycle: a minimum feedback
// vertex set. The weights of edges do not matter. The problem is NP-hard, so the
// result says how far from the least cost it can be.
//
// If vertices that must stay form a cycle, the error is an [*InfeasibleError]. When
// the context ends, the search returns its best result so far and no error.
func FVS(ctx context.Context, g *Graph, opt FVSOptions) (*FVSResult, error) {
	r, err := begin(result.FVS, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	effort, err := r.chooseEffort(opt.Effort, opt.Time, opt.Seed)
	if err = cmp.Or(err, g.checkLoops()); err != nil {
		return nil, err
	}
	costs, err := r.vertexCosts(opt.Costs, opt.Keep)
	if err != nil {
		return nil, err
	}
	a, err := r.assemble(g.to, g.from, nil)
	if err != nil {
		return nil, err
	}
	found, err := mas.Vertices(ctx, a, costs, mas.Options{
		Effort: effort, Time: r.timeLeft(opt.Time), Seed: opt.Seed, Threads: opt.Threads, Kernel: opt.Kernel, Progress: opt.Progress, Proof: opt.Proof,
	})
	if err != nil {
		return nil, err
	}
	stats := r.finish(0)
	if !found.Feasible {
		return nil, &InfeasibleError{Core: found.Core, KeptCycle: g.Names(found.Core), run: r}
	}
	return &FVSResult{
		Stats: stats, Removed: found.Removed, Order: found.Order, RemovedWeight: found.Cut, LowerBound: found.LowerBound,
		Optimal: found.Optimal, Interrupted: found.Interrupted, proof: found.Proof, run: r,
	}, nil
}

// vertexCosts resolves the names, and records them for the document. A vertex that must stay costs +Inf.
func (r *run) vertexCosts(named map[string]float64, keep []string) ([]float64, error) {
	const unknown = "names no vertex of the graph"
	costs, total := slices.Repeat([]float64{1}, r.graph().Vertices()), 0.0
	for _, name := range slices.Sorted(maps.Keys(named)) {
		v, ok := r.graph().Vertex(name)
		cost := named[name]
		switch total += cost; {
		case !ok:
			return nil, &VertexError{name, false, unknown}
		case !isAmount(cost):
			return nil, &VertexError{name, false, fmt.Sprintf("is %v; it must be finite and not negative", cost)}
		case !isAmount(total):
			return nil, &VertexError{name, false, fmt.Sprintf("takes the total above %.2g, the largest number; scale the costs down", math.MaxFloat64)}
		}
		costs[v], r.options.Costs = cost, append(r.options.Costs, result.Cost{Vertex: name, Amount: cost})
	}
	for _, name := range keep {
		v, ok := r.graph().Vertex(name)
		if !ok {
			return nil, &VertexError{name, true, unknown}
		}
		if isAmount(costs[v]) {
			costs[v], r.options.Keep = math.Inf(1), append(r.options.Keep, name)
		}
	}
	return costs, nil
}

// Edges returns the edges that go with the removed vertices, in rising order.
func (r *FVSResult) Edges() (edges []int32) {
	g := r.run.graph()
	removed := make([]bool, g.Vertices())
	for _, v := range r.Removed {
		removed[v] = true
	}
	for k, from := range g.from {
		if removed[from] || removed[g.to[k]] {
			edges = append(edges, int32(k))
		}
	}
	return edges
}

// Acyclic returns the graph without the edges of the removed vertices. Vertices keep their numbers.
func (r *FVSResult) Acyclic() *Graph { return (&Ordering{Cut: r.Edges(), run: r.run}).Acyclic() }

// Cycles returns, for each of the given vertices of Removed, a short cycle that starts with it. If it
// can, the cycle avoids the other removed vertices, and so shows why that one cannot stay.
func (r *FVSResult) Cycles(ctx context.Context, vertices []int32) ([][]int32, error) {
	g := r.run.graph()
	a, err := r.run.assemble(g.to, g.from, nil)
	if err != nil {
		return nil, err
	}
	return mas.VertexCycles(ctx, a, r.Removed, vertices)
}

// Document returns the result in the form that is saved and verified.
func (r *FVSResult) Document() *result.Document {
	d, g := r.run.document(), r.run.graph()
	d.Removed, d.Order, d.RemovedWeight = g.Names(r.Removed), g.Names(r.Order), r.RemovedWeight
	d.LowerBound, d.Optimal, d.Interrupted, d.Proof = r.LowerBound, r.Optimal, r.Interrupted, r.proof
	return d
}
