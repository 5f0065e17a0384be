package mas

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

func randomWeights(rng *rand.Rand) func() float64 {
	if rng.IntN(5) == 0 {
		return brute.MixedMagnitudes(rng)
	}
	return brute.RandomWeights(rng)
}

func TestSmallGraphsAreSolvedAsBruteForceDoes(t *testing.T) {
	for seed := range uint64(scaled(4000)) {
		rng := rand.New(rand.NewPCG(seed, 1))
		weight := randomWeights(rng)
		p := brute.RandomGraph(rng, 7, weight).Constrained(rng, weight).Scaled([]float64{1, 1, 1e-12, 1e12}[seed%4])
		want := p.Best()
		for _, effort := range []Effort{Default, Fast} {
			r := solve(t, p, Options{Effort: effort, Seed: seed})
			if r.Feasible != want.Feasible || (!r.Feasible && len(r.Core) == 0) {
				t.Fatalf("seed %d: got %+v, want %+v for %+v", seed, r, want, p)
			}
			if !r.Feasible {
				continue
			}
			if !r.Optimal || math.Abs(r.Cut-want.Cut) > 1e-10*want.Cut {
				t.Fatalf("seed %d: got %+v, want %+v for %+v", seed, r, want, p)
			}
			checkCutsOnlyCycles(t, p, r.Order)
			if effort == Default {
				checkMinimal(t, p, r.Order)
			}
		}
	}
}

func checkCutsOnlyCycles(t *testing.T, p brute.Problem, order []int32) {
	t.Helper()
	place, paths := placesOf(t, p.N, order), p.Paths()
	for _, e := range p.Edges {
		if place[e.From] >= place[e.To] && !paths[e.To][e.From] {
			t.Fatalf("%+v is cut but lies on no cycle of %+v", e, p)
		}
	}
}

// leastCut tries every set of vertices that can come first, which reaches further than trying every order.
func leastCut(p brute.Problem) float64 {
	into := make([][]brute.Edge, p.N)
	for _, e := range p.Edges {
		into[e.To] = append(into[e.To], e)
	}
	least := make([]float64, 1<<p.N)
	for set := 1; set < len(least); set++ {
		least[set] = math.Inf(1)
		for v := range p.N {
			before, loss := set&^(1<<v), 0.0
			if before == set {
				continue
			}
			for _, e := range into[v] {
				if before>>e.From&1 == 0 {
					if loss += e.Weight; e.Pinned {
						loss = math.Inf(1)
					}
				}
			}
			if loss <= p.Budget(v, math.MaxFloat64/2)*(1+1e-12) {
				least[set] = min(least[set], least[before]+loss)
			}
		}
	}
	return least[len(least)-1]
}

// constrained adds pins and budgets that a hidden order just meets.
func constrained(p brute.Problem, rng *rand.Rand, pins, budgets bool) brute.Problem {
	place, loss := rng.Perm(p.N), make([]float64, p.N)
	for k, e := range p.Edges {
		if place[e.From] >= place[e.To] {
			loss[e.To] += e.Weight
		} else {
			p.Edges[k].Pinned = pins && rng.IntN(6) == 0
		}
	}
	if budgets {
		for v := range loss {
			if rng.IntN(3) == 0 {
				loss[v] = brute.Free
			}
		}
		p.Budgets = loss
	}
	return p
}

func randomProblem(rng *rand.Rand, n, m int) brute.Problem {
	p, weight := problemOf(generate.Random(n, m, rng.Uint64())), randomWeights(rng)
	for k := range p.Edges {
		p.Edges[k].Weight = weight()
	}
	return constrained(p, rng, rng.IntN(3) == 0, rng.IntN(3) == 0).Scaled([]float64{1, 1, 1e-12, 1e12}[rng.IntN(4)])
}

func TestBoundAndCutEncloseTheOptimum(t *testing.T) {
	for seed := range uint64(scaled(300)) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := randomProblem(rng, 14, 30+rng.IntN(100))
		want := leastCut(p)
		a, c := matrixOf(t, p)
		// With this little work the parts are not simply enumerated, and many stay unsolved.
		effort := levelOf(Options{})
		effort.perEdge, effort.firstRound = 1+meter.Work(rng.Int64N(2)), 1e4
		r, err := searchAt(t.Context(), a, c, Options{Seed: seed, Proof: true}, effort)
		if err != nil || !r.Feasible {
			t.Fatalf("seed %d: %+v, %v", seed, r, err)
		}
		checkValid(t, p, r)
		checkMinimal(t, p, r.Order)
		if r.LowerBound > want*(1+1e-10) || (!r.Optimal && r.LowerBound > want) || r.Cut < want*(1-1e-12) {
			t.Fatalf("seed %d: bound %v and cut %v do not enclose %v", seed, r.LowerBound, r.Cut, want)
		}
		if r := solve(t, p, Options{Seed: seed}); !r.Optimal || math.Abs(r.Cut-want) > 1e-10*want {
			t.Fatalf("seed %d: default effort gives %+v, want %v", seed, r, want)
		}
	}
}

func TestLargerResultsAreMinimalAndIgnoreThreads(t *testing.T) {
	for seed := range uint64(scaled(48)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n := 25 + rng.IntN(150)
		p := randomProblem(rng, n, n*(2+rng.IntN(5)))
		want := solveBriefly(t, p, Options{Seed: seed, Threads: 1})
		if !want.Feasible {
			t.Fatalf("seed %d: no solution found", seed)
		}
		checkMinimal(t, p, want.Order)
		for _, threads := range []int{2, 7} {
			if got := solveBriefly(t, p, Options{Seed: seed, Threads: threads}); !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d: %d threads give %+v, one gives %+v", seed, threads, got, want)
			}
		}
		if fast := solve(t, p, Options{Effort: Fast}); fast.LowerBound > want.Cut*(1+1e-10) || want.LowerBound > fast.Cut*(1+1e-10) {
			t.Fatalf("seed %d: %+v contradicts %+v", seed, fast, want)
		}
	}
}

func TestSpectralLosesTheLeastAtAnyVertex(t *testing.T) {
	for seed := range uint64(scaled(400)) {
		rng := rand.New(rand.NewPCG(seed, 4))
		weight := brute.RandomWeights(rng)
		p := brute.RandomGraph(rng, 6, weight).Constrained(rng, weight)
		a, c := matrixOf(t, p)
		want := p.Best()
		r, err := Spectral(t.Context(), a, c, bisect.Options{})
		if err != nil || r.Feasible != want.Feasible {
			t.Fatalf("seed %d: got %+v, %v, want %+v", seed, r, err, want)
		}
		if r.Feasible {
			checkValid(t, p, r)
			if got := p.Evaluate(placesOf(t, p.N, r.Order)); math.Abs(got.R-want.R) > 1e-9*want.R {
				t.Fatalf("seed %d: r is %v, want %v", seed, got.R, want.R)
			}
		}
	}
}
