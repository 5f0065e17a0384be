package perron

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/internal/wide"
)

func newSolver(t *testing.T) *Solver {
	machine, err := kernel.Select("", 1)
	if err != nil {
		t.Fatal(err)
	}
	return New(machine)
}

// irreducible returns a ring with random edges on top: from nearly periodic to well mixed, sometimes with a hub.
func irreducible(t *testing.T, rng *rand.Rand) *csr.Matrix {
	n := 2 + rng.IntN(70)
	weight := func() float64 { return 0.2 + rng.Float64() }
	degree := []int{0, 1, 2, 3, 20}[rng.IntN(5)]
	shape := spectraltest.Random(rng, n, rng.IntN(1+n*degree), weight)
	hub := rng.IntN(3) == 0
	for v := range n {
		if shape.Edge(v, (v+1)%n, weight()); hub {
			shape.Both(0, v)
		}
	}
	return shape.Shuffled(rng).Matrix(t)
}

func TestEachMethodFindsTheRadiusAlone(t *testing.T) {
	const budget = 1 << 14
	unknown := Bracket{0, math.Inf(1)}
	methods := map[string]func(s *Solver, x []wide.Float) Bracket{
		"Arnoldi": func(s *Solver, x []wide.Float) Bracket {
			s.power.load(x)
			s.evaluate()
			s.deflate(t.Context(), budget, firstBudget)
			return s.adoptIterate(x, unknown)
		},
		"inverse iteration": func(s *Solver, x []wide.Float) Bracket {
			if !s.inverse.Plan(t.Context(), s.a, workPerEntry, 1) {
				return unknown
			}
			return s.invert(t.Context(), x, unknown, 0)
		},
		"sweeps": func(s *Solver, x []wide.Float) Bracket { return s.sweepRadius(t.Context(), x, unknown, budget) },
	}
	rng, s := rand.New(rand.NewPCG(3, 3)), newSolver(t)
	for trial := range 150 {
		a := irreducible(t, rng)
		want := spectraltest.Abscissa(t, a)
		for name, method := range methods {
			x := buffer.Filled([]wide.Float(nil), a.N(), wide.One())
			s.begin(a.Rows(), Goal{Tolerance: 1e-12})
			b := method(s, x)
			if b.Width() > 1e-11 || !spectraltest.Near(b.Middle(), want, 1e-9) {
				t.Fatalf("trial %d, %s: %v, want %v", trial, name, b, want)
			}
			v := spectraltest.NewVector(wide.Split(x))
			v.CheckLower(t, a.Rows(), b.Lower)
			v.CheckUpper(t, a.Rows(), b.Upper)
		}
	}
}

func TestResponsesSolveTheLinearSystem(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(4, 4)), newSolver(t)
	for trial := range 150 {
		a := irreducible(t, rng)
		n := a.N()
		rate := spectraltest.Abscissa(t, a) * (1 + math.Pow(10, -4*rng.Float64()))
		system, inflow, source := mat.NewDense(n, n, nil), make([]wide.Float, n), rng.IntN(n)
		system.Scale(-1, a)
		for i := range n {
			system.Set(i, i, system.At(i, i)+rate)
		}
		inflow[source] = wide.One()
		var inverse mat.Dense
		if err := inverse.Inverse(system); err != nil {
			t.Fatal(err)
		}
		chosen, swept := make([]wide.Float, n), make([]wide.Float, n)
		converged := s.respond(t.Context(), a.Rows(), rate, inflow, chosen, 1e-13)
		s.begin(a.Rows(), Goal{Tolerance: 1e-13})
		if !converged || !s.sweepResponse(t.Context(), rate, inflow, swept, 1<<14) {
			t.Fatalf("trial %d did not converge", trial)
		}
		for i := range n {
			want := inverse.At(i, source)
			if !spectraltest.Near(chosen[i].Float64(), want, 1e-7) || !spectraltest.Near(swept[i].Float64(), want, 1e-7) {
				t.Fatalf("trial %d: entry %d is %v, or by sweeps %v; want %v", trial, i, chosen[i].Float64(), swept[i].Float64(), want)
			}
		}
	}
}

func TestEliminatingAStarIsLinear(t *testing.T) {
	const leaves = 20000
	star := new(spectraltest.Shape)
	for v := range leaves {
		star.Both(0, v+1)
	}
	if !newSolver(t).inverse.Plan(t.Context(), star.Matrix(t).Rows(), 100, 1) {
		t.Error("the factors take more than 100 multiplications for each entry")
	}
}
