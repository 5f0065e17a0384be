package bisect_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

// stabilize solves, and checks that the matrix meets the target and that a little less would not.
func stabilize(t *testing.T, a *csr.Matrix, target float64, hurwitz bool) *bisect.Stable {
	t.Helper()
	r, err := bisect.Stabilize(t.Context(), a, target, hurwitz, bisect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if onTarget := r.Margin == 0 && st.Near(r.Upper+1, target+1, 1e-11); !r.Converged || (r.Upper > target && !onTarget) {
		t.Fatalf("the bracket is [%v, %v] for a target of %v; converged: %v", r.Lower, r.Upper, target, r.Converged)
	}
	x := r.Matrix.Rows()
	st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, x, r.Upper)
	st.NewVector(r.Vector.Frac, r.Vector.Exp).CheckLower(t, x, r.Lower)
	v, y := st.NewVector(r.DistanceVector.Frac, r.DistanceVector.Exp), st.NewVector(r.MarginVector.Frac, r.MarginVector.Exp)
	before, largest := x, 0.0
	before.Val = make([]float64, len(x.Val))
	for i := range int32(a.N()) {
		loss, size := 0.0, math.Abs(target)
		for k := x.Start[i]; k < x.End[i]; k++ {
			before.Val[k] = a.At(int(i), int(x.Col[k]))
			if loss, size = loss+(before.Val[k]-x.Val[k]), size+math.Abs(before.Val[k]); x.Val[k] < 0 && (!hurwitz || x.Col[k] != i) {
				t.Fatalf("entry (%d, %d) is %v", i, x.Col[k], x.Val[k])
			}
		}
		largest = max(largest, loss)
		if less := r.Distance*(1-1e-9) - 1e-11*size; r.Distance > 0 && v[i].Sign() > 0 && less > 0 {
			if least := leastRatio(before, i, v, less, hurwitz); least.Cmp(big.NewFloat(target)) <= 0 {
				t.Fatalf("row %d reaches %.17g with less than the distance %v", i, least, r.Distance)
			}
		}
		if r.Margin > 0 {
			ratio, _ := y.Ratio(x, i, x.Value).Float64()
			entry, _ := y[i].Float64()
			if got := (target - ratio) * entry; math.Abs(got-r.Margin) > 1e-11*size {
				t.Fatalf("row %d has a margin of %v, not %v", i, got, r.Margin)
			}
		}
	}
	if math.Abs(largest-r.Distance) > 1e-9*max(r.Distance, 1e-3) {
		t.Fatalf("a row lost %v, but the distance is %v", largest, r.Distance)
	}
	return r
}

// leastRatio returns how low a budget can bring the product of row i with v, over v[i].
func leastRatio(a csr.Rows, i int32, v st.Vector, budget float64, hurwitz bool) *big.Float {
	var entries []int32
	for k := a.Start[i]; k < a.End[i]; k++ {
		entries = append(entries, k)
	}
	slices.SortFunc(entries, func(k, l int32) int { return v[a.Col[l]].Cmp(v[a.Col[k]]) })
	lost := map[int32]float64{}
	for _, k := range entries {
		if lost[k] = min(budget, a.Val[k]); hurwitz && a.Col[k] == i {
			lost[k] = budget
		}
		budget -= lost[k]
	}
	whole := v.Ratio(a, i, a.Value)
	return whole.Sub(whole, v.Ratio(a, i, func(k int32) float64 { return lost[k] }))
}

func TestStabilizeProvesItsAnswerOnRandomMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 15))
	trials := 500
	if testing.Short() {
		trials = 100
	}
	for trial := range trials {
		n, weight, hurwitz := 1+rng.IntN(40), brute.RandomWeights(rng), trial%2 == 1
		shape := st.Random(rng, n, n*rng.IntN(6), weight)
		if trial%25 == 0 {
			shape = st.Dense(rng, 80+n, weight)
		}
		target := []float64{0, 1, 0.3, 8 * rng.Float64()}[rng.IntN(4)]
		if hurwitz {
			decades := float64(rng.IntN(3) * 5)
			for v := range shape.N {
				shape.Edge(v, v, -4*rng.Float64()*math.Pow(10, decades*rng.Float64()))
			}
			target -= float64(rng.IntN(2))
		}
		a, err := shape.Matrix(t).Merged()
		if err != nil {
			t.Fatal(err)
		}
		stabilize(t, a, target, hurwitz)
	}
}

func TestKnownDistancesAndMargins(t *testing.T) {
	pair := func(a, b, c, d float64) *st.Shape {
		return new(st.Shape).Edge(0, 0, a).Edge(1, 0, b).Edge(0, 1, c).Edge(1, 1, d)
	}
	for name, c := range map[string]struct {
		shape            *st.Shape
		target           float64
		hurwitz          bool
		distance, margin float64
	}{
		"one entry":                 {new(st.Shape).Edge(0, 0, 1.5), 1, false, 0.5, 0},
		"(2-r)(8-r) = 1":            {pair(0, 2, 8, 0), 1, false, 5 - math.Sqrt(10), 0},
		"large entries":             {pair(0, 1e4, 2e4, 0), 1, false, 1.5e4 - math.Sqrt(2.5e7+1), 0},
		"stochastic":                {pair(0.1, 0.9, 0.7, 0.3), 1, false, 0, 0},
		"stable":                    {pair(0.2, 0.3, 0.1, 0.4), 1, false, 0, 0.5},
		"nilpotent":                 {new(st.Shape).Edge(0, 1, 3), 1, false, 0, 0.25},
		"clique with a return path": {new(st.Shape).Clique(10).Path(0, 1, 5000, 1), 2, false, 7, 0},
		"chain of equal blocks":     {st.Chain(500, 3), 0.5, false, 1.5, 0},
		"to radius 0":               {new(st.Shape).Clique(5), 0, false, 4, 0},
		"400 decades apart":         {pair(0, 2e200, 1e-200, 0), 0.9, false, 1e-200 - 0.81/2e200, 0},
		"on a kink":                 {new(st.Shape).Clique(2).Edge(0, 0, 2), 1, false, 1, 0},
		"a loop on the target":      {pair(1, 3e-17, 1, 0), 1, false, 0, 0},
		"Laplacian":                 {pair(-1, 1, 3, -3), 0, true, 0, 0},
		"the diagonal falls":        {pair(1, 1, 1, 1), 0, true, 2, 0},
		// The fast variable follows the slow one, which then grows at 1e-3.
		"stiff":            {pair(-1e12, 1e12, 1.001, -1), 0, true, 1e-3, 0},
		"stiff and stable": {pair(-1e12, 1e12, 0.999, -1), 0, true, 0, 1e-3},
	} {
		t.Run(name, func(t *testing.T) {
			r := stabilize(t, c.shape.Matrix(t), c.target, c.hurwitz)
			if !st.Near(r.Distance, c.distance, 1e-8) || !st.Near(r.Margin, c.margin, 1e-8) {
				t.Errorf("distance %v and margin %v, want %v and %v", r.Distance, r.Margin, c.distance, c.margin)
			}
		})
	}
}

func TestAStiffAbscissaKeepsItsDigits(t *testing.T) {
	a := new(st.Shape).Edge(0, 0, -1e12).Edge(1, 0, 1e12).Edge(0, 1, 0.999).Edge(1, 1, -1).Matrix(t)
	if r := stabilize(t, a, 0, true); !st.Near(r.Lower, -1e-3, 1e-8) || !st.Near(r.Upper, -1e-3, 1e-8) {
		t.Errorf("the abscissa is in [%v, %v], want -0.001", r.Lower, r.Upper)
	}
}

func TestStableBlocksAndEntriesOnNoCycleAreUntouched(t *testing.T) {
	a := new(st.Shape).Edge(0, 1, 0.5).Edge(1, 0, 0.5).Edge(1, 2, 9).Edge(2, 3, 2).Edge(3, 2, 2).Matrix(t)
	x := stabilize(t, a, 1, false).Matrix
	if x.At(1, 0) != 0.5 || x.At(0, 1) != 0.5 || x.At(2, 1) != 9 || !st.Near(x.At(2, 3), 1, 1e-11) {
		t.Errorf("the values became %v", x.Rows().Val)
	}
}

func TestStabilizeRefusesBadInput(t *testing.T) {
	loop, negative := new(st.Shape).Edge(0, 0, -1).Matrix(t), new(st.Shape).Edge(0, 1, -1).Matrix(t)
	for name, c := range map[string]struct {
		a       *csr.Matrix
		target  float64
		hurwitz bool
	}{
		"negative diagonal": {loop, 1, false},
		"negative coupling": {negative, 0, true},
		"negative radius":   {st.Grid(2, 2).Matrix(t), -1, false},
		"too wide a span":   {new(st.Shape).Edge(0, 1, 1e200).Edge(1, 0, 1e-200).Matrix(t), 0, true},
		"no target":         {loop, math.NaN(), true},
	} {
		if _, err := bisect.Stabilize(t.Context(), c.a, c.target, c.hurwitz, bisect.Options{}); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
