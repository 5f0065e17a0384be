package ball

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

func TestNextBudget(t *testing.T) {
	// A ring of two entries of 4 has radius 4 - r, and one whose other entry is never cut has √(4(4 - r)).
	linear, root := estimate{budget: 1, radius: 3, slope: 1.0 / 3, reach: 3}, estimate{budget: 3, radius: 2, slope: 0.5, reach: 1}
	for name, c := range map[string]struct {
		estimate estimate
		course   course
		want     float64
	}{
		"a straight line, up":       {linear, course{lo: 1, hi: 4, goal: 2}, 2},
		"a straight line, down":     {linear, course{lo: 0.1, hi: 1, goal: 3.5}, 0.5},
		"an entry that runs out":    {root, course{lo: 3, hi: 4, goal: 1}, 3.75},
		"a long move goes half way": {linear, course{lo: 1, hi: 4, goal: 2, cautious: true}, 1.5},
		"a short one goes all":      {linear, course{lo: 1, hi: 4, goal: 2.97, cautious: true}, 1.03},
		"beyond the bracket":        {linear, course{lo: 1, hi: 1.5, goal: 2}, 1.25},
		"stuck":                     {linear, course{lo: 1, hi: 4, goal: 2, stuck: true}, 2.5},
		"ends far apart":            {linear, course{lo: 1, hi: 1e6, goal: 2, stuck: true}, 1e3},
		"no slope":                  {estimate{budget: 1, radius: 3, reach: math.NaN()}, course{lo: 1, hi: 2, goal: 2}, 1.5},
		"a tie in the middle":       {linear, course{lo: 0.5, hi: 1.5, goal: 2}, 1.25},
		"no lower end":              {linear, course{hi: 1, goal: 5, plunge: 0.125}, 0.125},
		"the least move":            {linear, course{lo: 1, hi: 4, goal: 3 - 1e-15}, 1 + 0.4*narrowest},
	} {
		if got := nextBudget(c.estimate, c.course); !st.Near(got, c.want, 1e-14) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestSlopeError(t *testing.T) {
	first := estimate{budget: 1, radius: 1, slope: 1}
	for name, c := range map[string]struct {
		second estimate
		want   float64 // 0 for none
	}{
		"twice as steep":      {estimate{budget: 1.001, radius: math.Exp(-0.002), slope: 1}, 2},
		"too far apart":       {estimate{budget: 1.1, radius: math.Exp(-0.2), slope: 1}, 0},
		"within the doubt":    {estimate{budget: 1.001, radius: math.Exp(-0.002), slope: 1, doubt: 0.001}, 0},
		"another block leads": {estimate{budget: 1.001, radius: math.Exp(-0.01), slope: 1}, 0},
	} {
		if got, ok := slopeError(first, c.second, 1e-13); ok != (c.want > 0) || ok && !st.Near(got, c.want, 1e-9) {
			t.Errorf("%s: got %v, %v; want %v", name, got, ok, c.want)
		}
	}
}

func TestPeelingFindsTheSetWhoseLeastSumIsGreatest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n := 1 + rng.IntN(8)
		a := st.Random(rng, n, rng.IntN(4*n), func() float64 { return float64(2 + rng.IntN(5)) }).Matrix(t).Rows()
		leastSum := func(in func(v int32) bool) float64 {
			least := math.Inf(1)
			for i := range int32(n) {
				sum := 0.0
				for k := a.Start[i]; k < a.End[i]; k++ {
					if in(a.Col[k]) {
						sum += a.Value(k)
					}
				}
				if in(i) {
					least = min(least, sum)
				}
			}
			return least
		}
		want := 0.0
		for set := 1; set < 1<<n; set++ {
			want = max(want, leastSum(func(v int32) bool { return set>>v&1 == 1 }))
		}
		p := peeling{machine: serial(t)}
		p.load(a)
		for i := range int32(n) {
			p.value[i] = 0
			for k := a.Start[i]; k < a.End[i]; k++ {
				p.value[i] += a.Value(k)
			}
		}
		found := p.dropToBest(1, subtraction{&p})
		if found != (want > 0) || found && leastSum(p.stays) != want {
			t.Fatalf("found %v with a least sum of %v, want %v", found, leastSum(p.stays), want)
		}
	}
}

func serial(t *testing.T) *kernel.Machine {
	t.Helper()
	machine, err := kernel.Select("", 1)
	if err != nil {
		t.Fatal(err)
	}
	return machine
}

// subtraction lowers each value by the weights of the entries that it loses.
type subtraction struct{ *peeling }

func (s subtraction) lower(_ int32, use submatrix.Use) { s.value[use.Row] -= s.block.Value(use.Entry) }

func (s subtraction) lowerRow(i, first, end int32, _ float64) {
	for k := s.block.Start[i]; k < s.block.End[i]; k++ {
		if turn := s.turn[s.block.Col[k]]; first <= turn && turn < end {
			s.value[i] -= s.block.Value(k)
		}
	}
}

// solve runs a solver on the largest component of a.
func solve(t *testing.T, shape *st.Shape, rule rows.Rule, run func(s *Solver, component []int32)) (*Solver, csr.Rows) {
	t.Helper()
	a := shape.Matrix(t).Rows()
	parts, component := scc.Find(a), []int32(nil)
	for c := range int32(parts.Count()) {
		if len(parts.Members(c)) > len(component) {
			component = parts.Members(c)
		}
	}
	s := New(serial(t), a, constraint.Set{}, rule)
	run(s, component)
	a.Val = s.Kept
	return s, a
}

// Each shape takes the loop down a way that small matrices never do. The bounds must meet, and hold for the matrix that is left.
func TestHardShapesReachTheirTechniques(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	shortcuts := st.Grid(70, 70)
	for range 60 {
		shortcuts.Both(rng.IntN(4900), rng.IntN(4900))
	}
	for name, c := range map[string]struct {
		shape   *st.Shape
		budget  float64
		reached func(s *Solver) bool
	}{
		"a band is proved on a submatrix": {st.Band(rng, 6000), 0.2, func(s *Solver) bool { return s.loop.nearby != nil }},
		"long links turn to factors late": {shortcuts, 1.3, func(s *Solver) bool { return s.loop.vector.factored && s.loop.vector.passes > 0 }},
		"clusters do without factors":     {st.Clusters(rng, 12, 400), 1.5, func(s *Solver) bool { return !s.loop.vector.factored && s.loop.vector.blocks.Count() > 1 }},
	} {
		t.Run(name, func(t *testing.T) {
			var lower, upper float64
			s, x := solve(t, c.shape, rows.Weight, func(s *Solver, component []int32) {
				b := s.Minimize(t.Context(), component, c.budget, 0)
				lower, upper = b.Lower, b.Upper
			})
			if !st.Near(lower, upper, 1e-10) || !c.reached(s) {
				t.Fatalf("the bracket is from %v to %v; the technique was reached: %v", lower, upper, c.reached(s))
			}
			st.NewVector(wide.Split(s.Proof.Spread(x.N()))).CheckLower(t, x, lower)
		})
	}
}

// On a grid with too many long links for factors, every step is dear. Told that another block needs more, the search stops early with a stable matrix.
func TestABlockThatDoesNotSetTheDistanceIsCutShort(t *testing.T) {
	const target = 3.5
	rng := rand.New(rand.NewPCG(5, 6))
	shape := st.Grid(60, 60)
	for range 3000 {
		shape.Edge(rng.IntN(3600), rng.IntN(3600), 1e-3)
	}
	var passes [2]int
	for k, needed := range []float64{0, 100} {
		s, _ := solve(t, shape, rows.Schur, func(s *Solver, component []int32) {
			r, err := s.Stabilize(t.Context(), component, target, needed, func(_, _ float64) {})
			if err != nil || r.Upper > target {
				t.Fatalf("got %+v, %v", r, err)
			}
		})
		passes[k] = int(s.loop.vector.passes)
	}
	if passes[1] >= passes[0] {
		t.Errorf("it took %d passes when it set the distance, and %d when it did not", passes[0], passes[1])
	}
}
