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
	"github.com/decycle-go/decycle/internal/tuning"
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
	methods := map[string]func(s *Solver, b *block){
		"Arnoldi": func(s *Solver, b *block) {
			s.deflation.run(t.Context(), b, budget)
		},
		"inverse iteration": func(s *Solver, b *block) {
			if s.inverse.Plan(t.Context(), b.Rows, tuning.DearestFactors, 1) {
				s.inverse.iterate(t.Context(), b, 0)
			}
		},
		"sweeps": func(s *Solver, b *block) { s.sweeps.radius(t.Context(), b, &s.deflation, budget) },
	}
	rng, s := rand.New(rand.NewPCG(3, 3)), newSolver(t)
	for trial := range 150 {
		a := irreducible(t, rng)
		want := spectraltest.Abscissa(t, a)
		for name, method := range methods {
			x := buffer.Filled([]wide.Float(nil), a.N(), wide.One())
			block := s.begin(a.Rows(), x, Goal{Tolerance: 1e-12})
			s.power.load(block)
			s.power.evaluate(block)
			s.power.offer(block)
			s.deflation.start(block, &s.power)
			method(s, block)
			b := block.bracket
			// Arnoldi's method alone makes the error small in norm, and not in every entry.
			if b.Width() > 1e-9 || name != "Arnoldi" && b.Width() > 1e-11 || !spectraltest.Near(b.Middle(), want, 1e-9) {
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
		block := s.begin(a.Rows(), swept, Goal{Tolerance: 1e-13})
		if !converged || !s.sweeps.respond(t.Context(), block, rate, inflow, 1<<14) {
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

// Each shape is one block, and takes a way through the choice of methods that the others do not.
func TestHardShapesReachTheirMethods(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	ring := func(s *spectraltest.Shape, weight float64) *spectraltest.Shape {
		for v, n := 0, s.N; v < n; v++ {
			s.Edge(v, (v+1)%n, weight)
		}
		return s
	}
	// Ratios of 1e600 overflow, even where the first iterate does not.
	overflowing := new(spectraltest.Shape).Edge(0, 1, 1e308).Edge(0, 1, 1e308).Edge(1, 2, 1e-300).Edge(2, 0, 1e-8)
	for name, c := range map[string]struct {
		shape   *spectraltest.Shape
		reached func(s *Solver) bool
	}{
		"a symmetric lattice takes Lanczos's method": {spectraltest.Cube(32), func(s *Solver) bool { return s.deflation.symmetric && !s.factored }},
		"clusters take a power of the block":         {ring(spectraltest.Clusters(rng, 30, 300), 1e-3), func(s *Solver) bool { return s.deflation.degree > 1 && !s.factored }},
		"tendrils take sweeps":                       {ring(spectraltest.Random(rng, 3000, 30_000, spectraltest.Unit), 1).Path(0, 1, 900, 1), func(s *Solver) bool { return s.sweeps.loaded && !s.factored }},
		"nearly closed groups take multigrid":        {spectraltest.NearlyClosed(rng, 3000), func(s *Solver) bool { return s.sweeps.loaded && !s.factored && s.block.passes < 10_000 }},
		"a grid takes factors":                       {spectraltest.Grid(90, 70), func(s *Solver) bool { return s.factored }},
		"a long band takes wide factors":             {spectraltest.Band(rng, 30_000), func(s *Solver) bool { return s.inverse.last == &s.inverse.wide }},
		"ratios that overflow are tempered":          {overflowing, func(s *Solver) bool { return s.factored }},
	} {
		t.Run(name, func(t *testing.T) {
			a, s := c.shape.Matrix(t), newSolver(t)
			x := buffer.Filled([]wide.Float(nil), a.N(), wide.One())
			b := s.Irreducible(t.Context(), a.Rows(), x, Goal{Tolerance: 1e-11})
			if b.Width() > 1e-11 || !c.reached(s) {
				t.Fatalf("the bracket is %v; the method was reached: %v", b, c.reached(s))
			}
			v := spectraltest.NewVector(wide.Split(x))
			v.CheckLower(t, a.Rows(), b.Lower)
			v.CheckUpper(t, a.Rows(), b.Upper)
		})
	}
}
