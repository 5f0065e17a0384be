// Package spectraltest gives the tests of the spectral engine their matrices,
// and checks in arbitrary precision what the engine claims of them.
package spectraltest

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
)

// Shape is a weighted graph under construction.
type Shape struct {
	N        int
	from, to []int32
	weights  []float64
	weighted bool
}

// Edge adds an edge, and its ends if they are new.
func (s *Shape) Edge(from, to int, weight float64) *Shape {
	s.from, s.to, s.weights = append(s.from, int32(from)), append(s.to, int32(to)), append(s.weights, weight)
	s.N, s.weighted = max(s.N, from+1, to+1), s.weighted || weight != 1
	return s
}

// Both adds an edge in each direction.
func (s *Shape) Both(a, b int) *Shape { return s.Edge(a, b, 1).Edge(b, a, 1) }

// Clique adds k new vertices, all joined both ways.
func (s *Shape) Clique(k int) *Shape {
	first := s.N
	for a := range k {
		for b := range a {
			s.Both(first+a, first+b)
		}
	}
	return s
}

// Path adds a path of so many edges of one weight, through new vertices.
func (s *Shape) Path(from, to, edges int, weight float64) *Shape {
	s.N = max(s.N, from+1, to+1)
	for range edges - 1 {
		next := s.N
		s.Edge(from, next, weight)
		from = next
	}
	return s.Edge(from, to, weight)
}

// Grid returns a grid with edges both ways. With one row it is a two-way path.
func Grid(rows, columns int) *Shape {
	s := new(Shape)
	for v := range rows * columns {
		if v%columns > 0 {
			s.Both(v-1, v)
		}
		if v >= columns {
			s.Both(v-columns, v)
		}
	}
	return s
}

// Chain returns so many cliques of size k, each with an edge to the next.
func Chain(blocks, k int) *Shape {
	s := new(Shape)
	for b := range blocks {
		if s.Clique(k); b > 0 {
			s.Edge(b*k-1, b*k, 1)
		}
	}
	return s
}

// Random returns edges drawn independently, loops and repeats included.
func Random(rng *rand.Rand, n, edges int, weight func() float64) *Shape {
	s := &Shape{N: n}
	for range edges {
		s.Edge(rng.IntN(n), rng.IntN(n), weight())
	}
	return s
}

// Dense returns a simple graph in which each vertex has its own density of incoming edges.
func Dense(rng *rand.Rand, n int, weight func() float64) *Shape {
	s := &Shape{N: n}
	for to := range n {
		density := 0.2 + 0.8*rng.Float64()
		for from := range n {
			if rng.Float64() < density {
				s.Edge(from, to, weight())
			}
		}
	}
	return s
}

// Unit is the weight of an unweighted edge.
func Unit() float64 { return 1 }

// Shuffled renumbers the vertices at random.
func (s *Shape) Shuffled(rng *rand.Rand) *Shape {
	number := rng.Perm(s.N)
	for k := range s.from {
		s.from[k], s.to[k] = int32(number[s.from[k]]), int32(number[s.to[k]])
	}
	return s
}

// Matrix returns the matrix whose row i holds the edges into vertex i.
func (s *Shape) Matrix(t testing.TB) *csr.Matrix {
	t.Helper()
	var weights []float64
	if s.weighted {
		weights = s.weights
	}
	a, err := csr.FromEntries(s.N, s.to, s.from, weights)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// Abscissa returns the largest real part of an eigenvalue, by gonum's dense solver.
func Abscissa(t testing.TB, a *csr.Matrix) float64 {
	t.Helper()
	var e mat.Eigen
	if !e.Factorize(mat.DenseCopyOf(a), mat.EigenNone) {
		t.Fatal("the dense solver did not converge")
	}
	values := e.Values(nil)
	largest := real(values[0])
	for _, v := range values {
		largest = max(largest, real(v))
	}
	return largest
}

// Stiff returns a Metzler matrix of a few states whose rates range from 1e-15 to 1e15. Each state passes on about
// what it loses, so cycles of fast states lie beside slow ones, and the abscissa comes out of cancellation.
func Stiff(rng *rand.Rand) *Shape {
	s := &Shape{N: 2 + rng.IntN(7)}
	for v := range s.N {
		rate, targets := math.Pow(10, 30*rng.Float64()-15), rng.Perm(s.N)[:1+rng.IntN(2)]
		for _, to := range targets {
			if to != v {
				s.Edge(to, v, rate*[]float64{0.5, 0.4999, 2 * rng.Float64(), 1e-6}[rng.IntN(4)])
			}
		}
		s.Edge(v, v, rate*[]float64{-1, -1, -1, -1, 0, 1e-3}[rng.IntN(6)])
	}
	return s
}

// Rescaled returns the matrix in other units: of time for all entries, and of amount for each state.
// They are powers of two, so the abscissa is multiplied by exactly the first.
func (s *Shape) Rescaled(timeExp int, stateExp []int) *Shape {
	scaled := &Shape{N: s.N}
	for k, weight := range s.weights {
		from, to := int(s.from[k]), int(s.to[k])
		scaled.Edge(from, to, math.Ldexp(weight, timeExp+stateExp[to]-stateExp[from]))
	}
	return scaled
}

// Hard returns small graphs of the shapes that take the most methods to solve, by name.
func Hard(rng *rand.Rand) map[string]*Shape {
	weight := func() float64 { return 0.2 + rng.Float64() }
	return map[string]*Shape{
		"grid":    Grid(14, 15),
		"mixing":  Random(rng, 300, 1800, weight),
		"tendril": Random(rng, 200, 1600, weight).Path(0, 1, 400, 1),
		"chain":   Chain(5, 6).Edge(3, 2, 0.5),
		"sparse":  Random(rng, 400, 560, weight),
	}
}
