// Package proof keeps what a lower bound rests on, and writes it as the steps that package verify checks.
// The search sees only [Row] and [Node]. Edges go by their index in the Out rows of their graph.
package proof

import "iter"

// Row is an inequality that every allowed order meets, in the edges that it cuts. It never changes once made.
type Row struct {
	// Of Edges, each counted as often as it is listed, at least Need are cut.
	// A cycle lists its edges in their order, and any other row lists equal edges together. A cycle may have a [Reverse].
	Edges []int32
	Need  int32
	// Hash tells most different rows apart, whatever the order of their edges.
	Hash uint64
	// Halved is nil for a cycle. Any other row is half the sum of these, rounded up.
	Halved []*Row
}

// Reverse returns a negative number that stands for an edge the other way round. No order that turns the edge cuts that.
func Reverse(edge int32) int32 { return ^edge }

// NewRow returns the row that needs so many of the edges, which it keeps.
func NewRow(edges []int32, need int32, halved []*Row) *Row {
	return &Row{Edges: edges, Need: need, Hash: Hash(edges, need), Halved: halved}
}

// Hash returns what a row of these edges would have as its Hash.
func Hash(edges []int32, need int32) uint64 {
	hash := uint64(need)
	for _, e := range edges {
		h := uint64(e+1) * 0x9e3779b97f4a7c15
		hash += (h ^ h>>32) * 0xd6e8feb86659fd93 >> 3 * h
	}
	return hash
}

// Packing gives amounts to rows, and prices to the budgets of vertices.
type Packing struct {
	Rows   iter.Seq2[*Row, float64]
	Prices iter.Seq2[int32, float64]
	// Bound is what the packing shows. It would still, had it Spare less in value.
	Bound, Spare float64
}

// Node stands for the orders that follow some decisions, and is told what the search finds out about them.
// Different goroutines may use different nodes.
type Node interface {
	// Pack replaces the node's packing.
	Pack(Packing)
	// Keep says that an order which cuts any of the edges is, by the packing, no better than the best
	// known. It returns the node for the other orders.
	Keep(edges []int32) Node
	// Branch returns the nodes for the orders that keep an edge, and for those that turn it.
	Branch(edge int32) (kept, turned Node)
}

// Discard is a [Node] that records nothing.
type Discard struct{}

// Pack does nothing.
func (Discard) Pack(Packing) {}

// Keep returns d.
func (d Discard) Keep([]int32) Node { return d }

// Branch returns d twice.
func (d Discard) Branch(int32) (kept, turned Node) { return d, d }
