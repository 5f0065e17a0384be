package peel_test

import (
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/peel"
)

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		name  string
		graph func() *generate.Graph
	}{
		{"table1/n=50", func() *generate.Graph { return generate.Table1(50, 1) }},
		{"table1/n=1500", func() *generate.Graph { return generate.Table1(1500, 1) }},
		{"table3/n=5000", func() *generate.Graph { return generate.SmallWorld(5000, 25, 0.1, 1) }},
		{"random/n=100000", func() *generate.Graph { return generate.Random(100_000, 1_000_000, 1) }},
		{"random/n=1000000", func() *generate.Graph { return generate.Random(1_000_000, 10_000_000, 1) }},
	} {
		b.Run(c.name+"/weights=unit", func(b *testing.B) { benchmarkSolve(b, c.graph()) })
		b.Run(c.name+"/weights=real", func(b *testing.B) { benchmarkSolve(b, c.graph().WithWeights(1)) })
	}
}

func benchmarkSolve(b *testing.B, g *generate.Graph) {
	a, err := g.Matrix()
	if err != nil {
		b.Fatal(err)
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := peel.Solve(b.Context(), a, constraint.Set{}, 0); err != nil {
			b.Fatal(err)
		}
	}
}
