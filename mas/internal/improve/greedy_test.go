package improve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// sparseGraph gives each vertex four sources, which come before it in a hidden order if the graph is to be acyclic.
func sparseGraph(n int, acyclic bool) *digraph.Graph {
	rng := rand.New(rand.NewPCG(1, 1))
	rank, b := rng.Perm(n), digraph.NewBuilder(n, 4*n)
	for v := range n {
		for range 4 {
			if u := rng.IntN(n); !acyclic || rank[u] < rank[v] {
				b.Add(int32(u), float64(1+rng.IntN(9)))
			}
		}
		b.Next()
	}
	return b.Graph()
}

func TestGreedyBatchesCutAsLittleAsSingleVertices(t *testing.T) {
	share := func(g *digraph.Graph) float64 {
		order := Greedy(g)
		if !slices.Equal(slices.Sorted(slices.Values(order)), digraph.Identity(g.N())) {
			t.Fatal("the order does not list each vertex once")
		}
		return g.Cut(order) / g.Weights().Total
	}
	if cut := share(sparseGraph(batchFrom, true)); cut != 0 {
		t.Errorf("an acyclic graph loses %v of its weight", cut)
	}
	if single, batched := share(sparseGraph(batchFrom-1, false)), share(sparseGraph(batchFrom, false)); batched > 1.02*single {
		t.Errorf("batches cut %v of the weight, and single vertices %v", batched, single)
	}
}
