package greedy_test

import (
	"testing"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/greedy"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

func benchmarkMinimize(b *testing.B, budget float64, opt greedy.Options) {
	st.Benchmark(b, func(b *testing.B, a *csr.Matrix) func() (int, int) {
		return func() (steps, products int) {
			r, err := greedy.Minimize(b.Context(), a, constraint.Set{}, budget, opt)
			if err != nil || !r.Converged {
				b.Fatalf("no convergence; the error is %v", err)
			}
			return r.Steps, r.Products
		}
	})
}

func BenchmarkMinimize(b *testing.B) { benchmarkMinimize(b, 0.5, greedy.Options{}) }

func BenchmarkMinimizeWholeEdges(b *testing.B) {
	benchmarkMinimize(b, 1, greedy.Options{WholeEdges: true})
}
