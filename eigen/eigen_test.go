package eigen_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

// leading solves a, and checks the bracket and that the vector is an eigenvector in every entry.
func leading(t *testing.T, a *csr.Matrix, opt eigen.Options) *eigen.Result {
	t.Helper()
	r, err := eigen.Leading(t.Context(), a, opt)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Converged || r.Upper-r.Lower > 1e-10*r.Upper || r.Rho < r.Lower || r.Rho > r.Upper {
		t.Fatalf("rho %v in [%v, %v], converged %v", r.Rho, r.Lower, r.Upper, r.Converged)
	}
	rows, v := a.Rows(), st.NewVector(r.Vector.Frac, r.Vector.Exp)
	v.CheckLower(t, rows, r.Lower)
	st.NewVector(r.UpperVector.Frac, r.UpperVector.Exp).CheckUpper(t, rows, r.Upper)
	for i := range int32(a.N()) {
		if v[i].Sign() > 0 {
			if ratio, _ := v.Ratio(rows, i, rows.Value).Float64(); !st.Near(ratio, r.Rho, 1e-10) {
				t.Fatalf("row %d grows by %v, not %v", i, ratio, r.Rho)
			}
			continue
		}
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			if rows.Value(k) > 0 && v[rows.Col[k]].Sign() > 0 {
				t.Fatalf("the support reaches vertex %d, whose entry is 0", i)
			}
		}
	}
	return r
}

func TestRadiusAgreesWithDenseEigenvalues(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range 600 {
		n := 1 + rng.IntN(30)
		a := st.Random(rng, n, rng.IntN(4*n), brute.RandomWeights(rng)).Matrix(t)
		rows, oracle := a.Rows(), brute.Problem{N: n}
		for i := range int32(n) {
			for k := rows.Start[i]; k < rows.End[i]; k++ {
				oracle.Edges = append(oracle.Edges, brute.Edge{From: int(rows.Col[k]), To: int(i), Weight: rows.Value(k)})
			}
		}
		if got, want := leading(t, a, eigen.Options{}).Rho, oracle.Abscissa(); !st.Near(got, want, 1e-9) {
			t.Fatalf("trial %d: rho = %v, want %v", trial, got, want)
		}
	}
}

// twoCycles returns the radius of two cycles of the given lengths through one vertex.
func twoCycles(a, b float64) float64 {
	lo, hi := 1.0, 2.0
	for range 60 {
		if middle := (lo + hi) / 2; math.Pow(middle, -a)+math.Pow(middle, -b) > 1 {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}

func TestAwkwardShapes(t *testing.T) {
	long := 100000
	if testing.Short() {
		long = 6000
	}
	rng := rand.New(rand.NewPCG(6, 6))
	star := new(st.Shape)
	for v := range long {
		star.Both(0, v+1)
	}
	// Every vertex has three edges in, so the radius is 3 in spite of the period.
	layers := new(st.Shape)
	for v := range 3000 {
		layers.Edge((v+2970)%3000, v, 1).Edge((v/30+99)%100*30+rng.IntN(30), v, 1.5).Edge((v/30+99)%100*30+rng.IntN(30), v, 0.5)
	}
	layers.Path(0, 1, 2, 1e-9)
	for name, c := range map[string]struct {
		shape *st.Shape
		rho   float64
		basic int
	}{
		"ring with a chord":           {new(st.Shape).Path(0, 1, long/2, 1).Path(1, 0, long/2, 1).Edge(0, 1, 1), twoCycles(float64(long), float64(long/2+1)), long},
		"clique with a return path":   {new(st.Shape).Clique(10).Path(0, 1, 5000, 1), 9, 5009},
		"large clique with a path":    {new(st.Shape).Clique(300).Path(0, 1, 5000, 1), 299, 5299},
		"two-way path":                {st.Grid(1, long).Shuffled(rng), 2 * math.Cos(math.Pi/float64(long+1)), long},
		"chain of equal blocks":       {st.Chain(long/10, 3), 2, 3},
		"grid":                        {st.Grid(40, 70), 2*math.Cos(math.Pi/41) + 2*math.Cos(math.Pi/71), 2800},
		"star":                        {star, math.Sqrt(float64(long)), long + 1},
		"wide layers":                 {layers, 3, 3001},
		"a ring that rises and falls": {new(st.Shape).Path(0, 1, 3000, 4).Path(1, 0, 3000, 0.25), 1, 6000},
		"extreme weights":             {new(st.Shape).Edge(0, 1, 1e300).Edge(1, 2, 1e300).Edge(2, 0, 1e-300), 1e100, 3},
		"a loop that dwarfs the rest": {new(st.Shape).Path(0, 1, 3, 1).Path(1, 0, 3, 1e-200).Edge(0, 2, 2e200).Edge(1, 1, 1e200), 1e200, 6},
		"tiny weights":                {new(st.Shape).Edge(0, 1, 1e-300).Edge(1, 0, 4e-300), 2e-300, 2},
		"a path out of a clique":      {new(st.Shape).Clique(4).Path(0, 4, 2000, 1), 3, 4},
	} {
		t.Run(name, func(t *testing.T) {
			r := leading(t, c.shape.Matrix(t), eigen.Options{})
			if !st.Near(r.Rho, c.rho, 1e-10) || len(r.Basic) != c.basic {
				t.Errorf("rho = %v on %d vertices, want %v on %d", r.Rho, len(r.Basic), c.rho, c.basic)
			}
		})
	}
}

func TestWildMagnitudesConverge(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 300 {
		n, decades := 2+rng.IntN(60), []float64{3, 20, 150}[rng.IntN(3)]
		leading(t, st.Random(rng, n, n*(1+rng.IntN(5)), func() float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }).Matrix(t), eigen.Options{})
	}
}

func TestTheLastOfEqualBlocksIsBasic(t *testing.T) {
	if r := leading(t, st.Chain(3, 2).Matrix(t), eigen.Options{}); !slices.Equal(r.Basic, []int32{4, 5}) {
		t.Errorf("basic set %v, want [4 5]", r.Basic)
	}
}

func TestKernelsAgreeAndThreadsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for _, shape := range []*st.Shape{st.Random(rng, 10000, 200000, rng.Float64), st.Dense(rng, 400, st.Unit)} {
		a := shape.Matrix(t)
		reference := leading(t, a, eigen.Options{Kernel: "generic"})
		for _, name := range kernel.Available() {
			var first *eigen.Result
			for _, threads := range []int{1, 2, 7} {
				r, err := eigen.Leading(t.Context(), a, eigen.Options{Kernel: name, Threads: threads})
				if first == nil {
					first = r
				}
				if err != nil || !st.Near(r.Rho, reference.Rho, 1e-10) || !reflect.DeepEqual(r, first) {
					t.Fatalf("%s on %d threads differs (error %v)", name, threads, err)
				}
			}
		}
	}
}

func TestErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := eigen.Leading(cancelled, st.Grid(1, 1000).Matrix(t), eigen.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := eigen.Leading(t.Context(), new(st.Shape).Edge(0, 1, -1).Matrix(t), eigen.Options{}); err == nil {
		t.Error("a negative entry was accepted")
	}
	huge := new(st.Shape).Edge(0, 0, 1e308).Edge(0, 1, 1e308).Edge(1, 0, 1e308).Edge(1, 1, 1e308)
	if _, err := eigen.Leading(t.Context(), huge.Matrix(t), eigen.Options{}); !errors.Is(err, eigen.ErrOverflow) {
		t.Errorf("radius 2e308: %v", err)
	}
}

// A block that is nearly the whole matrix is iterated in place, so its neighbours must not leak into it.
func TestGiantBlockBesideOthers(t *testing.T) {
	const n, degree = 5000, 6
	for _, rival := range []int{degree - 1, degree + 1, degree + 2} {
		rng, s := rand.New(rand.NewPCG(6, 6)), &st.Shape{N: n}
		for range degree { // all columns have one sum, which is then the radius
			for v := range n {
				s.Edge(v, rng.IntN(n), 1)
			}
		}
		for v := range n {
			s.Edge(v, (v+1)%n, 1)
		}
		s.Clique(rival).Edge(n, 0, 1e6)
		s.Clique(3).Edge(7, s.N-1, 1e6)
		s.Clique(rival + 1)
		if got, want := leading(t, s.Shuffled(rng).Matrix(t), eigen.Options{}).Rho, float64(max(degree+1, rival)); !st.Near(got, want, 1e-10) {
			t.Errorf("beside a radius of %d, rho = %v, want %v", rival, got, want)
		}
	}
}
