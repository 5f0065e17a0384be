package mas

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
)

// gigantic treats a small graph as the default effort does a giant.
func gigantic() level {
	l := levelOf(Options{})
	l.largePart, l.perEdge, l.minEdges = 1, 400, 1
	return l
}

func TestGiantsAreAnnealedAlikeOnAnyThreads(t *testing.T) {
	t.Parallel()
	for name, g := range map[string]*generate.Graph{
		"sparse": generate.Random(30_000, 240_000, 1), "weighted": generate.Random(8000, 64_000, 2).WithWeights(2), "long rows": generate.Random(2000, 80_000, 3),
	} {
		p := problemOf(g)
		fast, one, many := solve(t, p, Options{Effort: Fast}), solveAt(t, p, Options{Threads: 1}, gigantic()), solveAt(t, p, Options{Threads: 4}, gigantic())
		if !slices.Equal(one.Order, many.Order) || one.Cut > 0.995*fast.Cut {
			t.Errorf("%s: one thread cuts %v, four cut %v, and effort Fast %v", name, one.Cut, many.Cut, fast.Cut)
		}
	}
}

func TestADeepGiantIsReduced(t *testing.T) {
	t.Parallel()
	// Each vertex leads to the next five, and one edge closes all the cycles.
	g := &generate.Graph{N: 12_000, From: []int32{11_999}, To: []int32{0}}
	for k := range int32(5 * g.N) {
		if to := k/5 + 1 + k%5; int(to) < g.N {
			g.From, g.To = append(g.From, k/5), append(g.To, to)
		}
	}
	if r := solveAt(t, problemOf(g), Options{}, gigantic()); r.Cut != 1 || !r.Optimal {
		t.Errorf("the cut is %v, with a bound of %v", r.Cut, r.LowerBound)
	}
}

func TestAGiantKeepsItsBestWhenInterrupted(t *testing.T) {
	t.Parallel()
	p, effort := problemOf(generate.Random(8000, 64_000, 4)), gigantic()
	effort.perEdge = 2400
	a, c := matrixOf(t, p)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	told := math.Inf(1)
	r, err := searchAt(ctx, a, c, Options{Proof: true, Progress: func(cut, _ float64) { told = min(told, cut); cancel() }}, effort)
	if err != nil || !r.Interrupted || r.Cut > told {
		t.Fatalf("after a report of %v: %v", told, err)
	}
	checkValid(t, p, r)
}
