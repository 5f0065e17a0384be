package vertexset

import (
	"context"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/result"
)

// Reduction is what remains of a graph. A solution of the Rest lifts to one
// of the graph that costs as much more as Taken does, and is a cheapest one if it was.
type Reduction struct {
	Rest *Graph
	// Names gives each vertex of the Rest its number in the graph.
	Names []int32
	Taken []int32
	// Costs are those of the graph.
	Costs []float64
	// Steps are the rules applied, if they were asked for, as docs/verify.md lists them. They use the graph's numbers.
	Steps   []result.Step
	explain bool
	folds   []fold
}

// fold is a choice that waits for the rest of a solution: taken goes, unless one of the clique stays, and then other does.
type fold struct {
	taken, other int32
	clique       []int32
}

// Lift marks the vertices to remove from the graph, given those that stay in the Rest.
func (r *Reduction) Lift(kept []int32) (removed []bool) {
	removed = make([]bool, len(r.Costs))
	for _, v := range slices.Concat(r.Taken, r.Names) {
		removed[v] = true
	}
	for _, v := range kept {
		removed[r.Names[v]] = false
	}
	for _, f := range slices.Backward(r.folds) {
		if slices.ContainsFunc(f.clique, func(v int32) bool { return !removed[v] }) {
			removed[f.taken], removed[f.other] = false, true
		}
	}
	return removed
}

// Cost returns what the solution costs that lifts from the given one. A fold chooses between equal costs, so it makes no difference.
func (r *Reduction) Cost(kept []int32) (cost float64) {
	for v, gone := range r.Lift(kept) {
		if gone {
			cost += r.Costs[v]
		}
	}
	return cost
}

// passWork is the work of one pass, for each vertex and edge.
const passWork = 80

// Reduce shrinks g in passes, until they change nothing or the meter runs out. The Rest has no loops.
func Reduce(g *Graph, explain bool, m *meter.Meter) *Reduction {
	r := &Reduction{Rest: g, Names: digraph.Identity(g.N()), Costs: g.Costs, explain: explain}
	for !m.Done() {
		if !r.pass(m, (*pass).settleVertices) && !r.pass(m, (*pass).dropEdges) && !r.pass(m, (*pass).foldFunnels) {
			break
		}
	}
	// Loops go whatever the budget, since the search needs that.
	r.pass(meter.New(context.Background(), meter.Unlimited), (*pass).takeLoops)
	return r
}

// pass applies rules to a graph that stays as it is until the pass ends.
type pass struct {
	*Graph
	of    *Reduction
	meter *meter.Meter

	fates   []fate
	dropped []bool // by index in Out
	added   Edges  // both ways
	changed bool
	// steps and folds go to the reduction when the pass ends.
	steps []result.Step
	folds []fold
}

type fate uint8

const (
	untouched fate = iota
	// altered marks the neighbours of a bypass or a fold, whose rows are out of date.
	altered
	taken
	bypassed
	forgotten
)

func (p *pass) gone(v int32) bool { return p.fates[v] > altered }

// pass applies some rules and reports whether they changed the Rest. If the meter halts meanwhile, they count for nothing.
func (r *Reduction) pass(m *meter.Meter, rules func(*pass)) bool {
	g := r.Rest
	p := &pass{Graph: g, of: r, meter: m, fates: make([]fate, g.N()), dropped: make([]bool, g.M())}
	if !m.Halted() {
		rules(p)
	}
	m.Spend(passWork * (g.N() + g.M()))
	if !p.changed || m.Halted() {
		return false
	}
	var names, removed []int32
	var costs []float64
	numbers := make([]int32, g.N())
	for v, name := range r.Names {
		if p.fates[v] == taken {
			removed = append(removed, name)
		} else if !p.gone(int32(v)) {
			numbers[v], names, costs = int32(len(names)), append(names, name), append(costs, g.Costs[v])
		}
	}
	edges := p.remainingEdges(numbers)
	m.Poll()
	if m.Halted() {
		return false
	}
	r.Rest, r.Names = NewGraph(g.threads, edges, costs), names
	r.Taken, r.Steps, r.folds = append(r.Taken, removed...), append(r.Steps, p.steps...), append(r.folds, p.folds...)
	return true
}

func (p *pass) remainingEdges(numbers []int32) Edges {
	edges := Edges{make([]int32, 0, p.M()), make([]int32, 0, p.M())}
	for k, v := range p.added.From {
		if u := p.added.To[k]; !p.gone(v) && !p.gone(u) {
			edges.Add(numbers[v], numbers[u])
			edges.Add(numbers[u], numbers[v])
		}
	}
	for v := range int32(p.N()) {
		if p.gone(v) {
			continue
		}
		for k, u := range p.targets(v) {
			switch {
			case p.fates[u] == bypassed:
				for _, beyond := range p.targets(u) {
					if !p.gone(beyond) {
						edges.Add(numbers[v], numbers[beyond])
					}
				}
			case !p.gone(u) && !p.dropped[int(p.Out.Start[v])+k]:
				edges.Add(numbers[v], numbers[u])
			}
		}
	}
	return edges
}

// note records that a rule was applied to some vertices.
func (p *pass) note(rule string, vertices ...int32) {
	r := p.of
	p.changed = true
	if !r.explain {
		return
	}
	if len(p.steps) == 0 || p.steps[len(p.steps)-1].Rule != rule {
		p.steps = append(p.steps, result.Step{Rule: rule})
	}
	last := &p.steps[len(p.steps)-1]
	for _, v := range vertices {
		last.Numbers = append(last.Numbers, int64(r.Names[v]))
	}
}

// take removes v, which has a loop if v is twin, and is otherwise no worse to remove than twin.
func (p *pass) take(v, twin int32) {
	p.fates[v] = taken
	p.note("take", v, twin)
}

// bypass lets v stay, and joins its sources to its targets.
func (p *pass) bypass(v int32) {
	for _, u := range slices.Concat(p.sources(v), p.targets(v)) {
		p.fates[u] = max(p.fates[u], altered)
	}
	p.fates[v] = bypassed
	p.note("bypass", v)
}

// fold takes u or v, whose other neighbours are given.
func (p *pass) fold(u, v int32, beyond, clique []int32) {
	f := fold{taken: p.of.Names[u], other: p.of.Names[v]}
	for _, k := range clique {
		f.clique, p.fates[k] = append(f.clique, p.of.Names[k]), altered
		for _, w := range beyond {
			p.added.Add(k, w)
			p.fates[w] = altered
		}
	}
	p.fates[u], p.fates[v] = taken, forgotten
	p.folds = append(p.folds, f)
	p.note("fold", u, v)
}

// forget deletes a vertex that is on no cycle.
func (p *pass) forget(v int32) {
	p.fates[v] = forgotten
	p.note("forget", v)
}

// drop deletes the k-th edge out of v.
func (p *pass) drop(v int32, k int) {
	p.dropped[int(p.Out.Start[v])+k] = true
	p.note("drop", v, p.targets(v)[k])
}
