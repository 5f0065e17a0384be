// Package proof keeps what a lower bound rests on, and writes it as the steps that package verify checks.
// The search sees only [Row] and [Tree]. Edges go by their index in the Out rows of their graph.
package proof

// Row is a cycle, of whose edges every order cuts at least one. It never changes once made.
type Row struct {
	// Edges are in their order round the cycle.
	Edges []int32
	// Hash tells most different rows apart, wherever they start.
	Hash uint64
}

// NewRow returns the row of a cycle, which it keeps.
func NewRow(edges []int32) *Row { return &Row{Edges: edges, Hash: Hash(edges)} }

// Hash returns what a row of these edges would have as its Hash.
func Hash(edges []int32) uint64 {
	hash := uint64(1)
	for _, e := range edges {
		h := uint64(e+1) * 0x9e3779b97f4a7c15
		hash += (h ^ h>>32) * 0xd6e8feb86659fd93 >> 3 * h
	}
	return hash
}
