package greedy_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/greedy"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

// minimize solves, and checks that the result is in the ball and that its two vectors pin the optimum.
func minimize(t *testing.T, a *csr.Matrix, limits constraint.Set, budget float64, opt greedy.Options) *greedy.Result {
	t.Helper()
	r, err := greedy.Minimize(t.Context(), a, limits, budget, opt)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Converged || r.Upper-r.Lower > 1e-10*r.Upper {
		t.Fatalf("the bracket is [%v, %v] after %d steps", r.Lower, r.Upper, r.Steps)
	}
	rows, x, least := a.Rows(), a.Rows(), a.Rows()
	x.Val, least.Val = r.Kept, make([]float64, a.NNZ())
	v := st.NewVector(r.Vector.Frac, r.Vector.Exp)
	for i := range int32(a.N()) {
		var free []int32
		spent := 0.0
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			loss := rows.Value(k) - r.Kept[k]
			if loss < 0 || r.Kept[k] < 0 || (loss > 0 && (limits.IsPinned(k) || (opt.WholeEdges && r.Kept[k] > 0))) {
				t.Fatalf("entry %d went from %v to %v", k, rows.Value(k), r.Kept[k])
			}
			if opt.WholeEdges && loss > 0 {
				loss = 1
			}
			if spent, least.Val[k] = spent+loss, rows.Value(k); !limits.IsPinned(k) {
				free = append(free, k)
			}
		}
		if own := limits.Budget(i, budget); spent > own*(1+2e-12) {
			t.Fatalf("row %d lost %v of a budget of %v", i, spent, own)
		}
		sortAndCut(least, free, v, limits.Budget(i, budget), opt.WholeEdges)
	}
	st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, x, r.Upper)
	v.CheckLower(t, least, r.Lower*(1-1e-11))
	return r
}

// sortAndCut makes a row minimal against v by a full sort.
func sortAndCut(a csr.Rows, entries []int32, v st.Vector, budget float64, whole bool) {
	key := func(k int32) *big.Float {
		if whole {
			return new(big.Float).Mul(v[a.Col[k]], big.NewFloat(a.Val[k]))
		}
		return v[a.Col[k]]
	}
	slices.SortFunc(entries, func(k, l int32) int { return key(l).Cmp(key(k)) })
	for _, k := range entries {
		if !whole {
			amount := min(budget, a.Val[k])
			a.Val[k], budget = a.Val[k]-amount, budget-amount
		} else if budget--; budget >= 0 {
			a.Val[k] = 0
		}
	}
}

func TestCertificatesHoldOnRandomProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	trials := 400
	if testing.Short() {
		trials = 80
	}
	for trial := range trials {
		n, weight := 2+rng.IntN(80), brute.RandomWeights(rng)
		if trial%5 == 1 { // a budget may then be too small to change an entry
			weight = func() float64 { return math.Pow(10, 24*rng.Float64()-12) }
		}
		shape := st.Random(rng, n, n*(1+rng.IntN(8)), weight)
		if trial%8 == 0 { // rows long enough for bins
			shape = st.Dense(rng, 70+n, weight)
		}
		a := shape.Matrix(t)
		opt := greedy.Options{WholeEdges: rng.IntN(4) == 0}
		scale := 0.5 * float64(a.NNZ()) / float64(a.N())
		draw := func() float64 {
			if trial%5 == 1 {
				return weight()
			}
			if trial%3 == 0 {
				return math.Round(scale * rng.Float64())
			}
			return scale * rng.Float64()
		}
		var limits constraint.Set
		if rng.IntN(3) == 0 {
			for range a.N() {
				limits.Budgets = append(limits.Budgets, []float64{constraint.Free, draw()}[rng.IntN(2)])
			}
		}
		if rng.IntN(3) == 0 {
			for range a.NNZ() {
				limits.Pinned = append(limits.Pinned, rng.IntN(10) == 0)
			}
		}
		minimize(t, a, limits, draw(), opt)
	}
}

func TestKnownOptima(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for name, c := range map[string]struct {
		shape       *st.Shape
		budget, rho float64
	}{
		"two separate cliques":      {new(st.Shape).Clique(3).Clique(3), 1, 1},
		"clique with a return path": {new(st.Shape).Clique(10).Path(0, 1, 5000, 1), 4, 5},
		"chain of equal blocks":     {st.Chain(2000, 4), 1.5, 1.5},
		"two-way path":              {st.Grid(1, 20000).Shuffled(rng), 1, 0},
		// Each vertex gives up the neighbour nearer the middle row, which leaves two-way paths.
		"grid": {st.Grid(40, 40), 1, 2 * math.Cos(math.Pi/41)},
	} {
		t.Run(name, func(t *testing.T) {
			if r := minimize(t, c.shape.Matrix(t), constraint.Set{}, c.budget, greedy.Options{}); !st.Near(r.Rho, c.rho, 1e-7) {
				t.Errorf("rho = %v, want %v", r.Rho, c.rho)
			}
		})
	}
}

func TestAUniformPathDoesNotTakeAStepForEachVertex(t *testing.T) {
	a := st.Grid(1, 3000).Shuffled(rand.New(rand.NewPCG(11, 11))).Matrix(t)
	if r := minimize(t, a, constraint.Set{}, 0.5, greedy.Options{}); r.Steps > 60 {
		t.Errorf("%d steps", r.Steps)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	a := st.Dense(rng, 400, rng.Float64).Matrix(t)
	first := minimize(t, a, constraint.Set{}, 30, greedy.Options{Options: eigen.Options{Threads: 1}})
	for _, threads := range []int{2, 7} {
		r, err := greedy.Minimize(t.Context(), a, constraint.Set{}, 30, greedy.Options{Options: eigen.Options{Threads: threads}})
		if err != nil || !reflect.DeepEqual(r, first) {
			t.Errorf("%d threads differ from one (error %v)", threads, err)
		}
	}
}

func TestErrors(t *testing.T) {
	a := st.Grid(3, 3).Matrix(t)
	for _, budget := range []float64{-1, math.NaN()} {
		if _, err := greedy.Minimize(t.Context(), a, constraint.Set{}, budget, greedy.Options{}); err == nil {
			t.Errorf("a budget of %v was accepted", budget)
		}
	}
	for _, limits := range []constraint.Set{{Budgets: []float64{1}}, {Pinned: []bool{true}}, {Budgets: slices.Repeat([]float64{-2}, 9)}} {
		if _, err := greedy.Minimize(t.Context(), a, limits, 1, greedy.Options{}); err == nil {
			t.Errorf("%v was accepted", limits)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := greedy.Minimize(cancelled, a, constraint.Set{}, 1, greedy.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
