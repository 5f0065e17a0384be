package bisect_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/peel"
)

// lossAt returns what row i has in the chosen columns, and whether any of it is pinned.
func lossAt(a csr.Rows, limits constraint.Set, i int32, chosen []bool) (loss float64, pinned bool) {
	for k := a.Start[i]; k < a.End[i]; k++ {
		if chosen[a.Col[k]] {
			loss, pinned = loss+a.Value(k), pinned || limits.IsPinned(k)
		}
	}
	return loss, pinned
}

// maxMAS solves, compares with peeling, and checks the order and the core.
func maxMAS(t *testing.T, a *csr.Matrix, limits constraint.Set) *bisect.Ordering {
	t.Helper()
	got, err := bisect.MaxMAS(t.Context(), a, limits, bisect.Options{})
	want, peelErr := peel.Solve(t.Context(), a, limits, 0)
	if err != nil || peelErr != nil {
		t.Fatal(err, peelErr)
	}
	if got.Feasible != want.Feasible || !st.Near(got.R, want.R, 2e-12) {
		t.Fatalf("feasible %v with r = %v; peeling gives %v with %v", got.Feasible, got.R, want.Feasible, want.R)
	}
	if (got.Feasible && len(got.Order) != a.N()) || (len(got.Core) == 0 && (got.R > 0 || !got.Feasible)) {
		t.Fatalf("%d vertices in the order and %d in the core", len(got.Order), len(got.Core))
	}
	inCore, left := make([]bool, a.N()), make([]bool, a.N())
	for _, v := range got.Core {
		inCore[v] = true
	}
	for _, v := range got.Core {
		loss, pinned := lossAt(a.Rows(), limits, v, inCore)
		if free := limits.IsFree(v); !pinned && (free && (!got.Feasible || loss < got.R*(1-2e-12)) || !free && constraint.Fits(loss, limits.Budgets[v])) {
			t.Fatalf("vertex %d of the core could come first, losing %v", v, loss)
		}
	}
	for v := range left {
		left[v] = true
	}
	for _, v := range got.Order {
		if loss, pinned := lossAt(a.Rows(), limits, v, left); pinned || !left[v] || !constraint.Fits(loss, limits.Budget(v, got.R)) {
			t.Fatalf("vertex %d loses %v (pinned: %v)", v, loss, pinned)
		}
		left[v] = false
	}
	return got
}

func TestMaxMASAgreesWithPeeling(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 13))
	trials := 1200
	if testing.Short() {
		trials = 200
	}
	for trial := range trials {
		n, weight := 1+rng.IntN(120), brute.RandomWeights(rng)
		if trial%7 == 0 {
			weight = brute.MixedMagnitudes(rng)
		}
		shape := st.Random(rng, n, n*rng.IntN(8), weight)
		if trial%6 == 0 { // bit rows, or bins
			shape = st.Dense(rng, 40+n, weight)
		}
		a := shape.Matrix(t)
		var limits constraint.Set
		if rng.IntN(3) == 0 {
			for range a.N() {
				own := weight() * float64(rng.IntN(1+a.NNZ()/a.N()))
				limits.Budgets = append(limits.Budgets, []float64{constraint.Free, constraint.Free, own}[rng.IntN(3)])
			}
		}
		if rng.IntN(3) == 0 {
			for range a.NNZ() {
				limits.Pinned = append(limits.Pinned, rng.IntN(a.NNZ()) < a.N()/2)
			}
		}
		maxMAS(t, a, limits)
	}
}

func TestMaxMASTakesFewStepsOnLongShapes(t *testing.T) {
	long := 30000
	if testing.Short() {
		long = 5000
	}
	rng := rand.New(rand.NewPCG(14, 14))
	// Only the end vertex can go first, then only its neighbour, and so on.
	oneWay := new(st.Shape)
	for v := range long {
		oneWay.Edge(v, v+1, 3+rng.Float64()).Edge(v+1, v, 1+rng.Float64())
	}
	band := new(st.Shape)
	for v := range 1500 {
		for u := max(0, v-60); u < v; u++ {
			band.Both(u, v)
		}
	}
	for name, shape := range map[string]*st.Shape{
		"ring with a chord":         new(st.Shape).Path(0, 1, long/2, 1).Path(1, 0, long/2, 1).Edge(0, 1, 1),
		"clique with a return path": new(st.Shape).Clique(10).Path(0, 1, 5000, 1),
		"two-way path":              st.Grid(1, long).Shuffled(rng),
		"grid":                      st.Grid(long/500, 200).Shuffled(rng),
		"one way through":           oneWay,
		"dense band":                band.Shuffled(rng),
	} {
		t.Run(name, func(t *testing.T) {
			if r := maxMAS(t, shape.Matrix(t), constraint.Set{}); r.Steps > 400 {
				t.Errorf("%d steps", r.Steps)
			}
		})
	}
	maxMAS(t, st.Chain(long/10, 4).Matrix(t), constraint.Set{})
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	opt := bisect.Options{Progress: func(float64, float64) { cancel() }}
	a := st.Grid(30, 30).Matrix(t)
	if _, err := bisect.MaxMAS(ctx, a, constraint.Set{}, opt); !errors.Is(err, context.Canceled) {
		t.Errorf("MaxMAS: %v", err)
	}
	if _, err := bisect.Stabilize(ctx, a, 1, false, opt); !errors.Is(err, context.Canceled) {
		t.Errorf("Stabilize: %v", err)
	}
}
