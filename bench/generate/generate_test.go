package generate

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestDenseRowsDrawTheirOwnDensity(t *testing.T) {
	const n = 600
	for _, c := range []struct {
		graph  *Graph
		lo, hi float64
	}{{Table1(n, 1), 0.09, 0.51}, {Table2(n, 1), 0.26, 0.95}} {
		density := make([]float64, n)
		for _, to := range c.graph.To {
			density[to] += 1.0 / n
		}
		if lo, hi := slices.Min(density), slices.Max(density); math.Abs(lo-c.lo) > 0.07 || math.Abs(hi-c.hi) > 0.07 {
			t.Errorf("densities run from %.2f to %.2f, want %v to %v", lo, hi, c.lo, c.hi)
		}
	}
}

func TestSmallWorldIsASimpleRewiredRing(t *testing.T) {
	const n, k = 1000, 25
	for _, p := range []float64{0, 0.1, 0.6} {
		g, pairs, far := SmallWorld(n, k, p, 1), map[[2]int32]bool{}, 0.0
		for e, from := range g.From {
			a, b := min(from, g.To[e]), max(from, g.To[e])
			pairs[[2]int32{a, b}] = true
			if min(b-a, n-b+a) > k/2 {
				far++
			}
		}
		if share := far / float64(len(g.From)); len(g.From) != n*(k/2) || len(pairs) != len(g.From) || math.Abs(share-p) > 0.02 {
			t.Errorf("p = %v: %d edges on %d pairs, %.3f of them rewired", p, len(g.From), len(pairs), share)
		}
	}
}

func TestEveryFamilyIsSeededAndLoopless(t *testing.T) {
	for f, family := range []func(n int, seed uint64) *Graph{
		Table1, Table2,
		func(n int, seed uint64) *Graph { return SmallWorld(n, 6, 0.9, seed) },
		func(n int, seed uint64) *Graph { return Random(n, 4*n, seed).WithWeights(seed) },
	} {
		for _, n := range []int{-1, 0, 1, 2, 7, 40} {
			g := family(n, 1)
			if _, err := g.Matrix(); err != nil || !reflect.DeepEqual(g, family(n, 1)) {
				t.Errorf("family %d, n = %d: not repeatable, or %v", f, n, err)
			}
			for e, from := range g.From {
				if from == g.To[e] {
					t.Errorf("family %d, n = %d: a loop at %d", f, n, from)
				}
			}
		}
		if reflect.DeepEqual(family(40, 1), family(40, 2)) {
			t.Errorf("family %d ignores its seed", f)
		}
	}
}

func TestWriteEdgeList(t *testing.T) {
	var text strings.Builder
	g := &Graph{N: 11, From: []int32{0, 10}, To: []int32{10, 3}, Weights: []float64{0.1, 2}}
	if err := g.WriteEdgeList(&text); err != nil || text.String() != "0 10 0.1\n10 3 2\n" {
		t.Errorf("wrote %q, %v", text.String(), err)
	}
}
