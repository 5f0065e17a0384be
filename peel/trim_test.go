package peel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/peel"
)

func trimmed(t *testing.T, p brute.Problem) []int32 {
	t.Helper()
	a, c := build(t, p)
	return peel.TrimCore(a, c, solve(t, p).Core)
}

func TestTrimmedCoreIsStillAProof(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for tried := 0; tried < 2000; {
		weight := randomWeights(rng)
		p := brute.RandomGraph(rng, 10, weight).Constrained(rng, weight)
		if rng.IntN(2) == 0 {
			p.Budgets = slices.Repeat([]float64{weight()}, p.N)
		}
		if solve(t, p).Feasible {
			continue
		}
		tried++
		if core := trimmed(t, p); !proves(p, core, math.Inf(1)) {
			t.Fatalf("%+v: %v proves nothing", p, core)
		}
	}
}

func TestTrimFindsTheShortestPinnedCycleInOrder(t *testing.T) {
	p := brute.Problem{N: 100, Edges: []brute.Edge{{From: 62, To: 60, Weight: 1, Pinned: true}}}
	for v := range p.N {
		p.Edges = append(p.Edges, brute.Edge{From: v, To: (v + 1) % p.N, Weight: 1, Pinned: true})
	}
	if core := trimmed(t, p); !slices.Equal(core, []int32{60, 61, 62}) {
		t.Fatalf("got %v", core)
	}
}

func TestTrimShrinksACliqueToWhatTheBudgetCannotPay(t *testing.T) {
	p := brute.Problem{N: 200, Budgets: slices.Repeat([]float64{3}, 200)}
	for k := range p.N * p.N {
		if from, to := k/p.N, k%p.N; from != to {
			p.Edges = append(p.Edges, brute.Edge{From: from, To: to, Weight: 1})
		}
	}
	if core := trimmed(t, p); len(core) != 5 {
		t.Fatalf("got %v, want five vertices", core)
	}
}
