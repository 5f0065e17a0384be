package heap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPopReturnsTheLeastKeyWithItsVertex(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var h Heap[int32]
	var sorted []int32
	for range 5000 {
		if len(sorted) == 0 || rng.IntN(5) < 3 {
			key := rng.Int32N(100)
			h.Push(key, -key)
			sorted = append(sorted, key)
			slices.Sort(sorted)
			continue
		}
		if got := h.Pop(); got.Key != sorted[0] || got.Vertex != -got.Key {
			t.Fatalf("popped %v, want the key %d", got, sorted[0])
		}
		sorted = sorted[1:]
	}
}
