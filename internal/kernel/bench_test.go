package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
)

func rowsOf(b *testing.B, g *generate.Graph) Rows {
	b.Helper()
	a, err := g.Matrix()
	if err != nil {
		b.Fatal(err)
	}
	return Rows(a.Rows())
}

func benchKernels(b *testing.B, name string, setUp func(m *Machine) (work func())) {
	b.Helper()
	for _, kernel := range Available() {
		b.Run(name+"/kernel="+kernel, func(b *testing.B) {
			work := setUp(machine(b, kernel, 1))
			for b.Loop() {
				work()
			}
		})
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, family := range []struct {
		name  string
		sizes []int
		graph func(n int) *generate.Graph
	}{
		{"table1", []int{50, 500, 1500, 5000}, func(n int) *generate.Graph { return generate.Table1(n, 1) }},
		{"weighted", []int{1500}, func(n int) *generate.Graph { return generate.Table1(n, 1).WithWeights(1) }},
		{"table3", []int{50, 1000, 5000}, func(n int) *generate.Graph { return generate.SmallWorld(n, 25, 0.1, 1) }},
		{"thin", []int{20_000}, func(n int) *generate.Graph { return generate.Random(n, 2*n, 1) }},
		{"random", []int{100_000}, func(n int) *generate.Graph { return generate.Random(n, 10*n, 1) }},
	} {
		for _, n := range family.sizes {
			b.Run(fmt.Sprintf("graph=%s/n=%d", family.name, n), func(b *testing.B) {
				a, x, y := rowsOf(b, family.graph(n)), randomVector(rand.New(rand.NewPCG(1, 1)), n), make([]float64, n)
				benchKernels(b, "op=rows", func(m *Machine) func() { return func() { m.MulRows(y, x, a) } })
				benchKernels(b, "op=prepare", func(m *Machine) func() { return func() { m.Prepare(a) } })
				benchKernels(b, "op=prepared", func(m *Machine) func() {
					operator := m.Prepare(a)
					return func() { operator.Mul(y, x) }
				})
			})
		}
	}
}

func BenchmarkMinimalRows(b *testing.B) {
	for _, n := range []int{50, 500, 1500, 5000} {
		benchKernels(b, fmt.Sprint("n=", n), func(m *Machine) func() {
			rows, columns := loadBits(b, m, rowsOf(b, generate.Table1(n, 1))), m.NewBits(n)
			rows.Transpose(columns)
			order, budget := make([]int32, n), slices.Repeat([]uint16{uint16(n / 6)}, n)
			for r, j := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
				order[r] = int32(j)
			}
			return func() { rows.MinimalRows(columns, order, budget) }
		})
	}
}

func BenchmarkVector(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	x, y := randomVector(rng, 1000), randomVector(rng, 1000)
	benchKernels(b, "op=RatioRange", func(m *Machine) func() { return func() { m.RatioRange(y, x) } })
	benchKernels(b, "op=Range", func(m *Machine) func() { return func() { m.Range(x) } })
	benchKernels(b, "op=Combine", func(m *Machine) func() { return func() { m.Combine(x, y, 0.5, 0.5) } })
	benchKernels(b, "op=Dot", func(m *Machine) func() { return func() { m.Dot(x, y) } })
}
