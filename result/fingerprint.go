package result

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/decycle-go/decycle/internal/pages"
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
		vertexSum := uint64(0)
		hashes := pages.Make[uint64](g.Vertices())
		for v := range hashes {
			hashes[v] = hashName(g.Name(v))
			vertexSum += hashes[v]
		}
		edgeSum := sumEdges(g, hashes, unweighted)
		pages.Release(hashes)
		for _, x := range []uint64{uint64(g.Vertices()), uint64(g.Edges()), vertexSum, edgeSum} {
			sums = binary.BigEndian.AppendUint64(sums, x)
		}
	}
	digest := sha256.Sum256(sums)
	return hex.EncodeToString(digest[:16])
}

// sumEdges adds up the hashes of all edges, given those of the names.
func sumEdges(g Graph, hashes []uint64, unweighted bool) (sum uint64) {
	// A loop that only looks up hashes lets its waits for memory overlap, so the edges go in batches.
	var room [256]struct{ from, to, weight uint64 }
	for first, edges := 0, g.Edges(); first < edges; first += len(room) {
		batch := room[:min(len(room), edges-first)]
		for k := range batch {
			from, to, weight := g.Edge(first + k)
			if unweighted {
				weight = 1
			}
			// Adding 0 turns -0 into 0.
			batch[k].from, batch[k].to, batch[k].weight = uint64(from), uint64(to), math.Float64bits(weight+0)
		}
		for k := range batch {
			batch[k].from, batch[k].to = hashes[batch[k].from], hashes[batch[k].to]
		}
		for _, e := range batch {
			sum += mix(mix(mix(e.from)+e.to) + e.weight)
		}
	}
	return sum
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
