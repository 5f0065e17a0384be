package bound

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

func multigraph(t *testing.T, edges *generate.Graph) *digraph.Graph {
	t.Helper()
	a, err := edges.Matrix()
	if err != nil {
		t.Fatal(err)
	}
	return &digraph.Graph{In: a.Rows(), Out: digraph.Transpose(a.Rows())}
}

func merged(g *digraph.Graph) *digraph.Graph {
	b := digraph.NewBuilder(g.N(), g.M())
	for v := range int32(g.N()) {
		for k, u := range digraph.Ends(&g.In, v) {
			b.Add(u, digraph.WeightAt(&g.In, v, k))
		}
		b.Next()
	}
	return b.Graph()
}

// leastCut tries every order that starts with order[:from].
func leastCut(g *digraph.Graph, order []int32, from int) float64 {
	if from == len(order) {
		return g.Cut(order)
	}
	least := math.Inf(1)
	for k := from; k < len(order); k++ {
		order[from], order[k] = order[k], order[from]
		least = min(least, leastCut(g, order, from+1))
		order[from], order[k] = order[k], order[from]
	}
	return least
}

func TestBoundsAgainstEveryOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(100) {
		edges := generate.Random(3+rng.IntN(4), 4+rng.IntN(30), seed)
		if seed%2 == 0 {
			edges = edges.WithHeavyTail(seed)
		}
		g, m := multigraph(t, edges), meter.New(t.Context(), 1e9)
		simple, least := merged(g), leastCut(g, digraph.Identity(g.N()), 0)
		best := Exact(simple, m)
		if g.Cut(best) != least {
			t.Fatalf("seed %d: the table cuts %v, want %v", seed, g.Cut(best), least)
		}
		opposite, _ := Opposites(g)
		if packed := Along(g, best, m).Bound; opposite > least || packed > least || (packed == 0) != (least == 0) {
			t.Fatalf("seed %d: opposite edges show %v and a packing %v, but the least cut is %v", seed, opposite, packed, least)
		}
		p := NewProver(simple, nil, seed)
		p.Order = digraph.Identity(g.N())
		p.Cut = g.Cut(p.Order)
		machine, err := kernel.Select("", 1)
		if err != nil {
			t.Fatal(err)
		}
		p.Advance(m, 1, machine)
		if p.Cut != least || p.Bound != least {
			t.Fatalf("seed %d: the prover ends between %v and %v, want %v", seed, p.Bound, p.Cut, least)
		}
	}
}

func TestGreedyPackingsAreCyclesWithinTheWeights(t *testing.T) {
	edges, planted := generate.Planted(generate.Sheet, 2500, 25_000, 0.02, 1)
	for _, edges := range []*generate.Graph{edges, edges.WithHeavyTail(1)} {
		g := multigraph(t, edges)
		packing, load, total := Along(g, planted, meter.New(t.Context(), math.MaxInt64)), make([]float64, g.M()), 0.0
		for _, a := range packing.Amounts {
			total += a.Amount
			for k, e := range a.Row.Edges {
				to, next := g.Out.Col[e], a.Row.Edges[(k+1)%len(a.Row.Edges)]
				load[e] += a.Amount
				if next < g.Out.Start[to] || next >= g.Out.End[to] || load[e] > g.Out.Value(e) {
					t.Fatalf("the row %v is no cycle, or overloads edge %d", a.Row.Edges, e)
				}
			}
		}
		if cut := g.Cut(planted); total != packing.Bound || total < cut/2 {
			t.Errorf("amounts of %v give a bound of %v, along an order that cuts %v", total, packing.Bound, cut)
		}
	}
}

func TestSeededTrianglesFitTheWeights(t *testing.T) {
	g := merged(multigraph(t, generate.Table1(80, 1).WithHeavyTail(1)))
	order, w := improve.Greedy(g), newWorker(newNetwork(g))
	w.triangles.seed(digraph.Positions(order), meter.New(t.Context(), math.MaxInt64))
	total := 0.0
	for _, r := range w.rows {
		total += r.amount
		for k, e := range r.source.Edges {
			if w.from(r.source.Edges[(k+1)%3]) != g.Out.Col[e] {
				t.Fatalf("the row %v is no triangle", r.source.Edges)
			}
		}
	}
	w.pack()
	if cut := g.Cut(order); w.packing.value < 0.999*total || total < cut/5 {
		t.Errorf("amounts of %v are worth %v, along an order that cuts %v", total, w.packing.value, cut)
	}
}
