package proof

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
)

// component is the graph on some of the input's vertices, as the steps have changed it.
type component struct {
	members  []int32 // as the input numbers them
	vertices []vertex
	// live lists, in rising order, the vertices that the last contraction left, and size counts them and their edges.
	live   []int32
	size   int
	groups int32
	// budgets is nil, or has one for each vertex. None applies once the edges are no longer those of the input.
	budgets []*budget
	// places holds the number of each vertex in the part that is being taken, plus 1.
	places []int32
	// nodes is nil until the first contraction.
	nodes []node
	// laterSources is scratch space for cancel.
	laterSources []uint64
}

// budget is the size that one vertex may lose besides its loops, and the size of its edges from each source.
type budget struct {
	allowance float64
	sources   []source
}

type source struct {
	from int32
	size float64
}

type vertex struct {
	// arcs are sorted by source. None is a loop or parallel to another.
	arcs  []arc
	gone  bool
	group int32 // 0 for none
}

// node is a vertex during a contraction. Merged vertices form a tree whose root holds their totals.
type node struct {
	parent  int32
	in, out total
}

// arc is an edge into some vertex.
type arc struct {
	from int32
	// variable is that of the arc in its part, plus 1, once it has one.
	variable int32
	weight   int64
}

// search returns the place of the first arc whose source is from or later.
func search(arcs []arc, from int32) int {
	low, high := 0, len(arcs)
	for low < high {
		if middle := (low + high) / 2; arcs[middle].from < from {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// find returns the arc from a source, or nil.
func find(arcs []arc, from int32) *arc {
	if k := search(arcs, from); k < len(arcs) && arcs[k].from == from {
		return &arcs[k]
	}
	return nil
}

// weightFrom returns the weight of the arc from a source, or 0.
func weightFrom(arcs []arc, from int32) int64 {
	if a := find(arcs, from); a != nil {
		return a.weight
	}
	return 0
}

// merged sorts arcs and adds up those that are parallel.
func merged(arcs []arc) []arc {
	sortBySource(arcs)
	distinct := arcs[:0]
	for _, a := range arcs {
		if last := len(distinct) - 1; last >= 0 && distinct[last].from == a.from {
			distinct[last].weight = add(distinct[last].weight, a.weight)
		} else {
			distinct = append(distinct, a)
		}
	}
	return distinct
}

// sortBySource sorts the short lists that most vertices have by insertion, which spares a call for each comparison.
func sortBySource(arcs []arc) {
	const short = 32
	if len(arcs) > short {
		slices.SortFunc(arcs, func(a, b arc) int { return cmp.Compare(a.from, b.from) })
		return
	}
	for k, a := range arcs {
		for ; k > 0 && arcs[k-1].from > a.from; k-- {
			arcs[k] = arcs[k-1]
		}
		arcs[k] = a
	}
}

// takeComponent starts on the graph of the listed vertices. Components share no edge, so their bounds add up.
func (c *checker) takeComponent(numbers []int64) error {
	for _, v := range c.component.members {
		c.local[v] = -1
	}
	n := len(numbers)
	g := &component{members: make([]int32, n), vertices: pages.Make[vertex](n), live: make([]int32, n), places: make([]int32, n)}
	for k, number := range numbers {
		if number < 0 || number >= int64(len(c.local)) || c.local[c.input.Order[number]] != 0 {
			return fmt.Errorf("vertex %d is not in the input, or is in a component already", number)
		}
		v := c.input.Order[number]
		g.members[k], g.live[k], c.local[v] = v, int32(k), int32(k+1)
	}
	c.component = g
	// The input is read fastest in its own order.
	for _, v := range slices.Sorted(slices.Values(g.members)) {
		c.takeArcs(v)
	}
	return nil
}

// takeArcs gives the component the edges that lead to a vertex of the input from its other members.
func (c *checker) takeArcs(v int32) {
	g, own := c.component, c.local[v]-1
	c.edges, c.arcs = c.input.Into(c.edges[:0], v), c.arcs[:0]
	for _, e := range c.edges {
		a := arc{from: c.local[e.From] - 1, weight: c.scale.units(e.Weight)}
		if e.Pinned {
			a.weight = heaviest
		}
		if a.from >= 0 && a.from != own {
			c.arcs = append(c.arcs, a)
		}
	}
	arcs := c.stored(merged(c.arcs))
	g.vertices[own].arcs = arcs
	g.size += 1 + len(arcs)

	if allowance := c.scale.allowance(c.input.Budget(v)); !math.IsInf(allowance, 1) {
		c.takeBudget(own, allowance)
	}
}

// takeBudget records the budget of the vertex that takeArcs has just read, and pins the arcs that exceed it.
func (c *checker) takeBudget(own int32, allowance float64) {
	g, arcs := c.component, c.component.vertices[own].arcs
	b, loops := &budget{sources: make([]source, len(arcs))}, 0.0
	for _, e := range c.edges {
		from := c.local[e.From] - 1
		if from == own {
			loops += c.scale.size(e.Weight)
		} else if from >= 0 {
			at := &b.sources[search(arcs, from)]
			*at = source{from, at.size + c.scale.size(e.Weight)}
		}
	}
	b.allowance = max(0, allowance-loops)
	for k, s := range b.sources {
		if s.size > b.allowance {
			arcs[k].weight = heaviest
		}
	}
	if g.budgets == nil {
		g.budgets = make([]*budget, len(g.vertices))
	}
	g.budgets[own] = b
}

// stored returns a copy of arcs, in an array that many vertices share.
func (c *checker) stored(arcs []arc) []arc {
	const mostShared = 1 << 20
	if len(c.spare) < len(arcs) {
		c.spare = pages.Make[arc](max(len(arcs), min(c.input.Edges, mostShared)))
	}
	n := copy(c.spare, arcs)
	arcs, c.spare = c.spare[:n:n], c.spare[n:]
	return arcs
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
	g.budgets = nil
	// Few edges have an opposite. One word for each vertex, with a bit for each later source, rules out most without a search.
	if g.laterSources == nil {
		g.laterSources = pages.Make[uint64](len(g.vertices))
	}
	for _, v := range g.live {
		arcs, bit, later := g.vertices[v].arcs, uint64(1)<<(v%64), uint64(0)
		for k, a := range arcs {
			if a.from > v {
				later |= 1 << (a.from % 64)
			} else if g.laterSources[a.from]&bit != 0 {
				c.cancelPair(&arcs[k], find(g.vertices[a.from].arcs, v))
			}
		}
		g.laterSources[v] = later
	}
	return nil
}

func (c *checker) cancelPair(a, opposite *arc) {
	if opposite != nil {
		common := min(a.weight, opposite.weight)
		a.weight -= common
		opposite.weight -= common
		c.gain(common)
	}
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
