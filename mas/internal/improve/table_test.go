package improve

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// denseGraph joins each pair once. Pairs further apart than near point forward, and weights span the given number of doublings.
func denseGraph(rng *rand.Rand, n, near int, doublings float64) *digraph.Graph {
	weights := make([]float64, n*n)
	for u := range n {
		for v := range u {
			at := u*n + v
			if u-v <= near && rng.IntN(2) == 0 {
				at = v*n + u
			}
			weights[at] = math.Floor(math.Exp2(doublings * rng.Float64()))
		}
	}
	b := digraph.NewBuilder(n, n*n/2)
	for to := range n {
		for from, w := range weights[to*n:][:n] {
			b.Add(int32(from), w)
		}
		b.Next()
	}
	return b.Graph()
}

func TestATableKeepsCountAndNeverWorsensWhenCold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for near, banded := range map[int]bool{4: true, 1000: false} {
		g := denseGraph(rng, 150, near, 4)
		for _, name := range kernel.Available() {
			machine, _ := kernel.Select(name, 1)
			order := Greedy(g)
			hot, cold := temperatures(g, order, g.Cut(order))
			table := newTable(g, order, tableScale(g, cold), hot, machine, false, rng)
			if table.banded != banded {
				t.Errorf("with disputes up to %d apart, banded is %v", near, table.banded)
			}
			for sweep := range 30 {
				temperature, before := hot*float64(max(0, 20-sweep))/20, table.cut()
				table.sweep(temperature, meter.NewBudget(t.Context(), 0).Meter(0))
				if table.order(order); table.cut() != g.Cut(order) || (temperature == 0 && table.cut() > before) {
					t.Fatalf("%s, sweep %d: the table counts %v after %v, and its order cuts %v", name, sweep, table.cut(), before, g.Cut(order))
				}
			}
		}
	}
}

// On a dense graph the table must do at least as well as the walker, which shares nothing with it but the schedule's scale.
func TestATableMatchesTheWalker(t *testing.T) {
	g := denseGraph(rand.New(rand.NewPCG(2, 2)), 60, 60, 10)
	machine, _ := kernel.Select("", 1)
	start := Greedy(g)
	tabled := g.Cut(NewSearcher(g, machine, rand.NewPCG(1, 1), 0, func(float64) {}).Search(start, meter.New(t.Context(), 1e8)))
	s := NewSearcher(g, machine, rand.NewPCG(1, 1), 0, func(float64) {})
	hot, cold := temperatures(g, start, g.Cut(start))
	s.mover, s.schedule = newWalker(g, s.source), schedule{cold: cold, bend: 1}
	if walked := g.Cut(s.cool(start, hot, meter.New(t.Context(), 1e8))); tabled > walked {
		t.Errorf("the table cuts %v, and the walker %v", tabled, walked)
	}
}
