// Package proof keeps what a lower bound rests on, and writes it as the steps that package verify checks.
// The search sees only [Row] and [Tree]. Edges go by their index in the Out rows of their graph.
package proof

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
