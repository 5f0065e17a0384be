package result

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// Graph is the view of an input that [Fingerprint] needs. A *decycle.Graph is one.
type Graph interface {
	Vertices() int
	Edges() int
	Name(v int) string
	Edge(k int) (from, to int, weight float64)
}

// Fingerprint identifies an input, or the modes of a switching system in their
// order. It depends on the names, edges and weights alone, not on the order in
// which they are listed, and so not on the file format. With unweighted, every
// edge counts as weighing 1.
//
// It tells inputs apart that differ by accident. It is not a signature.
func Fingerprint(unweighted bool, inputs ...Graph) string {
	var sums []byte
	for _, g := range inputs {
		var vertexSum, edgeSum uint64
		hashes := make([]uint64, g.Vertices())
		for v := range hashes {
			hashes[v] = hashName(g.Name(v))
			vertexSum += hashes[v]
		}
		for k := range g.Edges() {
			from, to, weight := g.Edge(k)
			if unweighted {
				weight = 1
			}
			// Adding 0 turns -0 into 0.
			edgeSum += mix(mix(mix(hashes[from])+hashes[to]) + math.Float64bits(weight+0))
		}
		for _, x := range []uint64{uint64(g.Vertices()), uint64(g.Edges()), vertexSum, edgeSum} {
			sums = binary.BigEndian.AppendUint64(sums, x)
		}
	}
	digest := sha256.Sum256(sums)
	return hex.EncodeToString(digest[:16])
}

func hashName(name string) uint64 {
	h := mix(uint64(len(name)))
	for i := range len(name) {
		h = mix(h + uint64(name[i]))
	}
	return h
}

// mix is one step of the SplitMix64 generator, a bijection that spreads every bit.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
