package proof

// Tree is a [Node] that records all it is told.
type Tree struct {
	amounts      []amount
	prices       []price
	bound, spare float64

	// A node goes on in rest, having kept some edges, or else in its two branches on an edge.
	kept     []int32
	rest     *Tree
	edge     int32
	branches [2]*Tree
}

type amount struct {
	row    *Row
	amount float64
}

type price struct {
	vertex int32
	price  float64
}

// Pack replaces the node's packing.
func (t *Tree) Pack(p Packing) {
	t.amounts, t.prices, t.bound, t.spare = t.amounts[:0], t.prices[:0], p.Bound, p.Spare
	for row, x := range p.Rows {
		t.amounts = append(t.amounts, amount{row, x})
	}
	for v, x := range p.Prices {
		t.prices = append(t.prices, price{v, x})
	}
}

// Keep returns the node for the orders that keep the edges.
func (t *Tree) Keep(edges []int32) Node {
	t.kept, t.rest = edges, new(Tree)
	return t.rest
}

// Branch returns the nodes for the orders that keep an edge, and for those that turn it.
func (t *Tree) Branch(edge int32) (kept, turned Node) {
	t.edge, t.branches = edge, [2]*Tree{new(Tree), new(Tree)}
	return t.branches[0], t.branches[1]
}
