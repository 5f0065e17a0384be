package spectraltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
)

// Clusters returns so many random groups of vertices, with eight edges for each vertex and four links out of each group.
func Clusters(rng *rand.Rand, groups, size int) *Shape {
	s := new(Shape)
	for first := 0; first < groups*size; first += size {
		for range 8 * size {
			s.Edge(first+rng.IntN(size), first+rng.IntN(size), 1)
		}
		for range 4 {
			s.Edge(first+rng.IntN(size), rng.IntN(groups*size), 1)
		}
	}
	return s
}

// NearlyClosed returns groups of 12 vertices, each of which keeps all but about a thousandth of its weight. Weak links join them at random and in a ring.
func NearlyClosed(rng *rand.Rand, groups int) *Shape {
	const size, weak = 12, 1e-3
	s := new(Shape)
	for g := range groups {
		first, kept := g*size, 1-weak*rng.Float64()
		for k := range size {
			share := 0.2 + 0.6*rng.Float64()
			s.Edge(first+(k+1)%size, first+k, kept*share).Edge(first+rng.IntN(size), first+k, kept*(1-share))
		}
		s.Edge((first+size)%(groups*size), first, weak*rng.Float64())
		for range 3 {
			s.Edge(rng.IntN(groups*size), first+rng.IntN(size), weak*rng.Float64())
		}
	}
	return s
}

// Tendrils returns a random core, with so many long paths that leave it and come back.
func Tendrils(rng *rand.Rand, core, paths, length int) *Shape {
	s := Random(rng, core, 10*core, Unit)
	for range paths {
		s.Path(rng.IntN(core), rng.IntN(core), length, 1)
	}
	return s
}

// Cube returns a lattice in three dimensions, with edges both ways.
func Cube(side int) *Shape {
	s := new(Shape)
	for v := range side * side * side {
		for step := 1; step < side*side*side; step *= side {
			if v/step%side > 0 {
				s.Both(v-step, v)
			}
		}
	}
	return s
}

// Band returns a band with random weights, in which edges to later vertices are heavier.
func Band(rng *rand.Rand, n int) *Shape {
	s := new(Shape)
	for v := range n {
		for u := max(0, v-3); u < v; u++ {
			s.Edge(u, v, rng.Float64()).Edge(v, u, 0.3*rng.Float64())
		}
	}
	return s
}

// Benchmark runs a solve on each shape at each size, named as in shape=grid/n=10000 so that benchstat can group them.
// Prepare is not timed. It returns the solve, which gives its steps and products.
func Benchmark(b *testing.B, prepare func(b *testing.B, a *csr.Matrix) (solve func() (steps, products int))) {
	generated := func(b *testing.B, g *generate.Graph) *csr.Matrix {
		a, err := g.Matrix()
		if err != nil {
			b.Fatal(err)
		}
		return a
	}
	seeded := func() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }
	sparse := []int{1000, 8000, 27_000}
	for _, shape := range []struct {
		name   string
		sizes  []int
		matrix func(b *testing.B, n int) *csr.Matrix
	}{
		{"table1", []int{50, 500, 1500}, func(b *testing.B, n int) *csr.Matrix { return generated(b, generate.Table1(n, 1).WithWeights(1)) }},
		{"smallworld", sparse, func(b *testing.B, n int) *csr.Matrix { return generated(b, generate.SmallWorld(n, 10, 0.1, 1)) }},
		{"random", sparse, func(b *testing.B, n int) *csr.Matrix { return generated(b, generate.Random(n, 10*n, 1).WithWeights(1)) }},
		{"grid", []int{900, 10_000, 40_000}, func(b *testing.B, n int) *csr.Matrix { return generated(b, generate.Grid(int(math.Sqrt(float64(n))))) }},
		{"cube", sparse, func(b *testing.B, n int) *csr.Matrix { return Cube(int(math.Round(math.Cbrt(float64(n))))).Matrix(b) }},
		{"clusters", sparse, func(b *testing.B, n int) *csr.Matrix { return Clusters(seeded(), n/500, 500).Matrix(b) }},
		{"tendrils", sparse, func(b *testing.B, n int) *csr.Matrix { return Tendrils(seeded(), n/2, n/1000, 501).Matrix(b) }},
		{"band", sparse, func(b *testing.B, n int) *csr.Matrix { return Band(seeded(), n).Matrix(b) }},
	} {
		for _, n := range shape.sizes {
			b.Run(fmt.Sprintf("shape=%s/n=%d", shape.name, n), func(b *testing.B) {
				solve := prepare(b, shape.matrix(b, n))
				b.ReportAllocs()
				var steps, products int
				for b.Loop() {
					steps, products = solve()
				}
				b.ReportMetric(float64(steps), "steps/op")
				b.ReportMetric(float64(products), "products/op")
			})
		}
	}
}
