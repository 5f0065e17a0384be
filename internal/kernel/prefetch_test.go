package kernel

import (
	"math"
	"slices"
	"testing"
)

func TestPrefetchTakesAnyIndexAndChangesNothing(t *testing.T) {
	values := make([]float64, cachedBytes)
	for k := range values {
		values[k] = float64(k)
	}
	before := slices.Clone(values)
	at := []int32{0, 7, cachedBytes - 1, cachedBytes, -1, math.MaxInt32, math.MinInt32}
	Prefetch(values, at)
	Prefetch(values, nil)
	Prefetch([]float64(nil), at)
	if !slices.Equal(values, before) {
		t.Error("the values changed")
	}
}

func TestAheadStopsAtTheEnd(t *testing.T) {
	indices := make([]int32, Lead+10)
	for _, c := range []struct{ lo, hi, want int32 }{{0, 4, 4}, {8, 14, 2}, {10, Lead + 10, 0}} {
		if got := Ahead(indices, c.lo, c.hi); len(got) != int(c.want) {
			t.Errorf("from %d to %d there are %d indices ahead, want %d", c.lo, c.hi, len(got), c.want)
		}
	}
}
