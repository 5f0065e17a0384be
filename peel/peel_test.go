package peel_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/peel"
)

func build(t *testing.T, p brute.Problem) (*csr.Matrix, constraint.Set) {
	t.Helper()
	edges := slices.Clone(p.Edges)
	slices.SortStableFunc(edges, func(e, f brute.Edge) int { return cmp.Compare(e.To, f.To) })
	var row, col []int32
	var val []float64
	c := constraint.Set{Budgets: p.Budgets}
	for _, e := range edges {
		row, col = append(row, int32(e.To)), append(col, int32(e.From))
		val, c.Pinned = append(val, e.Weight), append(c.Pinned, e.Pinned)
	}
	if !slices.Contains(c.Pinned, true) {
		c.Pinned = nil
	}
	a, err := csr.FromEntries(p.N, row, col, val)
	if err != nil {
		t.Fatal(err)
	}
	return a, c
}

func solve(t *testing.T, p brute.Problem) *peel.Result {
	t.Helper()
	a, c := build(t, p)
	res, err := peel.Solve(t.Context(), a, c, 0)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func near(x, y float64) bool { return math.Abs(x-y) <= 1e-14*max(x, y) }

// inside returns the problem with only the edges among the given vertices.
func inside(p brute.Problem, vertices []int32) brute.Problem {
	p.Edges = slices.DeleteFunc(slices.Clone(p.Edges), func(e brute.Edge) bool {
		return !slices.Contains(vertices, int32(e.From)) || !slices.Contains(vertices, int32(e.To))
	})
	return p
}

// proves reports whether each vertex of the core, if placed first, would break a constraint or lose r.
func proves(p brute.Problem, core []int32, r float64) bool {
	for _, v := range core {
		only := inside(p, core)
		only.Edges = slices.DeleteFunc(only.Edges, func(e brute.Edge) bool { return e.To != int(v) })
		if o := only.Evaluate(make([]int, p.N)); o.Feasible && o.R < r*(1-1e-14) {
			return false
		}
	}
	return len(core) > 0
}

func checkAgainstBruteForce(t *testing.T, p brute.Problem, res *peel.Result) {
	t.Helper()
	want := p.Best()
	if res.Feasible != want.Feasible || (want.Feasible && !near(res.R, want.R)) {
		t.Fatalf("%+v: got %+v, want %+v", p, res, want)
	}
	if want.R > 0 && !proves(p, res.Core, want.R) {
		t.Fatalf("%+v: the core of %+v proves nothing", p, res)
	}
	if !want.Feasible {
		return
	}
	place := make([]int, p.N)
	for v := range place {
		place[v] = slices.Index(res.Order, int32(v))
	}
	if o := p.Evaluate(place); len(res.Order) != p.N || slices.Contains(place, -1) || !o.Feasible || !near(o.R, want.R) {
		t.Fatalf("%+v: the order of %+v gives %+v", p, res, o)
	}
	path := p.Paths()
	for _, e := range p.Edges {
		if place[e.From] > place[e.To] && !path[e.To][e.From] {
			t.Fatalf("%+v: %v cuts %+v, which is on no cycle", p, res.Order, e)
		}
	}
}

func randomWeights(rng *rand.Rand) func() float64 {
	if rng.IntN(4) == 0 {
		return brute.MixedMagnitudes(rng)
	}
	return brute.RandomWeights(rng)
}

func TestSolveTransposedMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	one := func() float64 { return 1 }
	for range 3000 {
		p := brute.RandomGraph(rng, 6, one).Constrained(rng, one)
		for k := range p.Edges {
			p.Edges[k].Weight, p.Edges[k].Pinned = 1, false
		}
		a, c := build(t, p)
		res, err := peel.SolveTransposed(t.Context(), a.Transpose(), c.Budgets, 0)
		if err != nil {
			t.Fatal(err)
		}
		checkAgainstBruteForce(t, p, res)
	}
}

func TestSolveMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		weight := randomWeights(rng)
		p := brute.RandomGraph(rng, 6, weight).Constrained(rng, weight)
		checkAgainstBruteForce(t, p, solve(t, p))
	}
}

func TestSolveModesMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		p := brute.RandomGraph(rng, 6, randomWeights(rng))
		parts := slices.Repeat([]brute.Problem{{N: p.N}}, 1+rng.IntN(3))
		for k, e := range p.Edges {
			m := rng.IntN(len(parts))
			if p.Edges[k].Mode = m; e.From == e.To {
				e.Weight = -e.Weight
			}
			parts[m].Edges = append(parts[m].Edges, e)
		}
		modes := make([]*csr.Matrix, len(parts))
		for m, part := range parts {
			modes[m], _ = build(t, part)
		}
		res, err := peel.SolveModes(t.Context(), modes, 0)
		if err != nil {
			t.Fatal(err)
		}
		p.Edges = slices.DeleteFunc(p.Edges, func(e brute.Edge) bool { return e.From == e.To })
		checkAgainstBruteForce(t, p, res)
	}
}

// Beyond the reach of brute force, an order and a core that meet prove each other.
func TestOrderAndCoreMeetOnLargerGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 60 {
		p := brute.RandomGraph(rng, 150, randomWeights(rng))
		res := solve(t, p)
		place := make([]int, p.N)
		for k, v := range res.Order {
			place[v] = k
		}
		if r := p.Evaluate(place).R; !near(r, res.R) || (r > 0 && !proves(p, res.Core, r)) {
			t.Fatalf("%+v: the order loses %v, and the result is %+v", p, r, res)
		}
	}
}

// The hub's spokes go first and take away 600 orders of magnitude, largest first.
func TestSmallWeightSurvivesEveryLargerOne(t *testing.T) {
	const spokes, small = 100_000, 3e-305
	p := brute.Problem{N: spokes + 1, Edges: []brute.Edge{{Weight: small}}}
	for v := 1; v <= spokes; v++ {
		p.Edges = append(p.Edges,
			brute.Edge{From: v, Weight: math.Pow(10, 300-600*float64(v)/spokes)},
			brute.Edge{To: v, Weight: small * float64(v) / (2 * spokes)})
	}
	if r := solve(t, p).R; r != small {
		t.Fatalf("r = %v, want %v", r, small)
	}
}

func TestEmptyMatrix(t *testing.T) {
	if res := solve(t, brute.Problem{}); !res.Feasible || res.R != 0 || len(res.Order)+len(res.Core) != 0 {
		t.Fatalf("got %+v", res)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	loops := func(n int, weights ...float64) *csr.Matrix {
		p := brute.Problem{N: n}
		for _, w := range weights {
			p.Edges = append(p.Edges, brute.Edge{Weight: w})
		}
		a, _ := build(t, p)
		return a
	}
	refused := func(want string) func(*peel.Result, error) {
		return func(_ *peel.Result, err error) {
			t.Helper()
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want an error about %q", err, want)
			}
		}
	}
	ctx := t.Context()
	refused("negative")(peel.Solve(ctx, loops(1, -1), constraint.Set{}, 0))
	refused("add up")(peel.Solve(ctx, loops(1, 1e308, 1e308), constraint.Set{}, 0))
	refused("2 budgets")(peel.Solve(ctx, loops(1), constraint.Set{Budgets: []float64{1, 1}}, 0))
	refused("at least one mode")(peel.SolveModes(ctx, nil, 0))
	refused("mode 2 has 3 rows")(peel.SolveModes(ctx, []*csr.Matrix{loops(2), loops(3)}, 0))

	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := peel.Solve(cancelled, loops(1), constraint.Set{}, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gave %v", err)
	}
}

// Unit weights take the buckets, and any other common weight the heaps.
func TestBucketsAndHeapsAgreeOnALargeGraph(t *testing.T) {
	g := generate.Random(70_000, 500_000, 1)
	var r []float64
	for _, g.Weights = range [][]float64{nil, slices.Repeat([]float64{0.5}, len(g.From))} {
		a, err := g.Matrix()
		if err != nil {
			t.Fatal(err)
		}
		res, err := peel.Solve(t.Context(), a, constraint.Set{}, 0)
		if err != nil {
			t.Fatal(err)
		}
		r = append(r, res.R)
	}
	if r[0] == 0 || r[0] != 2*r[1] {
		t.Fatalf("r is %v for unit weights and %v for halves", r[0], r[1])
	}
}

func TestRingLosesOneEdge(t *testing.T) {
	p := brute.Problem{N: 100_000}
	for v := range p.N {
		p.Edges = append(p.Edges, brute.Edge{From: (v + 1) % p.N, To: v, Weight: 1})
	}
	place := make([]int, p.N)
	for k, v := range solve(t, p).Order {
		place[v] = k
	}
	if cut := p.Evaluate(place).Cut; cut != 1 {
		t.Fatalf("%v edges are cut", cut)
	}
}

func TestNilMatrixIsRefused(t *testing.T) {
	if _, err := peel.Solve(t.Context(), nil, constraint.Set{}, 0); err == nil {
		t.Error("Solve took nil")
	}
	if _, err := peel.SolveModes(t.Context(), []*csr.Matrix{nil}, 0); err == nil {
		t.Error("SolveModes took nil")
	}
	if core := peel.TrimCore(nil, constraint.Set{}, []int32{3}); len(core) != 1 {
		t.Errorf("TrimCore gave %v", core)
	}
}

// Losses are stored in 8, 16 or 32 bits, whichever holds the greatest.
func TestLossesAtTheLimitOfEachWidth(t *testing.T) {
	for _, parallel := range []int{math.MaxInt8, math.MaxInt8 + 1, math.MaxInt16, math.MaxInt16 + 1} {
		p := brute.Problem{N: 2, Edges: slices.Repeat([]brute.Edge{{From: 0, To: 1, Weight: 1}, {From: 1, To: 0, Weight: 1}}, parallel)}
		if r := solve(t, p).R; r != float64(parallel) {
			t.Errorf("r is %v with %d edges each way", r, parallel)
		}
	}
}
