package eigen_test

import (
	"context"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

func TestAbscissaAgreesWithDenseEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 9))
	for range 300 {
		n := 1 + rng.IntN(25)
		shape := st.Random(rng, n, rng.IntN(5*n), rng.Float64)
		for i := range n {
			shape.Edge(i, i, -8*rng.Float64())
		}
		a := shape.Matrix(t)
		r, err := eigen.Abscissa(t.Context(), a, eigen.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if want := st.Abscissa(t, a); !r.Converged || math.Abs(r.Rho-want) > 1e-8 || r.Rho < r.Lower || r.Rho > r.Upper {
			t.Fatalf("%d rows: got %v in [%v, %v], converged %v; want %v", n, r.Rho, r.Lower, r.Upper, r.Converged, want)
		}
	}
}

// With rates of 1e12 and 2, the slow eigenvalue is -1 to twelve digits, and one shift for both rows would leave four.
func TestAbscissaOfAStiffMatrix(t *testing.T) {
	a := new(st.Shape).Edge(0, 0, -1e12).Edge(1, 1, -2).Edge(0, 1, 1).Edge(1, 0, 1e12).Matrix(t)
	r, err := eigen.Abscissa(t.Context(), a, eigen.Options{})
	if err != nil || math.Abs(r.Rho+1) > 1e-8 {
		t.Errorf("got %+v, %v", r, err)
	}
}

var stiffRuns = flag.Int("stiff", 400, "how many stiff matrices to solve")

func TestStiffAbscissaAgainstExactArithmetic(t *testing.T) {
	for seed := range *stiffRuns {
		rng := rand.New(rand.NewPCG(uint64(seed), 16))
		shape := st.Stiff(rng)
		units := make([]int, shape.N)
		for v := range units {
			units[v] = rng.IntN(100)
		}
		for _, a := range []*csr.Matrix{shape.Matrix(t), shape.Rescaled(rng.IntN(200)-100, units).Matrix(t)} {
			r, err := eigen.Abscissa(t.Context(), a, eigen.Options{})
			if err != nil {
				t.Fatal(err)
			}
			st.NewVector(r.Vector.Frac, r.Vector.Exp).CheckLower(t, a.Rows(), r.Lower)
			st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, a.Rows(), r.Upper)
			// The bracket may be only as wide as ten digits, or as the twelfth digits of the entries make it.
			const lastDigits = 1e-12
			slack := eigen.Tolerance*math.Abs(r.Rho) + math.SmallestNonzeroFloat64
			if !r.Converged || st.Below(a, lastDigits, r.Upper-slack) || !st.Below(a, -lastDigits, r.Lower+slack) {
				t.Errorf("seed %d: got %v in [%v, %v], converged %v", seed, r.Rho, r.Lower, r.Upper, r.Converged)
			}
		}
	}
}

func TestAFastStateLeavesTheAbscissaAlone(t *testing.T) {
	for _, rate := range []float64{1, 1e8, 1e15} {
		// A Markov generator, and a pair that grows at 1, each with a fast state before it and another after.
		for want, pair := range map[float64]*st.Shape{
			0: new(st.Shape).Edge(0, 0, -0.5).Edge(1, 0, 0.5).Edge(0, 1, 1).Edge(1, 1, -1),
			1: new(st.Shape).Both(0, 1),
		} {
			a := pair.Edge(2, 2, -rate).Edge(2, 0, rate).Edge(3, 3, -rate).Edge(1, 3, 1e-3).Matrix(t)
			r, err := eigen.Abscissa(t.Context(), a, eigen.Options{})
			if err != nil || !r.Converged || r.Upper-r.Lower > 1e-12 || !st.Near(r.Rho, want, 1e-12) {
				t.Errorf("rate %v: got %+v, %v; want %v", rate, r, err, want)
			}
		}
	}
}

func TestAnytimeKeepsItsBoundsAtEveryStop(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 16))
	for name, shape := range st.Hard(rng) {
		plain := shape.Matrix(t)
		for v := range shape.N {
			shape.Edge(v, v, -math.Pow(10, 6*rng.Float64()))
		}
		solvers := map[*csr.Matrix]func(context.Context, *csr.Matrix, eigen.Options) (*eigen.Result, error){
			plain: eigen.Leading, shape.Matrix(t): eigen.Abscissa,
		}
		for a, solve := range solvers {
			st.EveryStop(t, func(ctx context.Context) {
				r, err := solve(ctx, a, eigen.Options{Anytime: true})
				if err != nil || r.Converged == r.Interrupted || r.Rho < r.Lower || r.Rho > r.Upper {
					t.Fatalf("%s: got %+v, %v", name, r, err)
				}
				st.NewVector(r.Vector.Frac, r.Vector.Exp).CheckLower(t, a.Rows(), r.Lower)
				st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, a.Rows(), r.Upper)
			})
		}
	}
}
