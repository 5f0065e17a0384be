package decycle_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/decycle-go/decycle"
)

func numbered(t *testing.T, n int, from, to []int32, weights []float64) *decycle.Graph {
	t.Helper()
	names := make([]string, n)
	for v := range names {
		names[v] = strconv.Itoa(v)
	}
	g, err := decycle.FromEdges(names, from, to, weights)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func everyWay() []decycle.MASOptions {
	return []decycle.MASOptions{{}, {Effort: decycle.FastEffort}, {Seed: 7}, {Constraints: decycle.Constraints{Side: decycle.Out}}}
}

func TestTheInputOrderStaysIfItIsBest(t *testing.T) {
	t.Parallel()
	forTrials(300, 51, func(rng *rand.Rand) {
		n := 2 + rng.IntN(7)
		var from, to []int32
		backward := 0.0
		for range rng.IntN(3 * n) {
			u, v := rng.Int32N(int32(n)), rng.Int32N(int32(n))
			if u > v && rng.IntN(3) > 0 {
				u, v = v, u
			}
			if from, to = append(from, u), append(to, v); u >= v {
				backward++
			}
		}
		for _, opt := range append(everyWay(), decycle.MASOptions{Constraints: decycle.Constraints{Budget: new(99.0)}}) {
			res, err := decycle.MAS(t.Context(), numbered(t, n, from, to, nil), opt)
			if err != nil || res.CutWeight > backward || (res.CutWeight == backward && !slices.IsSorted(res.Order)) {
				t.Fatalf("%v -> %v with %+v: got %+v and %v", from, to, opt, res, err)
			}
		}
	})
}

// The light edge 3 -> 4 must go, so the input's own order is not a best one. The ring's closing edge still goes.
func TestARingLosesItsClosingEdge(t *testing.T) {
	g := numbered(t, 6, []int32{0, 1, 2, 3, 3, 4, 5}, []int32{1, 2, 3, 0, 4, 5, 3}, []float64{2, 2, 2, 2, 1, 2, 2})
	for _, opt := range everyWay() {
		res, err := decycle.MAS(t.Context(), g, opt)
		if err != nil || !slices.Equal(res.Cut, []int32{3, 4}) || !slices.Equal(res.Order, []int32{0, 1, 2, 4, 5, 3}) {
			t.Errorf("%+v: got %+v and %v", opt, res, err)
		}
	}
}
