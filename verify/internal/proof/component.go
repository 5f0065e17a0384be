package proof

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// component is the graph on some of the input's vertices, as the steps have changed it.
type component struct {
	members  []int32 // as the input numbers them
	vertices []vertex
	// live lists the vertices that the last contraction left, and size counts them and their edges.
	live   []int32
	size   int
	groups int32
	// changed says that the edges are no longer those of the input, so that budgets do not apply to them.
	changed bool
}

type vertex struct {
	// arcs are sorted by source. None is a loop or parallel to another.
	arcs []arc
	// allowance is the size that the vertex may lose besides its loops.
	allowance float64
	gone      bool
	group     int32 // 0 for none
	place     int32 // in the part that is being taken, plus 1

	// During a contraction, merged vertices form a tree whose root holds their totals.
	parent  int32
	in, out total
}

// arc is an edge into some vertex.
type arc struct {
	from int32
	// variable is that of the arc in its part, plus 1, once it has one.
	variable int32
	weight   int64
	size     float64
}

// find returns the arc from a source, or a new one of no weight.
func find(arcs []arc, from int32) *arc {
	low, high := 0, len(arcs)
	for low < high {
		if middle := (low + high) / 2; arcs[middle].from < from {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(arcs) && arcs[low].from == from {
		return &arcs[low]
	}
	return &arc{from: from}
}

// merged sorts arcs and adds up those that are parallel.
func merged(arcs []arc) []arc {
	slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.from, b.from) })
	distinct := arcs[:0]
	for _, a := range arcs {
		if last := len(distinct) - 1; last >= 0 && distinct[last].from == a.from {
			distinct[last].weight, distinct[last].size = add(distinct[last].weight, a.weight), distinct[last].size+a.size
		} else {
			distinct = append(distinct, a)
		}
	}
	return distinct
}

// takeComponent starts on the graph of the listed vertices. Components share no edge, so their bounds add up.
func (c *checker) takeComponent(numbers []int64) error {
	for _, v := range c.component.members {
		c.local[v] = -1
	}
	g := &component{members: make([]int32, len(numbers)), vertices: make([]vertex, len(numbers)), live: make([]int32, len(numbers))}
	for k, v := range numbers {
		if v < 0 || v >= int64(len(c.local)) || c.local[v] != 0 {
			return fmt.Errorf("vertex %d is not in the input, or is in a component already", v)
		}
		g.members[k], g.live[k], c.local[v] = int32(v), int32(k), int32(k+1)
	}
	var arcs []arc
	for k, v := range g.members {
		loops := 0.0
		arcs = arcs[:0]
		for e := range c.input.Into(v) {
			a := arc{from: c.local[e.From] - 1, weight: c.scale.units(e.Weight), size: c.scale.size(e.Weight)}
			if e.Pinned {
				a.weight = heaviest
			}
			if e.From == v {
				loops += a.size
			} else if a.from >= 0 {
				arcs = append(arcs, a)
			}
		}
		at := &g.vertices[k]
		at.arcs, at.allowance = slices.Clone(merged(arcs)), max(0, c.scale.allowance(c.input.Budget(v))-loops)
		for j, a := range at.arcs {
			if a.size > at.allowance {
				at.arcs[j].weight = heaviest
			}
		}
		g.size += 1 + len(at.arcs)
	}
	c.component = g
	return nil
}

func (g *component) vertex(v int64) (*vertex, error) {
	if v < 0 || v >= int64(len(g.vertices)) || g.vertices[v].gone {
		return nil, fmt.Errorf("the component has no vertex %d, or has it no longer", v)
	}
	return &g.vertices[v], nil
}

// passWork is the work of a pass over a component, for each vertex and edge.
const passWork = 8

// cancel takes the lesser weight off both of two opposite edges, since every order cuts one of them.
func (c *checker) cancel(numbers []int64) error {
	g := c.component
	if len(numbers) > 0 {
		return errHasNumbers
	}
	if err := c.spend(passWork * g.size); err != nil {
		return err
	}
	g.changed = true
	for _, v := range g.live {
		for k, a := range g.vertices[v].arcs {
			if a.from > v {
				break
			}
			back := find(g.vertices[a.from].arcs, v)
			common := min(a.weight, back.weight)
			g.vertices[v].arcs[k].weight -= common
			back.weight -= common
			c.gain(common)
		}
	}
	return nil
}

// group marks vertices whose edges to one another the next contraction keeps.
func (g *component) group(numbers []int64) error {
	if len(numbers) == 0 {
		return errors.New("the group is empty")
	}
	g.groups++
	for _, v := range numbers {
		at, err := g.vertex(v)
		if err != nil {
			return err
		}
		if at.group != 0 {
			return fmt.Errorf("vertex %d is in a group already", v)
		}
		at.group = g.groups
	}
	return nil
}
