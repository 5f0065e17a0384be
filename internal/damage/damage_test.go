package damage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/mas"
)

// abscissaOf asks LAPACK. For a non-negative matrix that is the radius.
func abscissaOf(a mat.Matrix) float64 {
	var eig mat.Eigen
	if !eig.Factorize(mat.DenseCopyOf(a), mat.EigenNone) {
		panic("no eigenvalues")
	}
	largest := math.Inf(-1)
	for _, value := range eig.Values(nil) {
		largest = max(largest, real(value))
	}
	return largest
}

func randomDense(rng *rand.Rand, n int, density float64, symmetric, unit bool) *mat.Dense {
	a := mat.NewDense(n, n, nil)
	for i := range n {
		for j := range n {
			weight := 1.0
			if !unit {
				weight = math.Exp(rng.NormFloat64())
			}
			if rng.Float64() < density && (!symmetric || j <= i) {
				a.Set(i, j, weight)
			}
		}
	}
	for i := 0; symmetric && i < n; i++ {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
	}
	return a
}

func sparseOf(tb testing.TB, a mat.Matrix) *csr.Matrix {
	tb.Helper()
	m, err := csr.FromMatrix(a)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func solveEdges(tb testing.TB, p Problem, opt Options) *Result {
	tb.Helper()
	r, err := Edges(context.Background(), p, opt)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

// fewestEdges tries every set of entries.
func fewestEdges(a *mat.Dense, target float64, symmetric bool) int {
	var places [][2]int
	n, _ := a.Dims()
	for k := range n * n {
		if i, j := k/n, k%n; a.At(i, j) > 0 && (!symmetric || j <= i) {
			places = append(places, [2]int{i, j})
		}
	}
	fewest := len(places)
	for set := range uint(1) << len(places) {
		if bits.OnesCount(set) >= fewest {
			continue
		}
		x := mat.DenseCopyOf(a)
		for at, place := range places {
			if set>>at&1 == 1 {
				x.Set(place[0], place[1], 0)
				if symmetric {
					x.Set(place[1], place[0], 0)
				}
			}
		}
		if abscissaOf(x) <= target*(1+1e-7) {
			fewest = bits.OnesCount(set)
		}
	}
	return fewest
}

// The search is not exact, so this allows a few misses. A cost below the optimum, or a bound above it, is always wrong.
func TestWholeEdgesAgainstBruteForce(t *testing.T) {
	rng, misses := rand.New(rand.NewPCG(1, 1)), 0
	const trials = 60
	for trial := range trials {
		symmetric := trial%3 == 0
		a := randomDense(rng, 5, 0.45, symmetric, trial%2 == 0)
		target := abscissaOf(a) * (0.3 + 0.6*rng.Float64())
		if target < 0.01 {
			continue
		}
		want := float64(fewestEdges(a, target, symmetric))
		r := solveEdges(t, Problem{Matrix: sparseOf(t, a), Whole: true, Symmetric: symmetric}, Options{Target: target})
		if r.Cost < want || r.Bound > want || r.Cost > want+1 {
			t.Errorf("trial %d: cost %v and bound %v, but the optimum is %v", trial, r.Cost, r.Bound, want)
		}
		if r.Cost > want {
			misses++
		}
	}
	if misses > trials/30 {
		t.Errorf("%d of %d results are not optimal", misses, trials)
	}
}

func TestWholeVerticesAgainstBruteForce(t *testing.T) {
	rng, misses := rand.New(rand.NewPCG(2, 1)), 0
	const trials, n = 60, 7
	for trial := range trials {
		a, costs := randomDense(rng, n, 0.4, false, trial%2 == 0), make([]float64, n)
		for v := range costs {
			costs[v] = float64(1 + rng.IntN(1+trial%4))
		}
		target, want := max(0.05, abscissaOf(a)*(0.2+0.7*rng.Float64())), math.Inf(1)
		for set := range 1 << n {
			x, cost := mat.DenseCopyOf(a), 0.0
			for v := range n {
				if set>>v&1 == 1 {
					x.SetRow(v, make([]float64, n))
					cost += costs[v]
				}
			}
			if cost < want && abscissaOf(x) <= target*(1+1e-7) {
				want = cost
			}
		}
		r, err := Vertices(context.Background(), sparseOf(t, a), costs, true, Options{Target: target})
		if err != nil {
			t.Fatal(err)
		}
		if r.Cost < want || r.Cost > 1.5*want {
			t.Errorf("trial %d: cost %v, but the optimum is %v", trial, r.Cost, want)
		}
		if r.Cost > want {
			misses++
		}
	}
	if misses > trials/30 {
		t.Errorf("%d of %d results are not optimal", misses, trials)
	}
}

// leastOverGrid solves a 3 × 3 problem by trying vectors on a grid that zooms in, each with the cheapest rows that it allows.
func leastOverGrid(a *mat.Dense, target float64) float64 {
	costOf := func(v [3]float64) (cost float64) {
		order := []int{0, 1, 2}
		slices.SortFunc(order, func(i, j int) int { return int(math.Copysign(1, v[i]-v[j])) })
		for i := range 3 {
			room := target * v[i]
			for _, j := range order {
				kept := min(a.At(i, j), room/v[j])
				cost, room = cost+a.At(i, j)-kept, max(0, room-kept*v[j])
			}
		}
		return cost
	}
	best, centre := math.Inf(1), [2]float64{}
	for step := 0.1; step > 1e-7; step /= 20 {
		from := centre
		for k := range 201 * 201 {
			at := [2]float64{from[0] + step*float64(k/201-100), from[1] + step*float64(k%201-100)}
			if cost := costOf([3]float64{1, math.Exp(at[0]), math.Exp(at[1])}); cost < best {
				best, centre = cost, at
			}
		}
	}
	return best
}

func TestTotalAgainstAGridOfVectors(t *testing.T) {
	rng, misses := rand.New(rand.NewPCG(3, 1)), 0
	const trials = 20
	for trial := range trials {
		a := randomDense(rng, 3, 1, false, false)
		target := abscissaOf(a) * (0.3 + 0.65*rng.Float64())
		want, r := leastOverGrid(a, target), solveEdges(t, Problem{Matrix: sparseOf(t, a)}, Options{Target: target})
		if r.Cost > 1.05*want || abscissaOf(r.Matrix) > target*(1+1e-7) {
			t.Errorf("trial %d: cost %v at a radius of %v, but the grid reaches %v at %v", trial, r.Cost, abscissaOf(r.Matrix), want, target)
		}
		if r.Cost > (1+1e-4)*want {
			misses++
		}
	}
	if misses > trials/10 {
		t.Errorf("%d of %d results are worse than the grid's", misses, trials)
	}
}

func TestSymmetricCutsMeetTheirBounds(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	for trial := range 48 {
		p := Problem{Symmetric: true, Squared: trial&1 != 0, Relative: trial&2 != 0, Hurwitz: trial&4 != 0}
		a := randomDense(rng, 4+rng.IntN(30), 0.3, true, trial&8 != 0)
		n, _ := a.Dims()
		radius := abscissaOf(a)
		target := radius * (0.2 + 0.75*rng.Float64())
		if p.Hurwitz {
			for i := range n {
				a.Set(i, i, a.At(i, i)-target)
			}
			target = 0
		}
		p.Matrix = sparseOf(t, a)
		r := solveEdges(t, p, Options{Target: target})
		if r.Cost > 1.002*r.Bound || abscissaOf(r.Matrix) > target+1e-9*radius || !mat.Equal(r.Matrix, r.Matrix.T()) {
			t.Errorf("trial %d: cost %v and bound %v, at a radius of %v for a target of %v", trial, r.Cost, r.Bound, abscissaOf(r.Matrix), target)
		}
	}
}

// graphOf makes a 0/1 matrix from the edges that link reports.
func graphOf(tb testing.TB, n int, edges func(link func(i, j int))) *csr.Matrix {
	tb.Helper()
	var row, col []int32
	edges(func(i, j int) { row, col = append(row, int32(i)), append(col, int32(j)) })
	a, err := csr.FromEntries(n, row, col, nil)
	if err == nil {
		a, err = a.Merged()
	}
	if err != nil {
		tb.Fatal(err)
	}
	return a
}

func ring(tb testing.TB, n int) *csr.Matrix {
	return graphOf(tb, n, func(link func(i, j int)) {
		for i := range n {
			link(i, (i+1)%n)
		}
	})
}

func grid(tb testing.TB, side int) *csr.Matrix {
	return graphOf(tb, side*side, func(link func(i, j int)) {
		for i := range side * side {
			for _, j := range []int{i + 1, i + side} {
				if j < side*side && (j == i+side || j%side != 0) {
					link(i, j)
					link(j, i)
				}
			}
		}
	})
}

// powerLaw draws both ends of each edge with a chance that falls as a power of the vertex's number.
func powerLaw(tb testing.TB, n, edges int) *csr.Matrix {
	rng := rand.New(rand.NewPCG(5, 1))
	end := func() int { return int(float64(n) * math.Pow(rng.Float64(), 2.5)) }
	return graphOf(tb, n, func(link func(i, j int)) {
		for range edges {
			link(end(), end())
		}
	})
}

func radiusOf(tb testing.TB, a *csr.Matrix) float64 {
	tb.Helper()
	r, err := eigen.Leading(context.Background(), a, eigen.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return r.Rho
}

// Annealing alone cuts a ring every few edges, so this needs the parts to be reordered.
func TestALongCycleIsCutOnce(t *testing.T) {
	for _, target := range []float64{0.1, 0.5, 0.9} {
		if r := solveEdges(t, Problem{Matrix: ring(t, 3000)}, Options{Target: target}); r.Cost > 1 {
			t.Errorf("a target of %v costs %v, but one edge is enough", target, r.Cost)
		}
	}
}

// Annealing is too slow to find the vectors of a mesh, so this needs true eigenvectors.
func TestASmallExcessOnAMeshCostsLittle(t *testing.T) {
	const side, excess = 60, 1e-5
	a := grid(t, side)
	// The leading vector is a product of sines, so the best edge has this gain to first order.
	gain := 4.0 / (side + 1) / (side + 1)
	if r := solveEdges(t, Problem{Matrix: a}, Options{Target: radiusOf(t, a) - excess}); r.Cost > 1.1*excess/gain {
		t.Errorf("the cost is %v, but about %v is enough", r.Cost, excess/gain)
	}
}

// Rates from 1e-9 to 1e15 round a ring, each with a weak link across it, conserve mass. So the abscissa is 0.
func TestAStiffGeneratorLosesNoMoreThanAShift(t *testing.T) {
	const n, target = 120, -1e-6
	rng, a := rand.New(rand.NewPCG(7, 1)), mat.NewDense(n, n, nil)
	for i := range n {
		rate := math.Pow(10, -9+24*rng.Float64())
		a.Set(i, (i+1)%n, rate)
		a.Set(i, (i+2+rng.IntN(n-2))%n, rate/1024)
		a.Set(i, i, -rate-rate/1024)
	}
	r := solveEdges(t, Problem{Matrix: sparseOf(t, a), Squared: true, Hurwitz: true}, Options{Target: target})
	if most := 2 * math.Sqrt(n) * -target; r.Cost > most || r.Radius.Rho > target*(1-1e-6) {
		t.Errorf("the abscissa is %v at a cost of %v, but a shift costs less than %v", r.Radius.Rho, r.Cost, most)
	}
}

func TestBlocksOnTheTargetStay(t *testing.T) {
	a := mat.NewDense(5, 5, []float64{
		0.3, 0.7, 0, 0, 0,
		0.6, 0.4, 0, 0, 0,
		1, 0, 0, 4, 0,
		0, 0, 1, 0, 0,
		0, 0, 9, 0, 1.5,
	})
	r := solveEdges(t, Problem{Matrix: sparseOf(t, a)}, Options{Target: 1})
	want := mat.DenseCopyOf(a)
	want.Set(3, 2, 0.25)
	want.Set(4, 4, 1)
	if !mat.EqualApprox(r.Matrix, want, 1e-8) || r.Matrix.At(0, 1) != 0.7 {
		t.Errorf("got\n%v", mat.Formatted(r.Matrix))
	}
}

func TestPins(t *testing.T) {
	// A pinned cycle sits on the target, and feeds another one through a pinned edge. No one vector leaves room for that.
	a := sparseOf(t, mat.NewDense(4, 4, []float64{
		0, 1, 1, 0,
		1, 0, 0, 0,
		0, 0, 0, 1,
		0, 3, 1, 0,
	}))
	p := Problem{Matrix: a, Pinned: []bool{true, true, true, true, false, true}}
	if r := solveEdges(t, p, Options{Target: 1}); r.Cost != 3 {
		t.Errorf("the cost is %v, want 3", r.Cost)
	}
	_, err := Edges(context.Background(), p, Options{Target: 0.9})
	if proof, ok := errors.AsType[*InfeasibleError](err); !ok || math.Abs(proof.Lower-1) > 1e-9 {
		t.Errorf("got %v, want a proof of a radius of 1", err)
	}
}

func TestSpendingReachesTheTargetThatCostsAsMuch(t *testing.T) {
	a := powerLaw(t, 60, 400)
	target := 0.6 * radiusOf(t, a)
	for _, p := range []Problem{{Matrix: a}, {Matrix: a, Squared: true}, {Matrix: a, Whole: true}} {
		cost := solveEdges(t, p, Options{Target: target}).Cost
		r := solveEdges(t, p, Options{Spend: &cost})
		if r.Cost > cost || math.Abs(r.Target/target-1) > 0.03 || r.Radius.Upper > r.Target {
			t.Errorf("spending %v reaches %v at a cost of %v, but %v costs as much", cost, r.Target, r.Cost, target)
		}
	}
}

func TestExtremeUnitsAndOtherThreads(t *testing.T) {
	a := randomDense(rand.New(rand.NewPCG(6, 1)), 12, 0.4, false, false)
	target := abscissaOf(a) / 2
	for _, squared := range []bool{false, true} {
		want := solveEdges(t, Problem{Matrix: sparseOf(t, a), Squared: squared}, Options{Target: target, Engine: eigen.Options{Threads: 1}}).Cost
		for _, unit := range []float64{0x1p-700, 1, 0x1p700} {
			var scaled mat.Dense
			scaled.Scale(unit, a)
			r := solveEdges(t, Problem{Matrix: sparseOf(t, &scaled), Squared: squared}, Options{Target: target * unit, Engine: eigen.Options{Threads: 3}})
			// Other units round otherwise, which may lead a start to a neighbouring optimum.
			if math.Abs(r.Cost/unit/want-1) > 2e-3 || unit == 1 && r.Cost != want {
				t.Errorf("in units of %v the cost is %v, want %v", unit, r.Cost/unit, want)
			}
		}
	}
}

func TestLargeBlocksGiveTheSameCutOnAnyThreads(t *testing.T) {
	a := powerLaw(t, 20_000, 150_000)
	opt := Options{Target: radiusOf(t, a) / 2, Effort: mas.Fast, Engine: eigen.Options{Threads: 1}}
	want := solveEdges(t, Problem{Matrix: a}, opt)
	opt.Engine.Threads, opt.Progress = 4, func(float64) {}
	if got := solveEdges(t, Problem{Matrix: a}, opt); !slices.Equal(got.Matrix.Rows().Val, want.Matrix.Rows().Val) {
		t.Errorf("the cost is %v on four threads, and %v on one", got.Cost, want.Cost)
	}
}

func TestAnInterruptedSearchIsStable(t *testing.T) {
	a := powerLaw(t, 100, 700)
	target := radiusOf(t, a) / 2
	for _, p := range []Problem{{Matrix: a}, {Matrix: a, Whole: true}, {Matrix: a, Squared: true}} {
		ctx, cancel := context.WithCancel(context.Background())
		r, err := Edges(ctx, p, Options{Target: target, Progress: func(float64) { cancel() }})
		cancel()
		if err != nil || !r.Interrupted || r.Radius.Upper > target || abscissaOf(r.Matrix) > target*(1+1e-7) {
			t.Errorf("got %+v and %v", r, err)
		}
	}
}

func BenchmarkEdges(b *testing.B) {
	shapes := []struct {
		name   string
		matrix *csr.Matrix
	}{{"powerlaw-1e4", powerLaw(b, 1_000, 10_000)}, {"powerlaw-1e6", powerLaw(b, 100_000, 1_000_000)}, {"grid-100", grid(b, 100)}}
	for _, shape := range shapes {
		target := radiusOf(b, shape.matrix) / 2
		for name, p := range map[string]Problem{"total": {}, "frobenius": {Squared: true}, "whole": {Whole: true}} {
			b.Run(fmt.Sprintf("shape=%s/cost=%s", shape.name, name), func(b *testing.B) {
				p.Matrix = shape.matrix
				for b.Loop() {
					b.ReportMetric(solveEdges(b, p, Options{Target: target}).Cost, "cost")
				}
			})
		}
	}
}
