package decycle_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/verify"
)

// The symmetry of this chain gives blocks of equal radius. The distances are from a separate solver, on SuperLU.
func TestStabilizeAWalkOnATriangle(t *testing.T) {
	for _, c := range []struct {
		size             int
		target, distance float64
	}{{10, 0.2, 0.4}, {30, 0.5, 0.26698774974}, {60, 0.5, 0.27933452657}} {
		g := triangleWalk(c.size).graph(t)
		r, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{Target: &c.target})
		must(t, err)
		if !r.Converged || math.Abs(r.Distance-c.distance) > 1e-10 || math.Abs(r.DistanceLower-c.distance) > 1e-10 {
			t.Errorf("size %d: distance from %v to %v, converged %v; want %v", c.size, r.DistanceLower, r.Distance, r.Converged, c.distance)
		}
		verified(t, r, g)
	}
}

func TestStabilizeListsNoRoundingAsAChange(t *testing.T) {
	for edges, distance := range map[string]float64{
		"a a 2; a b 1; b a 1; b c 3; c a 1; c b 1; c c 2":               2,
		"a c 3; b c 2; b e 1; c a 1; c b 1; c d 1; d a 1; d e 3; e b 3": 2,
		"a b 2; b a 2": 1,
	} {
		g := graphOf(t, edges)
		r, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{})
		must(t, err)
		verified(t, r, g)
		for _, cut := range r.Document().Cut {
			if cut.Weight < 1e-6 {
				t.Errorf("%s: lists %v from %s -> %s", edges, cut.Weight, cut.From, cut.To)
			}
		}
		if r.Distance != distance {
			t.Errorf("%s: the distance is %v, want exactly %v", edges, r.Distance, distance)
		}
	}
}

func TestVerifyHoldsABracketToWhatIsProved(t *testing.T) {
	g := triangleWalk(10).graph(t)
	r, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{Target: new(0.5)})
	must(t, err)
	loose, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{Target: new(0.4)})
	must(t, err)
	for _, c := range []struct {
		lower            float64
		converged, holds bool
	}{
		{r.DistanceLower, false, true},
		{r.DistanceLower / 2, false, true},
		{r.DistanceLower, true, false},
		{r.DistanceLower * 1.01, false, false},
		{loose.DistanceLower, true, false},
	} {
		// A matrix that is more stable than asked is what a search that stopped early would give.
		doc := loose.Document()
		doc.Options.Target, doc.DistanceVector = 0.5, r.Document().DistanceVector
		doc.DistanceLower, doc.Converged = &c.lower, c.converged
		if _, err := verify.Check(t.Context(), doc, g); (err == nil) != c.holds {
			t.Errorf("distance from %v to %v, converged %v: got %v", c.lower, doc.Distance, c.converged, err)
		}
	}
}

// A ring that exceeds its budget by less than the tolerance may be cut whole, so its row sums prove nothing.
func TestMinRhoWithinRoundingOfZeroVerifies(t *testing.T) {
	g := graphOf(t, "a b 1.0000000000007; b a 1.0000000000008; a a 1e-13")
	r, err := decycle.MinRho(t.Context(), g, decycle.MinRhoOptions{Constraints: decycle.Constraints{Budget: new(1.0)}})
	must(t, err)
	verified(t, r, g)
}

func TestDistanceWithinRoundingOfZeroVerifies(t *testing.T) {
	for k := range 40 {
		g := graphOf(t, fmt.Sprintf("a b %v; b c 1; c d 1; d a 1", 1+float64(k)*2e-13))
		r, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{})
		must(t, err)
		verified(t, r, g)
	}
}
