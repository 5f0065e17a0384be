package mas

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/testkit/brute"
)

const farAway = 1000

// hops returns the fewest edges from each vertex to each other, by Floyd and Warshall.
func hops(p brute.Problem, use func(brute.Edge) bool) [][]int {
	d := make([][]int, p.N)
	for v := range d {
		d[v] = slices.Repeat([]int{farAway}, p.N)
		d[v][v] = 0
	}
	for _, e := range p.Edges {
		if use(e) {
			d[e.From][e.To] = min(d[e.From][e.To], 1)
		}
	}
	for via := range d {
		for u := range d {
			for v := range d {
				d[u][v] = min(d[u][v], d[u][via]+d[via][v])
			}
		}
	}
	return d
}

func TestCyclesAreShortestAndPreferKeptEdges(t *testing.T) {
	for seed := range uint64(scaled(300)) {
		rng := rand.New(rand.NewPCG(seed, 7))
		p := randomProblem(rng, 20, 20+rng.IntN(60))
		p.Edges = append(p.Edges, brute.Edge{From: 3, To: 3})
		place, order := rng.Perm(p.N), make([]int32, p.N)
		for v, at := range place {
			order[at] = int32(v)
		}
		kept := func(e brute.Edge) bool { return place[e.From] < place[e.To] }
		var cut [][2]int32
		for _, e := range p.Edges {
			if !kept(e) {
				cut = append(cut, [2]int32{int32(e.From), int32(e.To)})
			}
		}
		a, _ := matrixOf(t, p)
		cycles, err := Cycles(t.Context(), a, order, cut)
		if err != nil {
			t.Fatal(err)
		}
		byKept, byAny := hops(p, kept), hops(p, func(brute.Edge) bool { return true })
		for k, edge := range cut {
			d, cycle := byKept, cycles[k]
			if d[edge[1]][edge[0]] == farAway {
				d = byAny
			}
			if want := (d[edge[1]][edge[0]] + 1) % (farAway + 1); len(cycle) != want {
				t.Fatalf("seed %d: %v gives %v, want %d vertices", seed, edge, cycle, want)
			}
			for i, v := range cycle {
				next := cycle[(i+1)%len(cycle)]
				if (i == 0 && edge != [2]int32{v, next}) || (i > 0 && d[v][next] != 1) {
					t.Fatalf("seed %d: %v is no cycle through %v", seed, cycle, edge)
				}
			}
		}
	}
}

func TestCyclesRefusesBadInput(t *testing.T) {
	a, _ := matrixOf(t, brute.Problem{N: 2, Edges: []brute.Edge{{From: 1, Weight: 1}}})
	for _, c := range []struct {
		order []int32
		edge  [2]int32
	}{
		{[]int32{0}, [2]int32{1, 0}}, {[]int32{0, 0}, [2]int32{1, 0}}, {[]int32{0, 2}, [2]int32{1, 0}},
		{[]int32{0, 1}, [2]int32{0, 1}}, {[]int32{0, 1}, [2]int32{1, -1}}, {[]int32{0, 1}, [2]int32{5, 0}},
	} {
		if _, err := Cycles(t.Context(), a, c.order, [][2]int32{c.edge}); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Cycles(ctx, a, []int32{0, 1}, [][2]int32{{1, 0}}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gives %v", err)
	}
}
