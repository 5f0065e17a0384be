package proof

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
)

// contract drops all that is not inside a group, and merges the ends of each listed edge in turn.
func (c *checker) contract(numbers []int64) error {
	g := c.component
	if len(numbers)%2 != 0 {
		return errors.New("an edge lacks its target")
	}
	if err := c.spend(passWork * g.size); err != nil {
		return err
	}
	g.budgets = nil
	g.keepGroups()
	for pair := range slices.Chunk(numbers, 2) {
		penalty, err := g.merge(pair[0], pair[1])
		if err != nil {
			return err
		}
		c.penalty = add(c.penalty, penalty)
	}
	c.gain(g.rebuild())
	return nil
}

// keepGroups drops all that is not inside a group, and totals the edges at each vertex.
func (g *component) keepGroups() {
	if g.nodes == nil {
		g.nodes = pages.Make[node](len(g.vertices))
	}
	for _, v := range g.live {
		g.nodes[v] = node{parent: v}
		if at := &g.vertices[v]; at.group == 0 {
			at.gone, at.arcs = true, nil
		}
	}
	g.live = slices.DeleteFunc(g.live, func(v int32) bool { return g.vertices[v].gone })
	for _, v := range g.live {
		at := &g.vertices[v]
		at.arcs = slices.DeleteFunc(at.arcs, func(a arc) bool { return g.vertices[a.from].gone || g.vertices[a.from].group != at.group })
		for _, a := range at.arcs {
			source, target := &g.nodes[a.from], &g.nodes[v]
			target.in, source.out = target.in.plus(totalOf(a.weight)), source.out.plus(totalOf(a.weight))
		}
	}
}

func (g *component) root(v int32) int32 {
	for g.nodes[v].parent != v {
		g.nodes[v].parent = g.nodes[g.nodes[v].parent].parent
		v = g.nodes[v].parent
	}
	return v
}

// merge contracts an edge, and returns the most by which that can raise the least cut.
//
// A cut that has the edge can have all edges into its tail instead, or all out of its head. If it then also
// has the other edges into the head, or the others out of the tail, it leaves the merged graph no cycle.
func (g *component) merge(from, to int64) (penalty int64, err error) {
	if _, err := g.vertex(from); err != nil {
		return 0, err
	}
	target, err := g.vertex(to)
	if err != nil {
		return 0, err
	}
	root := g.root(int32(from))
	tail, head := &g.nodes[root], &g.nodes[g.root(int32(to))]
	if tail == head {
		return 0, fmt.Errorf("vertices %d and %d are merged already", from, to)
	}
	edge := cmp.Or(find(target.arcs, int32(from)), &arc{})
	otherIn, otherOut := head.in.minus(totalOf(edge.weight)), tail.out.minus(totalOf(edge.weight))
	penalty = min(otherIn.value(), otherOut.value())
	if edge.weight < ceiling {
		// A total that was held to heaviest still makes a penalty of ceiling, which leaves no bound.
		penalty = add(penalty, max(0, min(tail.in.value(), head.out.value())-edge.weight))
	}
	tail.in, tail.out = tail.in.plus(otherIn), otherOut.plus(head.out)
	head.parent, edge.weight = root, 0
	return penalty, nil
}

// rebuild moves all edges to the roots of their ends, and returns the weight of those that become loops.
func (g *component) rebuild() (loops int64) {
	for _, v := range g.live {
		at, root := &g.vertices[v], g.root(v)
		arcs := at.arcs[:0]
		for _, a := range at.arcs {
			if a.from = g.root(a.from); a.from == root {
				loops = add(loops, a.weight)
			} else if a.weight > 0 {
				arcs = append(arcs, a)
			}
		}
		at.arcs, at.group = arcs, 0
	}
	for _, v := range g.live {
		if at, root := &g.vertices[v], g.root(v); root != v {
			g.vertices[root].arcs = append(g.vertices[root].arcs, at.arcs...)
			at.gone, at.arcs = true, nil
		}
	}
	g.live = slices.DeleteFunc(g.live, func(v int32) bool { return g.vertices[v].gone })
	g.size, g.groups = 0, 0
	for _, v := range g.live {
		at := &g.vertices[v]
		if at.arcs = merged(at.arcs); cap(at.arcs) > 2*len(at.arcs) {
			at.arcs = slices.Clone(at.arcs)
		}
		g.size += 1 + len(at.arcs)
	}
	return loops
}
