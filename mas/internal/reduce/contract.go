package reduce

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/scc"
)

// layer is one pass. Each vertex of the smaller graph stands for a chain of
// vertices that some best order keeps together. Vertices on no cycle drop out.
type layer struct {
	partition *scc.Partition
	first     []int32 // the start of each chain
	next      []int32 // the following vertex in the chain, or -1
	// joins lists the source and the target of each edge that was contracted, in turn.
	joins []int32
}

func (l *layer) merges() int { return len(l.joins) / 2 }

// side sums up the edges on one side of a chain.
type side struct {
	degree int32
	// near, far and bits are XORs of the edges' ends and weights, so they name the edge when there is just one.
	near, far int32
	bits      uint64
	// weight is at least the total. Nothing is subtracted from it, which would lose small weights.
	weight float64
}

const (
	in  = 0
	out = 1
)

// chain is a set in a union-find forest. Its tips are its first vertex (in) and its last (out).
type chain struct {
	sides  [2]side
	tips   [2]int32
	parent int32
}

type contraction struct {
	*layer
	chains []chain
}

// contract merges chains while this rule applies, or its mirror image: if the only
// edge into v, from u, weighs at least as much as all edges out of v or all edges
// into u, then some best order keeps it, and so some best order has v right after u.
func contract(g *digraph.Graph, partition *scc.Partition) *layer {
	n := g.N()
	c := contraction{&layer{partition: partition, next: pages.Make[int32](n), joins: pages.Make[int32](2 * n)[:0]}, pages.Make[chain](n)}
	for v := range int32(n) {
		c.next[v] = -1
		c.chains[v] = chain{[2]side{sum(&g.In, v, partition), sum(&g.Out, v, partition)}, [2]int32{v, v}, v}
	}
	for v := range int32(n) {
		for merged := true; merged; {
			merged = c.absorb(c.find(v), in) || c.absorb(c.find(v), out)
		}
	}
	for v := range int32(n) {
		if c.chains[v].parent == v && c.chains[v].sides[in].degree > 0 {
			c.first = append(c.first, c.chains[v].tips[in])
		}
	}
	return c.layer
}

// sum adds up the edges of v that stay inside its component.
func sum(rows *csr.Rows, v int32, partition *scc.Partition) side {
	ends, weights := digraph.Row(rows, v)
	component := partition.Of(v)
	var s side
	for k, u := range ends {
		if partition.Of(u) == component {
			s.degree++
			s.far ^= u
			s.bits ^= math.Float64bits(weights[k])
			s.weight += weights[k]
		}
	}
	s.near = v * (s.degree & 1)
	return s
}

func (c *contraction) find(v int32) int32 {
	for c.chains[v].parent != v {
		c.chains[v].parent = c.chains[c.chains[v].parent].parent
		v = c.chains[v].parent
	}
	return v
}

// absorb joins the chain at root to its only neighbour on one side, if the rule allows.
func (c *contraction) absorb(root int32, toward int) bool {
	v, away := &c.chains[root], 1-toward
	edge := v.sides[toward]
	if edge.degree != 1 {
		return false
	}
	u := &c.chains[c.find(edge.far)]
	w := math.Float64frombits(edge.bits)
	if u == v || w < min(v.sides[away].weight, u.sides[toward].weight) {
		return false
	}
	joint, added := &u.sides[away], v.sides[away]
	switch {
	case joint.degree == 1:
		joint.weight = added.weight
	case w < added.weight:
		joint.weight += added.weight
	}
	joint.degree += added.degree - 1
	joint.near ^= added.near ^ edge.far
	joint.far ^= added.far ^ edge.near
	joint.bits ^= added.bits ^ edge.bits
	if toward == in {
		c.next[u.tips[out]], c.joins = v.tips[in], append(c.joins, edge.far, edge.near)
	} else {
		c.next[v.tips[out]], c.joins = u.tips[in], append(c.joins, edge.near, edge.far)
	}
	u.tips[away], v.parent = v.tips[away], u.parent
	return true
}

// quotient fills a builder with the edges between chains of the same component.
func (l *layer) quotient(g *digraph.Graph) *digraph.Builder {
	label := pages.Make[int32](g.N())
	for k, first := range l.first {
		for v := first; v >= 0; v = l.next[v] {
			label[v] = int32(k)
		}
	}
	// Inside a chain the order is fixed, so only the edges that point back along it become loops.
	passed := make([]bool, g.N())
	b := digraph.NewBuilder(len(l.first), g.M()-l.merges())
	for k, first := range l.first {
		component := l.partition.Of(first)
		for v := first; v >= 0; v = l.next[v] {
			sources, weights := digraph.Row(&g.In, v)
			for e, u := range sources {
				if l.partition.Of(u) == component && (label[u] != int32(k) || !passed[u]) {
					b.Add(label[u], weights[e])
				}
			}
			passed[v] = true
		}
		b.Next()
	}
	return b
}

// expand turns an order of the chains into an order of all vertices.
func (l *layer) expand(chains []int32) []int32 {
	order := pages.Make[int32](len(l.next))[:0]
	for _, k := range chains {
		for v := l.first[k]; v >= 0; v = l.next[v] {
			order = append(order, v)
		}
	}
	for c := range int32(l.partition.Count()) {
		if members := l.partition.Members(c); len(members) == 1 {
			order = append(order, members[0])
		}
	}
	return l.partition.Regroup(order)
}
