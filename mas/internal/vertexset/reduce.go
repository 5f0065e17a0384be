package vertexset

import (
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Reduction is what remains of a graph. A solution of the Kernel lifts to one
// of the graph that costs as much more as Taken does, and is a cheapest one if it was.
type Reduction struct {
	Kernel *Graph
	// Names gives each vertex of the Kernel its number in the graph.
	Names []int32
	Taken []int32
	// Costs are those of the graph.
	Costs []float64
	folds []fold
}

// fold is a choice that waits for the rest of a solution: taken goes, unless one of the clique stays, and then other does.
type fold struct {
	taken, other int32
	clique       []int32
}

// Lift marks the vertices to remove from the graph, given those that stay in the Kernel.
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

// Log is told each step of a reduction, with the vertices as the first graph numbers them.
type Log interface {
	// Take removes v, which has a loop if v is twin, and is otherwise no worse to remove than twin.
	Take(v, twin int32)
	// Bypass lets v stay, and joins its sources to its targets.
	Bypass(v int32)
	// Fold removes one of two neighbours, of which the second has a clique for its other neighbours. It joins that to those of the first.
	Fold(taken, other int32)
	// Forget deletes a vertex that is on no cycle.
	Forget(v int32)
	// Drop deletes an edge whose cycles all contain smaller ones.
	Drop(from, to int32)
}

// Silent is a [Log] that keeps nothing.
type Silent struct{}

// Take does nothing.
func (Silent) Take(_, _ int32) {}

// Bypass does nothing.
func (Silent) Bypass(int32) {}

// Fold does nothing.
func (Silent) Fold(_, _ int32) {}

// Forget does nothing.
func (Silent) Forget(int32) {}

// Drop does nothing.
func (Silent) Drop(_, _ int32) {}

// passWork is the work of one pass, for each vertex and edge.
const passWork = 80

// Reduce shrinks g in passes, until they change nothing or the meter runs out. The Kernel has no loops.
func Reduce(g *Graph, log Log, m *meter.Meter) *Reduction {
	r := &Reduction{Kernel: g, Names: digraph.Identity(g.N()), Costs: g.Costs}
	for !m.Done() {
		if !r.pass(log, m, (*pass).settleVertices) && !r.pass(log, m, (*pass).dropEdges) && !r.pass(log, m, (*pass).foldFunnels) {
			return r
		}
	}
	r.pass(log, m, (*pass).takeLoops)
	return r
}

// pass applies rules to a graph that stays as it is until the pass ends.
type pass struct {
	*Graph
	log   Log
	names []int32
	meter *meter.Meter

	fates   []fate
	dropped []bool // by index in Out
	added   Edges  // both ways
	folds   []fold
	changed bool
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

// pass applies some rules and reports whether they changed the kernel.
func (r *Reduction) pass(log Log, m *meter.Meter, rules func(*pass)) bool {
	g := r.Kernel
	p := &pass{Graph: g, log: log, names: r.Names, meter: m, fates: make([]fate, g.N()), dropped: make([]bool, g.M())}
	rules(p)
	m.Spend(passWork * (g.N() + g.M()))
	if !p.changed {
		return false
	}
	r.folds = append(r.folds, p.folds...)
	var names []int32
	var costs []float64
	numbers := make([]int32, g.N())
	for v, name := range r.Names {
		if p.fates[v] == taken {
			r.Taken = append(r.Taken, name)
		} else if !p.gone(int32(v)) {
			numbers[v], names, costs = int32(len(names)), append(names, name), append(costs, g.Costs[v])
		}
	}
	r.Kernel, r.Names = NewGraph(p.remainingEdges(numbers), costs), names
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

func (p *pass) take(v, twin int32) {
	p.fates[v], p.changed = taken, true
	p.log.Take(p.names[v], p.names[twin])
}

func (p *pass) bypass(v int32) {
	for _, u := range slices.Concat(p.sources(v), p.targets(v)) {
		p.fates[u] = max(p.fates[u], altered)
	}
	p.fates[v], p.changed = bypassed, true
	p.log.Bypass(p.names[v])
}

// fold takes u or v, whose other neighbours are given.
func (p *pass) fold(u, v int32, beyond, clique []int32) {
	f := fold{taken: p.names[u], other: p.names[v]}
	for _, k := range clique {
		f.clique, p.fates[k] = append(f.clique, p.names[k]), altered
		for _, w := range beyond {
			p.added.Add(k, w)
			p.fates[w] = altered
		}
	}
	p.fates[u], p.fates[v], p.folds, p.changed = taken, forgotten, append(p.folds, f), true
	p.log.Fold(f.taken, f.other)
}

func (p *pass) forget(v int32) {
	p.fates[v], p.changed = forgotten, true
	p.log.Forget(p.names[v])
}

// drop deletes the k-th edge out of v.
func (p *pass) drop(v int32, k int) {
	p.dropped[int(p.Out.Start[v])+k], p.changed = true, true
	p.log.Drop(p.names[v], p.names[p.targets(v)[k]])
}
