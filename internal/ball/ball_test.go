package ball

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// loaded returns a solver on one thread that holds the shape's largest component.
func loaded(t testing.TB, shape *spectraltest.Shape, rule Rule, integral bool) *Solver {
	machine, err := kernel.Select("", 1)
	if err != nil {
		t.Fatal(err)
	}
	a := shape.Matrix(t).Rows()
	parts, largest := scc.Find(a), int32(0)
	for c := range int32(parts.Count()) {
		if len(parts.Members(c)) > len(parts.Members(largest)) {
			largest = c
		}
	}
	s := New(machine, a, parts, constraint.Set{}, rule)
	s.Load(largest, integral)
	return s
}

func TestProbesDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 16))
	for name, c := range map[string]struct {
		s              *Solver
		budget, target float64
	}{
		"bit rows":           {loaded(t, spectraltest.Dense(rng, 300, spectraltest.Unit), Acyclic, true), 80, 0},
		"sparse rows":        {loaded(t, spectraltest.Random(rng, 2000, 20000, spectraltest.Unit), Acyclic, true), 6, 0},
		"bins":               {loaded(t, spectraltest.Dense(rng, 200, rng.Float64), Acyclic, false), 30, 0},
		"exact eigenvectors": {loaded(t, spectraltest.Random(rng, 300, 1500, rng.Float64), Weight, false), 0.8, math.Inf(1)},
	} {
		probe := func() {
			if _, err := c.s.Probe(t.Context(), c.budget, Goal{Target: c.target}); err != nil {
				t.Fatal(err)
			}
		}
		probe() // buffers grow to their size
		before := c.s.Steps
		if allocations := testing.AllocsPerRun(5, probe); allocations > 0 || c.s.Steps == before {
			t.Errorf("%s: %v allocations a probe, with %d steps in all", name, allocations, c.s.Steps-before)
		}
	}
}

func TestSelectionAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 17))
	for range 3000 {
		var sel selection
		distinct := 1 + rng.IntN(100)
		for k := range rng.IntN(100) {
			key := wide.From(float64(1 + rng.IntN(distinct))).Demote(rng.Int32N(2))
			sel.items = append(sel.items, item{key, uint64(k), float64(1 + rng.IntN(4))})
		}
		sorted := slices.Clone(sel.items)
		slices.SortFunc(sorted, func(a, b item) int { return b.before(&a) - a.before(&b) })
		budget := float64(rng.IntN(600)) / 2
		sel.spend(window{budget: budget}, false)
		cut, reduced := 0, 0.0
		for ; cut < len(sorted) && sorted[cut].weight <= budget; cut++ {
			budget -= sorted[cut].weight
		}
		if cut < len(sorted) && budget > 0 {
			reduced = sorted[cut].weight - budget
		}
		if sel.cut != cut || sel.reduced != reduced || (reduced > 0 && sel.items[cut] != sorted[cut]) {
			t.Fatalf("cut %d and reduced to %v, want %d and %v", sel.cut, sel.reduced, cut, reduced)
		}
		for _, it := range sel.items[:cut] {
			if !slices.Contains(sorted[:cut], it) {
				t.Fatalf("cut %v, which is not among the first %d", it, cut)
			}
		}
	}
}
