package bisect_test

import (
	"testing"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

// The target is half the radius.
func BenchmarkStabilize(b *testing.B) {
	st.Benchmark(b, func(b *testing.B, a *csr.Matrix) func() (int, int) {
		before, err := eigen.Leading(b.Context(), a, eigen.Options{})
		if err != nil {
			b.Fatal(err)
		}
		return func() (steps, products int) {
			r, err := bisect.Stabilize(b.Context(), a, before.Rho/2, false, bisect.Options{})
			if err != nil || !r.Converged {
				b.Fatalf("no convergence; the error is %v", err)
			}
			return r.Steps, r.Products
		}
	})
}

func BenchmarkMaxMAS(b *testing.B) {
	st.Benchmark(b, func(b *testing.B, a *csr.Matrix) func() (int, int) {
		return func() (steps, products int) {
			r, err := bisect.MaxMAS(b.Context(), a, constraint.Set{}, bisect.Options{})
			if err != nil {
				b.Fatal(err)
			}
			return r.Steps, r.Products
		}
	})
}
