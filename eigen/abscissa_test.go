package eigen_test

import (
	"math"
	"math/rand/v2"
	"testing"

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
