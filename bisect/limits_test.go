package bisect_test

import (
	"context"
	"errors"
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/greedy"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

var stiffRuns = flag.Int("stiff", 400, "how many stiff matrices to solve")

// checkDistance fails unless the result's vector shows, in arbitrary precision, that a budget is too little.
func checkDistance(t *testing.T, a *csr.Matrix, r *bisect.Stable, budget, target float64, hurwitz bool) {
	t.Helper()
	v, before := st.NewVector(r.DistanceVector.Frac, r.DistanceVector.Exp), r.Matrix.Rows()
	before.Val = make([]float64, len(before.Val))
	for i := range int32(len(v)) {
		for k := before.Start[i]; k < before.End[i]; k++ {
			before.Val[k] = a.At(int(i), int(before.Col[k]))
		}
		if v[i].Sign() == 0 || budget <= 0 {
			continue
		}
		size, _ := v.Ratio(before, i, func(k int32) float64 { return math.Abs(before.Val[k]) }).Float64()
		if least := leastRatio(before, i, v, budget, hurwitz); least.Cmp(big.NewFloat(target-1e-12*size)) < 0 {
			t.Fatalf("row %d reaches %.17g with a budget of %v", i, least, budget)
		}
	}
}

func TestStiffStabilizeAgainstExactArithmetic(t *testing.T) {
	for seed := range *stiffRuns {
		rng := rand.New(rand.NewPCG(uint64(seed), 17))
		shape := st.Stiff(rng)
		target := []float64{0, 0, -math.Pow(10, -12*rng.Float64())}[rng.IntN(3)]
		var distances []float64
		for _, unit := range []int{0, rng.IntN(200) - 100} {
			a, target := shape.Rescaled(unit, make([]int, shape.N)).Matrix(t), math.Ldexp(target, unit)
			r, err := bisect.Stabilize(t.Context(), a, target, true, bisect.Options{})
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, r.Matrix.Rows(), r.Upper)
			st.NewVector(r.Vector.Frac, r.Vector.Exp).CheckLower(t, r.Matrix.Rows(), r.Lower)
			checkDistance(t, a, r, r.DistanceLower, target, true)
			if stable := st.Below(r.Matrix, -2e-12, math.Nextafter(target, 1)); !stable || !r.Converged {
				t.Errorf("seed %d: distance from %v to %v, abscissa from %v to %v; stable %v, converged %v",
					seed, r.DistanceLower, r.Distance, r.Lower, r.Upper, stable, r.Converged)
			}
			distances = append(distances, math.Ldexp(r.Distance, -unit))
		}
		if !st.Near(distances[1], distances[0], 1e-8) {
			t.Errorf("seed %d: a change of units moves the distance from %v to %v", seed, distances[0], distances[1])
		}
	}
}

// The row that is cut has a ratio of 1e49, so the last digits of that must not pass for a growth of 1.
func TestAWideRingProvesItsDistance(t *testing.T) {
	a := new(st.Shape).Edge(0, 1, 8e76).Edge(2, 0, 8.603649345586945e92).Edge(1, 2, 4e-23).Matrix(t)
	r, err := bisect.Stabilize(t.Context(), a, 1, false, bisect.Options{})
	if err != nil || !r.Converged || !st.Near(r.Distance, 4e-23, 1e-12) {
		t.Fatalf("got %+v, %v", r, err)
	}
	checkDistance(t, a, r, r.DistanceLower, 1, false)
}

func TestStiffDistances(t *testing.T) {
	for name, c := range map[string]struct {
		shape    *st.Shape
		distance float64
	}{
		"skewed":       {new(st.Shape).Edge(1, 0, 1e13).Edge(0, 1, 1e-13).Edge(1, 1, -1), 1e-13},
		"fast partner": {new(st.Shape).Both(0, 1).Edge(0, 0, -1e12).Edge(1, 1, 0.5), 0.5},
		// The abscissa is 1e-30, and so far below every entry.
		"a long way round": {new(st.Shape).Edge(0, 1, 1).Edge(1, 2, 1).Edge(2, 0, 1).Edge(1, 1, -1e15).Edge(2, 2, -1e15), 1e-30},
	} {
		r, err := bisect.Stabilize(t.Context(), c.shape.Matrix(t), 0, true, bisect.Options{})
		if err != nil || !r.Converged || !st.Near(r.Distance, c.distance, 1e-9) {
			t.Errorf("%s: got %+v, %v; want a distance of %v", name, r, err, c.distance)
		}
	}
}

// shifted returns a plus a multiple of the identity, with its diagonal stored.
func shifted(t *testing.T, a *csr.Matrix, by float64) *csr.Matrix {
	shape, rows := &st.Shape{N: a.N()}, a.Rows()
	for i := range a.N() {
		shape.Edge(i, i, by)
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			shape.Edge(int(rows.Col[k]), i, rows.Value(k))
		}
	}
	merged, err := shape.Matrix(t).Merged()
	if err != nil {
		t.Fatal(err)
	}
	return merged
}

func TestPinnedEntriesStayAndTheDistanceIsLeast(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 16))
	for trial := range 400 {
		n, hurwitz, target := 2+rng.IntN(30), trial%2 == 1, 0.2+2*rng.Float64()
		// A large shift lets the diagonal fall as far as it needs, so that Minimize answers for hurwitz too.
		shift := 0.0
		if hurwitz {
			shift, target = 1000, target-1.5
		}
		a := shifted(t, st.Random(rng, n, n*(2+rng.IntN(4)), rng.Float64).Matrix(t), -shift/1000)
		pins, fixed, share := make([]bool, a.NNZ()), &st.Shape{N: n}, 0.6*rng.Float64()
		for i := range n {
			for k := a.Rows().Start[i]; k < a.Rows().End[i]; k++ {
				pins[k] = rng.Float64() < share
				if j := int(a.Rows().Col[k]); pins[k] {
					fixed.Edge(j, i, a.Rows().Val[k])
				} else if j == i && hurwitz {
					fixed.Edge(i, i, -1e15)
				}
			}
		}
		r, err := bisect.Stabilize(t.Context(), a, target, hurwitz, bisect.Options{Pinned: pins})
		if !st.Below(fixed.Matrix(t), 0, target) {
			if !errors.Is(err, bisect.ErrPinned) {
				t.Fatalf("trial %d: the pins exceed the target, but the error is %v", trial, err)
			}
			continue
		}
		if err != nil || !r.Converged || r.Upper > target {
			t.Fatalf("trial %d: got %+v, %v", trial, r, err)
		}
		st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, r.Matrix.Rows(), r.Upper)
		for k, pinned := range pins {
			if pinned && r.Matrix.Rows().Val[k] != a.Rows().Val[k] {
				t.Fatalf("trial %d: pinned entry %d has changed", trial, k)
			}
		}
		if r.Distance == 0 || r.Distance > 500 {
			continue
		}
		least, err := greedy.Minimize(t.Context(), shifted(t, a, shift), constraint.Set{Pinned: pins}, r.Distance*(1-1e-4), greedy.Options{})
		if err != nil || least.Upper <= target+shift {
			t.Fatalf("trial %d: less than the distance %v reaches %v, for a target of %v; %v", trial, r.Distance, least.Upper-shift, target, err)
		}
	}
}

func TestPinsOnTheTarget(t *testing.T) {
	// The pinned ring has radius 1, so the cycle through vertex 2 must go entirely.
	a := new(st.Shape).Both(0, 1).Edge(0, 2, 0.25).Edge(2, 0, 0.5).Matrix(t)
	pins := make([]bool, a.NNZ())
	for k, weight := range a.Rows().Val {
		pins[k] = weight == 1
	}
	r, err := bisect.Stabilize(t.Context(), a, 1, false, bisect.Options{Pinned: pins})
	if err != nil || !r.Converged || !st.Near(r.Distance, 0.25, 1e-9) || r.Upper > 1+1e-12 {
		t.Fatalf("got %+v, %v", r, err)
	}
	st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, r.Matrix.Rows(), r.Upper)
	if _, err := bisect.Stabilize(t.Context(), a, 0, false, bisect.Options{Pinned: pins}); !errors.Is(err, bisect.ErrPinned) {
		t.Errorf("a pinned cycle at a target of 0 gives %v", err)
	}
}

func TestAnytimeLeavesAStableMatrixAtEveryStop(t *testing.T) {
	for name, shape := range st.Hard(rand.New(rand.NewPCG(19, 16))) {
		a := shifted(t, shape.Matrix(t), 0)
		for _, target := range []float64{0, 0.8, 20} {
			for _, hurwitz := range []bool{false, true} {
				st.EveryStop(t, func(ctx context.Context) {
					r, err := bisect.Stabilize(ctx, a, target, hurwitz, bisect.Options{Options: eigen.Options{Anytime: true}})
					if err != nil || r.Converged == r.Interrupted || r.Upper > target || r.DistanceLower > r.Distance {
						t.Fatalf("%s to %v: got %+v, %v", name, target, r, err)
					}
					st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, r.Matrix.Rows(), r.Upper)
					st.NewVector(r.Vector.Frac, r.Vector.Exp).CheckLower(t, r.Matrix.Rows(), r.Lower)
					checkDistance(t, a, r, r.DistanceLower, target, hurwitz)
				})
			}
		}
	}
}
