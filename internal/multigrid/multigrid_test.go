package multigrid

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/internal/wide"
)

func load(t *testing.T, a *csr.Matrix, threads int) *Solver {
	t.Helper()
	machine, err := kernel.Select("", threads)
	if err != nil {
		t.Fatal(err)
	}
	s, rows := New(machine), a.Rows()
	s.Load(&rows, a.NNZ(), 0)
	return s
}

// respond solves for a unit inflow to vertex 0, from nothing.
func respond(t *testing.T, s *Solver, rate float64) (x []wide.Float, passes int) {
	t.Helper()
	x, inflow := make([]wide.Float, len(s.x)), make([]wide.Float, len(s.x))
	inflow[0] = wide.One()
	solved, passes := s.Solve(t.Context(), Task{Rate: rate, Inflow: inflow, Tolerance: 1e-13, Passes: 1 << 14}, x)
	if !solved {
		t.Fatalf("not solved in %d passes", passes)
	}
	return x, passes
}

func TestSolutionsAgreeWithDenseElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 80 {
		a := []*st.Shape{st.NearlyClosed(rng, 2+rng.IntN(8)), st.Grid(2+rng.IntN(9), 2+rng.IntN(9)), st.Band(rng, 20+rng.IntN(60))}[trial%3].Shuffled(rng).Matrix(t)
		n, rate := a.N(), st.Abscissa(t, a)*(1+math.Pow(10, -5*rng.Float64()))
		system, want := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		system.Scale(-1, a)
		for i := range n {
			system.Set(i, i, system.At(i, i)+rate)
		}
		want.SetVec(0, 1)
		if err := want.SolveVec(system, want); err != nil {
			t.Fatal(err)
		}
		for _, levels := range []bool{false, true} {
			s := load(t, a, 1)
			s.slow = levels
			x, _ := respond(t, s, rate)
			for i, got := range x {
				// Dense elimination is right only in norm.
				if math.Abs(got.Float64()-want.AtVec(i)) > 1e-6*want.AtVec(i)+1e-12*mat.Max(want) {
					t.Fatalf("trial %d, levels %v: entry %d is %v, want %v", trial, levels, i, got.Float64(), want.AtVec(i))
				}
			}
		}
	}
}

// On a path with edges both ways, at the rate q + 1/q, each entry is 1/q of the one before.
func TestALongPathIsSolvedAtOnceToItsLastEntry(t *testing.T) {
	const n, q = 2000, 10.0
	x, passes := respond(t, load(t, st.Grid(1, n).Matrix(t), 1), q+1/q)
	for i := 1; i < n-10; i++ {
		if got := x[i-1].Over(x[i]); !st.Near(got, q, 1e-12) {
			t.Fatalf("entry %d is %v times the next", i-1, got)
		}
	}
	if passes > 100 {
		t.Errorf("it took %d passes", passes)
	}
}

// Each row sums to at most a little over 1, so all groups are close to the rate. Sweeps alone take many thousands of passes.
func TestNearlyClosedGroupsTakeCoarserLevels(t *testing.T) {
	a := st.NearlyClosed(rand.New(rand.NewPCG(2, 3)), 2000).Matrix(t)
	const rate = 1.0004
	s := load(t, a, 1)
	x, passes := respond(t, s, rate)
	if s.fine.coarse == nil || passes > 2000 {
		t.Errorf("it took %d passes, with coarser levels: %v", passes, s.fine.coarse != nil)
	}
	rows, v := a.Rows(), st.NewVector(wide.Split(x))
	for i := int32(1); int(i) < a.N(); i++ {
		if ratio, _ := v.Ratio(rows, i, rows.Value).Float64(); !st.Near(ratio, rate, 1e-12) {
			t.Fatalf("row %d has the ratio %v", i, ratio)
		}
	}
	again, _ := respond(t, load(t, a, 3), rate)
	for i := range x {
		if again[i] != x[i] {
			t.Fatalf("entry %d depends on the threads", i)
		}
	}
}

func TestARateBelowTheRadiusEndsWithAPositiveVector(t *testing.T) {
	a := st.Grid(30, 30).Matrix(t) // whose radius is nearly 4
	ones := func() []wide.Float { return buffer.Filled([]wide.Float(nil), a.N(), wide.One()) }
	for _, rate := range []float64{0.5, 3, 3.97} {
		for _, task := range []Task{{Rough: true}, {Growth: 100}} {
			task.Rate, task.Inflow, task.Tolerance, task.Passes = rate, ones(), 1e-3, 1<<14
			x := ones()
			solved, passes := load(t, a, 1).Solve(t.Context(), task, x)
			if solved || passes > 1000 {
				t.Errorf("rate %v, rough %v: solved is %v after %d passes", rate, task.Rough, solved, passes)
			}
			for i := range x {
				if x[i].IsZero() {
					t.Fatalf("rate %v: entry %d is 0", rate, i)
				}
			}
		}
	}
}
