package mas

import (
	"math"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/testkit/brute"
)

func problemOf(g *generate.Graph) brute.Problem {
	p := brute.Problem{N: g.N}
	for k := range g.From {
		e := brute.Edge{From: int(g.From[k]), To: int(g.To[k]), Weight: 1}
		if g.Weights != nil {
			e.Weight = g.Weights[k]
		}
		p.Edges = append(p.Edges, e)
	}
	return p
}

func matrixOf(t testing.TB, p brute.Problem) (*csr.Matrix, constraint.Set) {
	t.Helper()
	edges := slices.Clone(p.Edges)
	slices.SortStableFunc(edges, func(a, b brute.Edge) int { return a.To - b.To })
	var from, to []int32
	var weights []float64
	var pinned []bool
	for _, e := range edges {
		from, to = append(from, int32(e.From)), append(to, int32(e.To))
		weights, pinned = append(weights, e.Weight), append(pinned, e.Pinned)
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 }) {
		weights = nil
	}
	if !slices.Contains(pinned, true) {
		pinned = nil
	}
	a, err := csr.FromEntries(p.N, to, from, weights)
	if err != nil {
		t.Fatal(err)
	}
	return a, constraint.Set{Budgets: p.Budgets, Pinned: pinned}
}

func placesOf(t testing.TB, n int, order []int32) []int {
	t.Helper()
	if err := checkOrder(order, n); err != nil {
		t.Fatal(err)
	}
	place := make([]int, n)
	for p, v := range order {
		place[v] = p
	}
	return place
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(a, b) }

// solve searches, and checks what holds for every feasible result.
func solve(t testing.TB, p brute.Problem, opt Options) *Result {
	t.Helper()
	return solveAt(t, p, opt, levelOf(opt))
}

func solveAt(t testing.TB, p brute.Problem, opt Options, effort level) *Result {
	t.Helper()
	a, c := matrixOf(t, p)
	opt.Proof = true
	r, err := searchAt(t.Context(), a, c, opt, effort)
	if err != nil {
		t.Fatal(err)
	}
	if r.Feasible {
		checkValid(t, p, r)
	}
	return r
}

func checkValid(t testing.TB, p brute.Problem, r *Result) {
	t.Helper()
	got := p.Evaluate(placesOf(t, p.N, r.Order))
	if !got.Feasible || !near(got.Cut, r.Cut) {
		t.Fatalf("the order gives %+v, but the result says cut %v", got, r.Cut)
	}
	if !(r.LowerBound >= 0 && r.LowerBound <= r.Cut) || (r.Optimal && r.LowerBound != r.Cut) {
		t.Fatalf("bound %v, cut %v, optimal %v", r.LowerBound, r.Cut, r.Optimal)
	}
	if r.Proof != nil {
		checkProof(t, p, r)
	}
}

// checkMinimal fails if a cut edge could be put back.
func checkMinimal(t testing.TB, p brute.Problem, order []int32) {
	t.Helper()
	place, kept := placesOf(t, p.N, order), make([][]int, p.N)
	for _, e := range p.Edges {
		if place[e.From] < place[e.To] {
			kept[e.From] = append(kept[e.From], e.To)
		}
	}
	for _, e := range p.Edges {
		if place[e.From] <= place[e.To] {
			continue
		}
		reached := make([]bool, p.N)
		reached[e.To] = true
		for _, v := range order[place[e.To]:place[e.From]] {
			for _, u := range kept[v] {
				reached[u] = reached[u] || reached[v]
			}
		}
		if !reached[e.From] {
			t.Fatalf("the cut edge %+v closes no cycle", e)
		}
	}
}

// brief is the default effort with a small part of its work.
func brief() level {
	l := levelOf(Options{})
	l.minEdges, l.firstRound = l.minEdges/100, l.firstRound/10
	l.perEdge /= 4
	return l
}

func solveBriefly(t testing.TB, p brute.Problem, opt Options) *Result {
	t.Helper()
	return solveAt(t, p, opt, brief())
}

func scaled(full int) int {
	if testing.Short() {
		return max(1, full/8)
	}
	return full
}
