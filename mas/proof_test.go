package mas

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// view shows a problem to package verify.
type view struct{ p brute.Problem }

func (g view) Vertices() int     { return g.p.N }
func (g view) Edges() int        { return len(g.p.Edges) }
func (g view) Name(v int) string { return strconv.Itoa(v) }
func (g view) Edge(k int) (from, to int, weight float64) {
	return g.p.Edges[k].From, g.p.Edges[k].To, g.p.Edges[k].Weight
}

// documentOf returns a result that claims no bound, with all else right for the order.
func documentOf(t testing.TB, p brute.Problem, order []int32, proof *result.Proof) *result.Document {
	t.Helper()
	d := &result.Document{
		Command: result.MAS, Feasible: true, Vertices: p.N, Edges: len(p.Edges), Fingerprint: result.Fingerprint(false, view{p}),
		Options: result.Options{Method: result.MethodSearch, Side: result.SideIn}, Gamma: 1, Proof: proof,
	}
	for _, v := range order {
		d.Order = append(d.Order, strconv.Itoa(int(v)))
	}
	for v, budget := range p.Budgets {
		if budget != brute.Free {
			d.Options.Budgets = append(d.Options.Budgets, result.Budget{Vertex: strconv.Itoa(v), Amount: budget})
		}
	}
	place, total := placesOf(t, p.N, order), 0.0
	for _, e := range p.Edges {
		from, to := strconv.Itoa(e.From), strconv.Itoa(e.To)
		if total += e.Weight; e.Pinned {
			d.Options.Pins = append(d.Options.Pins, result.Pin{From: from, To: to})
		}
		if place[e.From] >= place[e.To] {
			d.Cut, d.CutWeight = append(d.Cut, result.Cut{From: from, To: to, Weight: e.Weight}), d.CutWeight+e.Weight
		}
	}
	if d.Optimal = d.CutWeight == 0; total > 0 {
		d.Gamma -= d.CutWeight / total
	}
	return d
}

// checkProof fails unless verify establishes the bound that a result claims.
func checkProof(t testing.TB, p brute.Problem, r *Result) {
	t.Helper()
	d := documentOf(t, p, r.Order, r.Proof)
	if d.LowerBound, d.Optimal = r.LowerBound, r.Optimal || r.LowerBound >= d.CutWeight; d.Optimal {
		d.LowerBound = d.CutWeight
	}
	if report, err := verify.Check(context.Background(), d, view{p}); err != nil || report.LowerBound == nil {
		t.Fatalf("verify gives %v for %d vertices, a cut of %v and a bound of %v", err, p.N, r.Cut, r.LowerBound)
	}
}

// provedWithoutTables solves a small problem by the rules that large ones need.
func provedWithoutTables(t testing.TB, p brute.Problem, seed uint64) *Result {
	t.Helper()
	effort := brief()
	effort.noTables = true
	return solveAt(t, p, Options{Seed: seed}, effort)
}

// tangled returns a small problem whose cycle program tends to have a gap: a tournament, less some edges.
func tangled(rng *rand.Rand) brute.Problem {
	p, weight := brute.Problem{N: 11 + rng.IntN(3)}, randomWeights(rng)
	if rng.IntN(2) == 0 {
		weight = func() float64 { return float64(3 + rng.IntN(2)) }
	}
	for u := range p.N {
		for v := range u {
			if ends := rng.Perm(2); rng.IntN(8) > 0 {
				p.Edges = append(p.Edges, brute.Edge{From: []int{u, v}[ends[0]], To: []int{u, v}[ends[1]], Weight: weight()})
			}
		}
	}
	return constrained(p, rng, rng.IntN(4) == 0, rng.IntN(3) == 0)
}

func smallProblem(rng *rand.Rand) brute.Problem {
	if rng.IntN(3) == 0 {
		return randomProblem(rng, 12, 18+rng.IntN(30))
	}
	return tangled(rng)
}

func TestProvedBoundsNeverExceedTheOptimum(t *testing.T) {
	used := map[string]int{}
	for seed := range uint64(scaled(400)) {
		p := smallProblem(rand.New(rand.NewPCG(seed, 7)))
		r, want := provedWithoutTables(t, p, seed), leastCut(p)
		if r.LowerBound > want*(1+1e-10) {
			t.Fatalf("seed %d: the bound %v exceeds the optimum %v", seed, r.LowerBound, want)
		}
		for _, step := range r.Proof.Steps {
			used[step.Rule]++
		}
	}
	for _, rule := range []string{"component", "cancel", "group", "contract", "part", "cycle", "budget", "half", "pack", "branch", "close"} {
		if used[rule] == 0 && !testing.Short() {
			t.Errorf("no proof uses the rule %q", rule)
		}
	}
}

// tampered returns a proof with one change.
func tampered(honest *result.Proof, rng *rand.Rand) *result.Proof {
	p := &result.Proof{Unit: honest.Unit, Steps: slices.Clone(honest.Steps)}
	at, other := rng.IntN(len(p.Steps)), rng.IntN(len(p.Steps))
	// Most steps are cycles, so those get a second chance not to be chosen.
	for range 3 {
		if p.Steps[at].Rule == "cycle" {
			at = rng.IntN(len(p.Steps))
		}
	}
	numbers := slices.Clone(p.Steps[at].Numbers)
	p.Steps[at].Numbers = numbers
	switch kind, k := rng.IntN(12), rng.IntN(len(numbers)+1); {
	case kind == 0:
		p.Unit *= []float64{2, 0.5, 3, 1.001, 1e30, 1e-30}[rng.IntN(6)]
	case kind == 1:
		p.Steps = slices.Delete(p.Steps, at, at+1)
	case kind == 2:
		p.Steps = slices.Insert(p.Steps, other, p.Steps[at])
	case kind == 3:
		p.Steps[at], p.Steps[other] = p.Steps[other], p.Steps[at]
	case kind == 4:
		p.Steps[at].Rule = p.Steps[other].Rule
	case kind == 5:
		p.Steps = append(p.Steps, p.Steps[at:]...)
	case kind == 6 || k == len(numbers):
		p.Steps[at].Numbers = slices.Insert(numbers, k, []int64{rng.Int64N(12), rng.Int64N(12)}[:1+rng.IntN(2)]...)
	case kind == 7:
		p.Steps[at].Numbers = slices.Delete(numbers, k, min(k+1+rng.IntN(2), len(numbers)))
	default:
		x := numbers[k]
		numbers[k] = []int64{x + 1, x - 1, 2 * x, -x, 0, rng.Int64N(12), x << 20, 1 << 59, math.MaxInt64, math.MinInt64}[rng.IntN(10)]
	}
	return p
}

// worsened returns an order that cuts more and still meets the constraints, if moving one vertex gives one.
// Verify holds a bound to the weight of the cut, so only such an order lets a false bound show.
func worsened(t *testing.T, p brute.Problem, order []int32) []int32 {
	t.Helper()
	worst, most, paths := order, 0.0, p.Paths()
	for k := range len(order) * len(order) {
		from, to := k/len(order), k%len(order)
		moved := slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, order[from])
		place := placesOf(t, p.N, moved)
		needless := func(e brute.Edge) bool { return place[e.From] > place[e.To] && !paths[e.To][e.From] }
		if got := p.Evaluate(place); got.Feasible && got.Cut > most && !slices.ContainsFunc(p.Edges, needless) {
			worst, most = moved, got.Cut
		}
	}
	return worst
}

// renumbered returns the proof for another order of the same graph.
func renumbered(proof *result.Proof, order, other []int32) *result.Proof {
	p := &result.Proof{Unit: proof.Unit, Steps: slices.Clone(proof.Steps)}
	for k, step := range p.Steps {
		if step.Rule == "component" {
			p.Steps[k].Numbers = nil
			for _, at := range step.Numbers {
				p.Steps[k].Numbers = append(p.Steps[k].Numbers, int64(slices.Index(other, order[at])))
			}
		}
	}
	return p
}

// judge returns whether verify accepts a document's proof, and fails if it then establishes more than the least cut.
func judge(t *testing.T, p brute.Problem, d *result.Document, least float64) bool {
	t.Helper()
	report, err := verify.Check(t.Context(), d, view{p})
	if refusal, ok := errors.AsType[*verify.Error](err); ok && refusal.Field == "proof" {
		return false
	}
	if err != nil {
		t.Fatal(err)
	}
	if *report.LowerBound > least*(1+1e-12) {
		t.Fatalf("%+v establishes %v, but %+v has a cut of %v", d.Proof, *report.LowerBound, p, least)
	}
	return true
}

func TestTamperedProofsAreRefusedOrStillTrue(t *testing.T) {
	verdicts := map[bool]int{}
	for seed := range uint64(scaled(120)) {
		rng := rand.New(rand.NewPCG(seed, 8))
		p := smallProblem(rng)
		r, least := provedWithoutTables(t, p, seed), leastCut(p)
		if seed%8 == 0 {
			r = solve(t, p, Options{})
		}
		if len(r.Proof.Steps) == 0 {
			continue
		}
		poor := worsened(t, p, r.Order)
		honest := renumbered(r.Proof, r.Order, poor)
		d := documentOf(t, p, poor, honest)
		if !judge(t, p, d, least) {
			t.Fatalf("seed %d: the honest proof is refused", seed)
		}
		for range 150 {
			d.Proof = tampered(honest, rng)
			verdicts[judge(t, p, d, least)]++
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("%d changes were accepted and %d refused, which tries too little", verdicts[true], verdicts[false])
	}
}

func TestProofsShowNothingFalseOfOtherGraphs(t *testing.T) {
	accepted := 0
	for seed := range uint64(scaled(100)) {
		rng := rand.New(rand.NewPCG(seed, 9))
		p := smallProblem(rng)
		r := provedWithoutTables(t, p, seed)
		for range 4 {
			other := brute.Problem{N: p.N, Edges: slices.Clone(p.Edges), Budgets: slices.Clone(p.Budgets)}
			for k := range other.Edges {
				switch e := &other.Edges[k]; rng.IntN(30) {
				case 0:
					e.Weight = p.Edges[rng.IntN(len(p.Edges))].Weight * float64(rng.IntN(2))
				case 1:
					e.From, e.To, e.Pinned = e.To, e.From, false
				case 2, 3, 4:
					if e.Pinned = false; other.Budgets != nil {
						other.Budgets[e.To] = brute.Free
					}
				}
			}
			other = pinnedByPair(other)
			least := leastCut(other)
			if math.IsInf(least, 1) {
				continue
			}
			poor := worsened(t, other, solve(t, other, Options{Effort: Fast}).Order)
			if judge(t, other, documentOf(t, other, poor, renumbered(r.Proof, r.Order, poor)), least) {
				accepted++
			}
		}
	}
	if accepted == 0 {
		t.Error("no proof applied to another graph")
	}
}

// pinnedByPair pins the edges that are parallel to a pinned one, as a saved result does.
func pinnedByPair(p brute.Problem) brute.Problem {
	pinned := map[[2]int]bool{}
	for _, e := range p.Edges {
		if e.Pinned {
			pinned[[2]int{e.From, e.To}] = true
		}
	}
	for k, e := range p.Edges {
		p.Edges[k].Pinned = pinned[[2]int{e.From, e.To}]
	}
	return p
}

func TestRecordingChangesNothingElse(t *testing.T) {
	for seed := range uint64(6) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 10)), 40, 200)
		a, c := matrixOf(t, p)
		got, err := searchAt(t.Context(), a, c, Options{Seed: seed}, brief())
		want := solveBriefly(t, p, Options{Seed: seed})
		if want.Proof = nil; err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: %+v, %v without a proof, and %+v with one", seed, got, err, want)
		}
	}
}

func TestUnreducedComponentsAreProved(t *testing.T) {
	for _, g := range []*generate.Graph{generate.Random(1000, levelOf(Options{}).largeInput, 1), generate.SmallWorld(5000, 24, 0.1, 1)} {
		if r := solve(t, problemOf(g), Options{Effort: Fast}); r.LowerBound == 0 {
			t.Errorf("a cut of %v has no bound", r.Cut)
		}
	}
}

// The optimum is that of Baharev, Schichl and Neumaier. The cycle program stops more than 1 short of it.
func TestBranchingClosesAGap(t *testing.T) {
	if r := solve(t, deBruijn(100, 3), Options{}); !r.Optimal || r.Cut != 58 {
		t.Errorf("cut %v and bound %v, want 58", r.Cut, r.LowerBound)
	}
}

// These efforts end at different points of the tree, some while all threads share it.
func TestUnfinishedTreesAreProvedAndIgnoreThreads(t *testing.T) {
	p, effort, branched := deBruijn(100, 3), brief(), false
	for _, effort.perEdge = range []meter.Work{10_000, 40_000, 100_000, 160_000} {
		want := solveAt(t, p, Options{Threads: 1}, effort)
		if got := solveAt(t, p, Options{Threads: 4}, effort); !reflect.DeepEqual(got, want) {
			t.Errorf("at %d for each edge, the result or its proof depends on the threads", effort.perEdge)
		}
		branched = branched || slices.ContainsFunc(want.Proof.Steps, func(s result.Step) bool { return s.Rule == "branch" })
	}
	if !branched {
		t.Error("no proof branches")
	}
}

// Under budgets, opposite edges are not cancelled, so the reverse of a turned edge may be an edge too.
// And an edge that is kept for its weight may outweigh the whole packing by many digits.
func TestTreesUnderBudgetsAreProved(t *testing.T) {
	rng, effort := rand.New(rand.NewPCG(5728, 77)), brief()
	n := 25 + rng.IntN(50)
	effort.perEdge *= 50
	if r := solveAt(t, randomProblem(rng, n, n*(4+rng.IntN(6))), Options{Seed: 5728}, effort); !r.Optimal {
		t.Errorf("cut %v and bound %v", r.Cut, r.LowerBound)
	}
	provedWithoutTables(t, smallProblem(rand.New(rand.NewPCG(6039, 77))), 6039)
}

// Each copy of this graph loses 1 at the hub if it may, and else 2 elsewhere. The hub may lose 10 in all.
func TestBoundKnowsBudgets(t *testing.T) {
	const copies = 40
	p := brute.Problem{N: 1 + 2*copies, Budgets: slices.Repeat([]float64{brute.Free}, 1+2*copies)}
	p.Budgets[0] = 10
	for v := 1; v < p.N; v += 2 {
		p.Edges = append(p.Edges, brute.Edge{To: v, Weight: 2}, brute.Edge{From: v, To: v + 1, Weight: 2}, brute.Edge{From: v + 1, Weight: 1})
	}
	if r := solve(t, p, Options{}); !r.Optimal || r.Cut != 2*copies-10 {
		t.Errorf("cut %v and bound %v, want %d", r.Cut, r.LowerBound, 2*copies-10)
	}
}
