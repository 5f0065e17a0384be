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
	// Allow lists edges to overlook, each with all that are parallel to it.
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
	found := make(map[Pin]bool, len(allow))
	for _, edge := range allow {
		found[edge] = false
	}
	for k := range g.from {
		edge := Pin{From: g.names[g.from[k]], To: g.names[g.to[k]]}
		if _, allowed := found[edge]; allowed {
			found[edge], r.Allowed = true, append(r.Allowed, int32(k))
		} else {
			from, to = append(from, g.from[k]), append(to, g.to[k])
		}
	}
	for i, edge := range allow {
		if !found[edge] {
			r.Unused = append(r.Unused, i)
		}
	}
	return from, to
}
