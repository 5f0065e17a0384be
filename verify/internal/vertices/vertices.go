// Package vertices checks the proof of a lower bound on a set of vertices. docs/verify.md gives the rules.
//
// It follows the steps that shrink the graph, splits what is left, and leaves the bound on that to package proof.
package vertices

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify/internal/proof"
)

// Input is a graph with the cost of removing each vertex, which is +Inf for one that must stay.
type Input struct {
	Costs []float64
	Edges iter.Seq2[int32, int32]
}

const (
	// mostGrowth is how many more edges a bypass may add than it deletes, which bounds the memory.
	mostGrowth = 16
	// The edges looked for may number workBase, and workEach more for each vertex and edge.
	workBase, workEach = 1 << 28, 1 << 11
)

type vertex struct {
	sources, targets set
	cost             float64
	gone, taken      bool
}

// graph is the input as the steps have changed it. Its cheapest solution, with the taken vertices, costs no more than the input's.
type graph struct {
	vertices []vertex
	workLeft int64
}

func newGraph(input Input) *graph {
	n, edges := len(input.Costs), 0
	in, out := make([]int32, n), make([]int32, n)
	for from, to := range input.Edges {
		out[from]++
		in[to]++
		edges++
	}
	g := &graph{vertices: pages.Make[vertex](n), workLeft: workBase + workEach*int64(n+edges)}
	room := pages.Make[int32](2 * edges)
	emptySet := func(size int32) set {
		s := set{members: room[:0:size]}
		room = room[size:]
		return s
	}
	for v, cost := range input.Costs {
		g.vertices[v] = vertex{sources: emptySet(in[v]), targets: emptySet(out[v]), cost: cost}
	}
	for from, to := range input.Edges {
		g.join(from, to)
	}
	return g
}

// Check returns the bound that a proof establishes. Its error says which step breaks a rule, or is that of the context.
func Check(ctx context.Context, input Input, p *result.Proof) (proof.Bound, error) {
	g := newGraph(input)
	for k, step := range p.Steps {
		if step.Rule == "split" {
			halves, err := g.split(step.Numbers)
			if err != nil {
				return proof.Bound{}, fmt.Errorf("step %d, %q: %w", k+1, step.Rule, err)
			}
			bound, err := proof.Check(ctx, halves, &result.Proof{Unit: p.Unit, Steps: p.Steps[k+1:], PackedBytes: p.PackedBytes})
			if err != nil {
				return bound, fmt.Errorf("after the split: %w", err)
			}
			return bound, nil
		}
		if err := g.apply(ctx, step); err != nil {
			return proof.Bound{}, fmt.Errorf("step %d, %.20q: %w", k+1, step.Rule, err)
		}
	}
	return proof.Bound{}, errors.New(`it has no step "split"`)
}

func (g *graph) apply(ctx context.Context, step result.Step) error {
	width := map[string]int{"take": 2, "fold": 2, "drop": 2, "bypass": 1, "forget": 1}[step.Rule]
	if width == 0 {
		return errors.New("there is no such rule before the split")
	}
	if len(step.Numbers)%width != 0 {
		return errors.New("the rule takes pairs of vertices")
	}
	for numbers := range slices.Chunk(step.Numbers, width) {
		for _, v := range numbers {
			if v < 0 || v >= int64(len(g.vertices)) || g.vertices[v].gone {
				return fmt.Errorf("the graph has no vertex %d, or has it no longer", v)
			}
		}
		if err := cmp.Or(ctx.Err(), g.change(step.Rule, int32(numbers[0]), int32(numbers[width-1]))); err != nil {
			return err
		}
	}
	return nil
}

// change applies a rule once. Deleting an edge or a vertex needs no reason, since it can only lower the bound.
func (g *graph) change(rule string, v, u int32) error {
	switch rule {
	case "take":
		return g.take(v, u)
	case "fold":
		return g.fold(v, u)
	case "bypass":
		return g.bypass(v)
	case "drop":
		g.vertices[v].targets.remove(u)
		g.vertices[u].sources.remove(v)
	default:
		g.delete(v)
	}
	return nil
}

func (g *graph) join(from, to int32) {
	if g.vertices[to].sources.add(from) {
		g.vertices[from].targets.addNew(to)
	}
}

func (g *graph) delete(v int32) {
	at := &g.vertices[v]
	for _, u := range at.sources.members {
		g.vertices[u].targets.remove(v)
	}
	for _, u := range at.targets.members {
		g.vertices[u].sources.remove(v)
	}
	at.sources, at.targets, at.gone = set{}, set{}, true
}

var errTooMuchWork = errors.New("the proof asks for more work than its size allows")

// take removes v at its cost. Either it has a loop, or a solution that keeps it must remove the twin, and can swap the two.
func (g *graph) take(v, twin int32) error {
	at, other := &g.vertices[v], &g.vertices[twin]
	if g.workLeft -= int64(len(other.sources.members) + len(other.targets.members)); g.workLeft < 0 {
		return errTooMuchWork
	}
	// within reports whether a side of the twin, apart from v, lies in both sets.
	within := func(side, a, b *set) bool {
		for _, u := range side.members {
			if u != v && (!a.has(u) || !b.has(u)) {
				return false
			}
		}
		return true
	}
	switch {
	case math.IsInf(at.cost, 1):
		return fmt.Errorf("vertex %d must stay", v)
	case at.targets.has(v):
	case !at.targets.has(twin) || !at.sources.has(twin) || other.targets.has(twin) || at.cost > other.cost:
		return fmt.Errorf("vertex %d has no loop, and vertex %d is not a two-way neighbour without one that costs as much", v, twin)
	case within(&other.sources, &at.sources, &at.targets), within(&other.targets, &at.sources, &at.targets):
	case within(&other.sources, &at.sources, &at.sources) && within(&other.targets, &at.targets, &at.targets):
	default:
		return fmt.Errorf("vertex %d cannot stay in place of vertex %d", twin, v)
	}
	g.delete(v)
	at.taken = true
	return nil
}

// bypass lets v stay, and joins its sources to its targets.
func (g *graph) bypass(v int32) error {
	at := &g.vertices[v]
	in, out := int64(len(at.sources.members)), int64(len(at.targets.members))
	switch {
	case at.targets.has(v):
		return fmt.Errorf("vertex %d has a loop", v)
	case in*out > in+out+mostGrowth:
		return fmt.Errorf("a bypass of vertex %d would add too many edges", v)
	case !math.IsInf(at.cost, 1) && min(in, out) > 0 && !g.canStandIn(at.sources, at.cost) && !g.canStandIn(at.targets, at.cost):
		if g.workLeft < 0 {
			return errTooMuchWork
		}
		return fmt.Errorf("no side of vertex %d is a two-way clique of vertices that cost no more", v)
	}
	if g.workLeft -= in + out; g.workLeft < 0 {
		return errTooMuchWork
	}
	for _, from := range at.sources.members {
		for _, to := range at.targets.members {
			g.join(from, to)
		}
	}
	g.delete(v)
	return nil
}

// fold removes u and v at the cost of one. Some cheapest solution keeps just one of them, and so none of that one's neighbours.
func (g *graph) fold(u, v int32) error {
	first, second := &g.vertices[u], &g.vertices[v]
	far, near := int64(len(first.targets.members)), int64(len(second.targets.members))
	if g.workLeft -= 2 * (far + near); g.workLeft < 0 {
		return errTooMuchWork
	}
	switch {
	case !first.targets.has(v) || first.targets.has(u) || second.targets.has(v) || !first.sources.equals(&first.targets) || !second.sources.equals(&second.targets):
		return fmt.Errorf("vertices %d and %d are not neighbours with only two-way edges and no loops", u, v)
	case first.cost != second.cost || math.IsInf(first.cost, 1):
		return fmt.Errorf("vertices %d and %d do not have one finite cost", u, v)
	case (near-1)*(far-1) > near+far+mostGrowth:
		return fmt.Errorf("a fold of vertices %d and %d would add too many edges", u, v)
	}
	beyond := first.targets
	g.delete(u)
	if !g.canStandIn(second.targets, second.cost) {
		return fmt.Errorf("the other neighbours of vertex %d are not a two-way clique of vertices that cost no more", v)
	}
	for _, k := range second.targets.members {
		for _, w := range beyond.members {
			if w != v {
				g.join(k, w)
				g.join(w, k)
			}
		}
	}
	g.delete(v)
	first.taken = true
	return nil
}

// canStandIn reports whether a solution keeps one of some vertices at most, and can remove that for the given cost.
func (g *graph) canStandIn(side set, cost float64) bool {
	// In rising order, so that the work counted does not depend on how the set came about.
	members := slices.Sorted(slices.Values(side.members))
	for k, u := range members {
		at := &g.vertices[u]
		for _, w := range members[:k] {
			if g.workLeft--; g.workLeft < 0 || !at.targets.has(w) || !at.sources.has(w) {
				return false
			}
		}
		if at.cost > cost {
			return false
		}
	}
	return true
}

// split returns the graph on the listed halves. Half 2v has the edges into v, and half 2v+1 those out of it, all pinned.
// An edge of v's cost joins the two. A taken vertex has a loop of its cost at half 2v.
func (g *graph) split(halves []int64) (proof.Input, error) {
	places, edges := make([]int32, 2*len(g.vertices)), 0 // counted from 1
	for k, half := range halves {
		if half < 0 || half >= int64(len(places)) || places[half] != 0 {
			return proof.Input{}, fmt.Errorf("half %d is not in the graph, or is listed twice", half)
		}
		places[half], edges = int32(k+1), edges+1+len(g.vertices[half/2].sources.members)*int(1-half%2)
	}
	into := func(edges []proof.Edge, k int32) []proof.Edge {
		half := halves[k]
		at := &g.vertices[half/2]
		add := func(from int64, weight float64) {
			switch {
			case places[from] == 0:
			case math.IsInf(weight, 1):
				edges = append(edges, proof.Edge{From: places[from] - 1, Pinned: true})
			default:
				edges = append(edges, proof.Edge{From: places[from] - 1, Weight: weight})
			}
		}
		if (half%2 == 1 && !at.gone) || (half%2 == 0 && at.taken) {
			add(half&^1, at.cost)
			return edges
		}
		for _, u := range at.sources.members {
			add(2*int64(u)+1, math.Inf(1))
		}
		return edges
	}
	order := make([]int32, len(halves))
	for k := range order {
		order[k] = int32(k)
	}
	return proof.Input{Edges: edges, Order: order, Into: into, Budget: func(int32) float64 { return math.Inf(1) }}, nil
}
