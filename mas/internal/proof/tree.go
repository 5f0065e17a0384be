package proof

// Tree stands for the orders that follow some decisions, and records what the search finds out about
// them. A nil Tree records nothing. Different goroutines may use different nodes of one tree.
type Tree struct {
	Packing

	// A node goes on in rest, or else in its two branches on an edge.
	rest     *Tree
	edge     int32
	branches [2]*Tree
}

// Packing gives amounts to rows, and prices to the budgets of vertices.
type Packing struct {
	Amounts []Amount
	Prices  []Price
	// Bound is what the packing shows. It would still, had it Spare less in value.
	Bound, Spare float64
}

// Amount is how often a row counts.
type Amount struct {
	Row    *Row
	Amount float64
}

// Price is how often the budget of a vertex counts.
type Price struct {
	Vertex int32
	Price  float64
}

// Refine returns a node for the same orders, which counts if this one's packing shows too little.
func (t *Tree) Refine() *Tree {
	if t == nil {
		return nil
	}
	t.rest = new(Tree)
	return t.rest
}

// Branch returns the nodes for the orders that keep an edge, and for those that turn it.
func (t *Tree) Branch(edge int32) (kept, turned *Tree) {
	if t == nil {
		return nil, nil
	}
	t.edge, t.branches = edge, [2]*Tree{new(Tree), new(Tree)}
	return t.branches[0], t.branches[1]
}
