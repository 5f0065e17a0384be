package bench

import (
	"fmt"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/verify"
)

// BenchmarkSolve times eigenvectors (rho) and whole solves, from the edge list.
func BenchmarkSolve(b *testing.B) {
	for _, s := range solvers() {
		for _, f := range families()[:3] {
			for _, n := range []int{50, 500, 1500, 5000} {
				b.Run(fmt.Sprintf("solver=%s/family=%s/n=%d", s.name, f.name, n), func(b *testing.B) {
					g := f.source(n).make()
					var work effort
					for b.Loop() {
						a, err := g.Matrix()
						if err == nil {
							work, err = s.run(b.Context(), a, eigen.Options{})
						}
						if err != nil {
							b.Fatal(err)
						}
					}
					if work != (effort{}) {
						b.ReportMetric(float64(work.steps), "steps/op")
						b.ReportMetric(float64(work.products), "products/op")
					}
				})
			}
		}
	}
}

func BenchmarkStabilize(b *testing.B) {
	for _, s := range []source{
		{"matrix=dense/n=2000", func() *generate.Graph { return full(2000) }},
		{"matrix=sparse/n=100000", random(1_000_000).make},
	} {
		b.Run(s.name, func(b *testing.B) {
			g, err := named(s.make().WithWeights(seed))
			if err != nil {
				b.Fatal(err)
			}
			var stable *decycle.StabilizeResult
			for b.Loop() {
				if stable, err = decycle.Stabilize(b.Context(), g, decycle.StabilizeOptions{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(stable.Steps), "steps/op")
			if _, err := verify.Check(b.Context(), stable.Document(), g); err != nil || !stable.Converged {
				b.Fatalf("converged: %v; verify: %v", stable.Converged, err)
			}
		})
	}
}
