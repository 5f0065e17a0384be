package eigen_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

func converging(b *testing.B, solve func(context.Context, *csr.Matrix, eigen.Options) (*eigen.Result, error), a *csr.Matrix) func() (steps, products int) {
	return func() (steps, products int) {
		r, err := solve(b.Context(), a, eigen.Options{})
		if err != nil || !r.Converged {
			b.Fatalf("no convergence; the error is %v", err)
		}
		return 1, r.Products
	}
}

func BenchmarkLeading(b *testing.B) {
	st.Benchmark(b, func(b *testing.B, a *csr.Matrix) func() (int, int) { return converging(b, eigen.Leading, a) })
}

// The matrices are stiff: each row has a rate of its own, from 1 to a million, and decays a little faster than it is fed.
func BenchmarkAbscissa(b *testing.B) {
	st.Benchmark(b, func(b *testing.B, a *csr.Matrix) func() (int, int) {
		rng, rows, stiff := rand.New(rand.NewPCG(2, 2)), a.Rows(), new(st.Shape)
		for i := range a.N() {
			rate, sum := math.Pow(10, 6*rng.Float64()), 0.0
			for k := rows.Start[i]; k < rows.End[i]; k++ {
				stiff.Edge(int(rows.Col[k]), i, rate*rows.Value(k))
				sum += rows.Value(k)
			}
			stiff.Edge(i, i, -rate*(sum+0.1))
		}
		return converging(b, eigen.Abscissa, stiff.Matrix(b))
	})
}
