package decycle_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/decycle-go/decycle"
)

// Floyd and Warshall's distances give the tangles and the length of a shortest cycle in each.
func TestCheckAgreesWithAllDistances(t *testing.T) {
	const far = 1000
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(24)
		var b decycle.Builder
		distance := make([][]int, n)
		for v := range n {
			b.AddVertex(strconv.Itoa(v))
			distance[v] = slices.Repeat([]int{far}, n)
		}
		banned := decycle.Pin{From: strconv.Itoa(rng.IntN(n)), To: strconv.Itoa(rng.IntN(n))}
		allowed := 0
		for range rng.IntN(2 * n) {
			from := rng.IntN(n)
			to := []int{rng.IntN(n), (from + 1) % n, (from + 2) % n}[rng.IntN(3)]
			if b.AddEdge(strconv.Itoa(from), strconv.Itoa(to), float64(rng.IntN(2))); banned == (decycle.Pin{From: strconv.Itoa(from), To: strconv.Itoa(to)}) {
				allowed++
			} else {
				distance[from][to] = 1
			}
		}
		for k := range n {
			for i := range n {
				for j := range n {
					distance[i][j] = min(distance[i][j], distance[i][k]+distance[k][j])
				}
			}
		}
		g, _ := b.Graph()
		res, err := decycle.Check(t.Context(), g, decycle.CheckOptions{Allow: []decycle.Pin{banned}})
		if err != nil || len(res.Allowed) != allowed || (len(res.Unused) == 1) != (allowed == 0) {
			t.Fatalf("seed %d: %+v, %v", seed, res, err)
		}
		for v := range int32(n) {
			var members []int32
			shortest := far
			for u := range int32(n) {
				if distance[v][u] < far && distance[u][v] < far {
					members, shortest = append(members, u), min(shortest, distance[u][u])
				}
			}
			var found decycle.Tangle
			if i := slices.IndexFunc(res.Tangles, func(t decycle.Tangle) bool { return slices.Contains(t.Vertices, v) }); i >= 0 {
				found = res.Tangles[i]
			}
			if !slices.Equal(found.Vertices, members) || len(found.Cycle) != shortest%far {
				t.Fatalf("seed %d: got %v, want %v with a cycle of %d", seed, found, members, shortest)
			}
			for i, u := range found.Cycle {
				if distance[u][found.Cycle[(i+1)%len(found.Cycle)]] != 1 || !slices.Contains(members, u) {
					t.Fatalf("seed %d: %v is no cycle of %v", seed, found.Cycle, members)
				}
			}
		}
	}
}

func ExampleCheck() {
	var b decycle.Builder
	for _, e := range [][2]string{{"web", "db"}, {"db", "web"}, {"db", "log"}, {"log", "config"}, {"config", "db"}} {
		b.AddEdge(e[0], e[1], 1)
	}
	g, _ := b.Graph()
	res, _ := decycle.Check(context.Background(), g, decycle.CheckOptions{Allow: []decycle.Pin{{From: "db", To: "web"}}})
	for _, tangle := range res.Tangles {
		fmt.Println(g.Names(tangle.Cycle))
	}
	// Output: [db log config]
}

// A torus, with its vertices shuffled, has only long cycles and nothing that trimming removes early.
func BenchmarkCheckTorus(b *testing.B) {
	const side = 300
	var torus decycle.Builder
	for _, v := range rand.New(rand.NewPCG(1, 2)).Perm(side * side) {
		torus.AddEdge(strconv.Itoa(v), strconv.Itoa(v-v%side+(v+1)%side), 1)
		torus.AddEdge(strconv.Itoa(v), strconv.Itoa((v+side)%(side*side)), 1)
	}
	g, _ := torus.Graph()
	for b.Loop() {
		if res, err := decycle.Check(b.Context(), g, decycle.CheckOptions{}); err != nil || len(res.Tangles[0].Cycle) != side {
			b.Fatal(err)
		}
	}
}
