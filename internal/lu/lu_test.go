package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/internal/wide"
)

var unlimited = Cost{math.Inf(1), math.Inf(1)}

func newSolver(t testing.TB, name string, threads int) *Solver {
	machine, err := kernel.Select(name, threads)
	if err != nil {
		t.Fatal(err)
	}
	return New(machine)
}

// dominant returns random values for a pattern, and a diagonal a little above their row sums.
func dominant(rng *rand.Rand, a csr.Rows) (diagonal, values []float64) {
	diagonal, values = make([]float64, a.N()), make([]float64, len(a.Col))
	for i := range diagonal {
		diagonal[i] = 0.01
		for k := a.Start[i]; k < a.End[i]; k++ {
			values[k] = float64(rng.IntN(4)) * rng.Float64()
			diagonal[i] += values[k]
		}
	}
	return diagonal, values
}

// checkSolves checks each row of both systems to its own last digits.
func checkSolves(t *testing.T, s *Solver, rng *rand.Rand, a csr.Rows) (solutions []float64) {
	t.Helper()
	diagonal, values := dominant(rng, a)
	if failed := s.Factor(t.Context(), diagonal, values); failed >= 0 {
		t.Fatalf("the pivot of %d failed", failed)
	}
	b := make([]float64, a.N())
	b[rng.IntN(len(b))], b[0] = 1, 1e-30
	x, y := slices.Clone(b), slices.Clone(b)
	s.Solve(x)
	s.SolveTransposed(y)
	right, left := slices.Clone(b), slices.Clone(b)
	for i := range b {
		for k := a.Start[i]; k < a.End[i]; k++ {
			right[i] += values[k] * x[a.Col[k]]
			left[a.Col[k]] += values[k] * y[i]
		}
	}
	for i, d := range diagonal {
		if math.Abs(d*x[i]-right[i]) > 1e-13*right[i]+1e-290 || math.Abs(d*y[i]-left[i]) > 1e-13*left[i]+1e-290 {
			t.Fatalf("row %d of %d gives %v and %v, want %v and %v", i, len(b), d*x[i], d*y[i], right[i], left[i])
		}
	}
	return append(x, y...)
}

func randomShape(rng *rand.Rand) *st.Shape {
	n := 1 + rng.IntN(300)
	switch rng.IntN(5) {
	case 0:
		return st.Grid(1+rng.IntN(40), 2+rng.IntN(40))
	case 1:
		return st.Dense(rng, 1+n/2, st.Unit)
	case 2: // hubs
		shape := st.Random(rng, 4*n, 3*n, st.Unit)
		for v := range 4 * n {
			shape.Edge(v, rng.IntN(2), 1)
		}
		return shape
	}
	return st.Random(rng, n, rng.IntN(5*n), st.Unit)
}

func TestSolvesOnEveryKernelAndOrder(t *testing.T) {
	for _, name := range kernel.Available() {
		rng, s := rand.New(rand.NewPCG(1, 1)), newSolver(t, name, 2)
		for trial := range 120 {
			a := randomShape(rng).Shuffled(rng).Matrix(t).Rows()
			if s.Order(t.Context(), a, unlimited, 0); trial%2 == 1 {
				s.degrees.eliminate(t.Context(), &s.graph, dissect(t.Context(), &s.graph, unlimited), unlimited, &s.tree)
			}
			checkSolves(t, s, rng, a)
			checkSolves(t, s, rng, a)
		}
	}
}

func TestFactorFailsExactlyAtTheRadius(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(2, 2)), newSolver(t, "", 1)
	for range 40 {
		n := 2 + rng.IntN(60)
		a := st.Random(rng, n, 4*n, rng.Float64).Matrix(t)
		rho := st.Abscissa(t, a)
		s.Order(t.Context(), a.Rows(), unlimited, 1)
		for _, factor := range []float64{1 - 1e-9, 1 + 1e-9} {
			if failed := s.Factor(t.Context(), slices.Repeat([]float64{rho * factor}, n), a.Rows().Val); (failed < 0) != (factor > 1) {
				t.Fatalf("at %v times the radius, Factor returned %d", factor, failed)
			}
		}
	}
}

func TestSolveAgreesWithDenseLU(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(3, 3)), newSolver(t, "", 1)
	const n, shift = 150, 9
	a := st.Random(rng, n, 5*n, rng.Float64).Matrix(t)
	system, x := mat.NewDense(n, n, nil), slices.Repeat([]float64{1}, n)
	system.Sub(mat.NewDiagDense(n, slices.Repeat([]float64{shift}, n)), a)
	var want mat.VecDense
	if err := want.SolveVec(system, mat.NewVecDense(n, x)); err != nil {
		t.Fatal(err)
	}
	s.Order(t.Context(), a.Rows(), unlimited, 1)
	s.Factor(t.Context(), slices.Repeat([]float64{shift}, n), a.Rows().Val)
	if s.Solve(x); !mat.EqualApprox(mat.NewVecDense(n, x), &want, 1e-13) {
		t.Errorf("got %v, want %v", x, want.RawVector().Data)
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	a := st.Grid(170, 150).Matrix(t).Rows()
	var first []float64
	for _, threads := range []int{1, 2, 7} {
		s := newSolver(t, "", threads)
		s.Order(t.Context(), a, unlimited, 100)
		solutions := checkSolves(t, s, rand.New(rand.NewPCG(4, 4)), a)
		if first == nil {
			first = solutions
		}
		if len(s.plan.tasks) < 2 || !slices.Equal(solutions, first) {
			t.Errorf("%d threads differ from one, on %d tasks", threads, len(s.plan.tasks))
		}
	}
}

func TestPredictions(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(5, 5)), newSolver(t, "", 1)
	star := new(st.Shape)
	for v := range 20000 {
		star.Both(0, v+1)
	}
	for name, c := range map[string]struct {
		shape   *st.Shape
		perRow  float64
		affords bool
	}{
		"star":     {star, 4, true},
		"path":     {st.Grid(1, 20000).Shuffled(rng), 4, true},
		"grid":     {st.Grid(100, 100).Shuffled(rng), 45, true},
		"expander": {st.Random(rng, 20000, 100000, st.Unit), 200, false},
	} {
		limit := Cost{c.perRow * float64(c.shape.N), math.Inf(1)}
		if got := s.Order(t.Context(), c.shape.Matrix(t).Rows(), limit, 100); got != c.affords {
			t.Errorf("%s: within %v entries a row: %v, at a cost of %+v", name, c.perRow, got, s.Cost())
		}
		if len(s.numbers.factors) > 0 {
			t.Errorf("%s: the prediction took memory for the factors", name)
		}
	}
}

func TestChainsAndTreesFoldAway(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(6, 6)), newSolver(t, "", 1)
	ring := new(st.Shape).Path(0, 0, 5000, 1)
	knot := new(st.Shape).Clique(5)
	for range 200 {
		knot.Path(rng.IntN(5), rng.IntN(knot.N), 2+rng.IntN(20), 1)
	}
	for name, c := range map[string]struct {
		shape *st.Shape
		core  int
	}{"ring": {ring, 1}, "knot": {knot, 205}} {
		a := c.shape.Shuffled(rng).Matrix(t).Rows()
		if s.Order(t.Context(), a, unlimited, 1); s.pattern.N() > c.core {
			t.Errorf("%s: %d of %d vertices are left, want at most %d", name, s.pattern.N(), a.N(), c.core)
		}
		checkSolves(t, s, rng, a)
	}
}

func TestWideSolvesAgreeWithPlainOnes(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(7, 7)), newSolver(t, "", 1)
	for trial := range 100 {
		a := randomShape(rng).Shuffled(rng).Matrix(t).Rows()
		diagonal, values := dominant(rng, a)
		shift, transposed := slices.Max(diagonal), trial%2 == 1
		s.Order(t.Context(), a, unlimited, 1)
		if s.Factor(t.Context(), slices.Repeat([]float64{shift}, a.N()), values) >= 0 || s.FactorWide(t.Context(), shift, values) >= 0 {
			t.Fatal("a pivot failed")
		}
		want, got := slices.Repeat([]float64{1}, a.N()), slices.Repeat([]wide.Float{wide.One()}, a.N())
		s.folds.solve(want, transposed, s.solveCore)
		s.SolveWide(got, transposed)
		for i := range want {
			if !st.Near(got[i].Float64(), want[i], 1e-11) {
				t.Fatalf("entry %d of %d is %v, want %v", i, len(want), got[i].Float64(), want[i])
			}
		}
	}
}

func TestWideSolveDownALongChain(t *testing.T) {
	const edges = 3000
	a, s := new(st.Shape).Path(0, 1, edges, 1e-10).Matrix(t).Rows(), newSolver(t, "", 1)
	s.Order(t.Context(), a, unlimited, 1)
	s.FactorWide(t.Context(), 1, a.Val)
	x := make([]wide.Float, a.N())
	x[0] = wide.One()
	if s.SolveWide(x, false); !st.Near(x[1].Log(), edges*math.Log(1e-10), 1e-12) {
		t.Errorf("the far end is e^%v", x[1].Log())
	}
}
