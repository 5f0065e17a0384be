package decycle

import (
	"cmp"
	"context"
	"slices"

	"github.com/decycle-go/decycle/internal/girth"
	"github.com/decycle-go/decycle/scc"
)

// CheckOptions are the options of [Check]. The zero value overlooks nothing.
type CheckOptions struct {
	Engine
	// Allow lists edges to overlook, each with all that are parallel to it. For a graph
	// that [Graph.Select] made, it names them as its [Graph.Source] does.
	Allow []Pin
	// SkipCycles leaves out each [Tangle.Cycle], and so takes linear time.
	SkipCycles bool
}

// CheckResult is the answer of [Check].
type CheckResult struct {
	Stats
	// Tangles is empty exactly when the graph has no cycle. The largest come first.
	Tangles []Tangle
	// Allowed lists the edges that were overlooked, in rising order.
	Allowed []int32
	// Unused lists the positions in Allow of the edges that the graph does not have.
	Unused []int
	// Needless lists the positions of those that it has, but that lie on no cycle.
	Needless []int
}

// Tangle is a strongly connected component that holds a cycle.
type Tangle struct {
	// Vertices are in rising order.
	Vertices []int32
	// Cycle has the fewest edges of any in the tangle. Each vertex has an edge to the next,
	// and the last to the first. A loop is one vertex.
	Cycle []int32
}

// Check finds the parts of a graph that hold a cycle. Weights do not matter.
// A shortest cycle usually costs a few passes over its tangle, and at worst one for each vertex.
func Check(ctx context.Context, g *Graph, opt CheckOptions) (*CheckResult, error) {
	run, err := begin("check", opt.Engine, g)
	if err != nil {
		return nil, err
	}
	r := new(CheckResult)
	from, to := r.overlook(g, opt.Allow)
	if err := r.findStale(run, opt.Allow); err != nil {
		return nil, err
	}
	in, err := run.assemble(to, from, nil)
	if err != nil {
		return nil, err
	}
	components := scc.Find(in.Rows())
	for c := range int32(components.Count()) {
		if components.Cyclic(in.Rows(), c) {
			r.Tangles = append(r.Tangles, Tangle{Vertices: slices.Sorted(slices.Values(components.Members(c)))})
		}
	}
	slices.SortFunc(r.Tangles, func(a, b Tangle) int {
		return cmp.Or(len(b.Vertices)-len(a.Vertices), int(a.Vertices[0]-b.Vertices[0]))
	})
	if len(r.Tangles) > 0 && !opt.SkipCycles {
		finder := girth.NewFinder(in.Rows(), in.Transpose().Rows())
		for i, t := range r.Tangles {
			if r.Tangles[i].Cycle, err = finder.Shortest(ctx, t.Vertices); err != nil {
				return nil, err
			}
		}
	}
	r.Stats = run.finish(0)
	return r, nil
}

// overlook returns the edges that are not allowed for.
func (r *CheckResult) overlook(g *Graph, allow []Pin) (from, to []int32) {
	if len(allow) == 0 {
		return g.from, g.to
	}
	allowed := make(map[Pin]bool, len(allow))
	for _, edge := range allow {
		allowed[edge] = true
	}
	for k := range g.from {
		if allowed[g.sourceEnds(k)] {
			r.Allowed = append(r.Allowed, int32(k))
		} else {
			from, to = append(from, g.from[k]), append(to, g.to[k])
		}
	}
	return from, to
}

// findStale lists the allowed edges that excuse no cycle. It looks at the whole graph, allowed edges included.
func (r *CheckResult) findStale(run *run, allow []Pin) error {
	if len(allow) == 0 {
		return nil
	}
	g := run.graph()
	whole, err := run.assemble(g.to, g.from, nil)
	if err != nil {
		return err
	}
	components := scc.Find(whole.Rows())
	onCycle := make(map[Pin]bool, len(allow))
	for _, k := range r.Allowed {
		onCycle[g.sourceEnds(int(k))] = components.Of(g.from[k]) == components.Of(g.to[k])
	}
	for i, edge := range allow {
		switch needed, present := onCycle[edge]; {
		case !present:
			r.Unused = append(r.Unused, i)
		case !needed:
			r.Needless = append(r.Needless, i)
		}
	}
	return nil
}
