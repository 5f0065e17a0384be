package acyclic

import (
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/scc"
)

// loaded returns a solver on one thread that holds the shape's largest component.
func loaded(t *testing.T, shape *spectraltest.Shape, integral bool) *Solver {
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
	s := New(machine, constraint.Set{})
	s.Load(t.Context(), a, parts.Members(largest), integral)
	return s
}

func TestProbesDoNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 16))
	for name, c := range map[string]struct {
		s      *Solver
		budget float64
	}{
		"bit rows":    {loaded(t, spectraltest.Dense(rng, 300, spectraltest.Unit), true), 80},
		"sparse rows": {loaded(t, spectraltest.Random(rng, 2000, 20000, spectraltest.Unit), true), 6},
		"bins":        {loaded(t, spectraltest.Dense(rng, 200, rng.Float64), false), 30},
	} {
		probe := func() {
			if _, err := c.s.Probe(t.Context(), c.budget); err != nil {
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
