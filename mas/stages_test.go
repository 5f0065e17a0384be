package mas

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// short treats a small graph as the default effort does one of ten million edges, which cannot afford rounds.
func short() level {
	l := levelOf(Options{})
	l.largePart, l.largeInput, l.perEdge, l.minEdges = 1, 1, 500, 1
	return l
}

func TestShortBudgetsAnnealAlikeOnAnyThreads(t *testing.T) {
	t.Parallel()
	for name, g := range map[string]*generate.Graph{
		"sparse": generate.Random(30_000, 240_000, 1), "weighted": generate.Random(8000, 64_000, 2).WithWeights(2), "long rows": generate.Random(2000, 80_000, 3),
	} {
		p := problemOf(g)
		fast, one, many := solve(t, p, Options{Effort: Fast}), solveAt(t, p, Options{Threads: 1}, short()), solveAt(t, p, Options{Threads: 4}, short())
		if !slices.Equal(one.Order, many.Order) || one.Cut > 0.995*fast.Cut {
			t.Errorf("%s: one thread cuts %v, four cut %v, and effort Fast %v", name, one.Cut, many.Cut, fast.Cut)
		}
	}
}

// A greedy order cuts five to ten times what the planted one does.
func TestDeepGraphsComeNearTheirPlantedOrders(t *testing.T) {
	t.Parallel()
	for name, shape := range map[string]generate.Shape{"deep": generate.Deep, "shortcuts": generate.Shortcuts, "sheet": generate.Sheet, "strands": generate.Strands} {
		g, planted := generate.Planted(shape, 12_000, 120_000, 0.02, 3)
		switch name {
		case "sheet":
			g = g.WithWeights(1)
		case "strands":
			g = g.WithHeavyTail(1)
		}
		p := problemOf(g)
		known := p.Evaluate(placesOf(t, p.N, planted)).Cut
		fast, one, many := solve(t, p, Options{Effort: Fast}), solveAt(t, p, Options{Threads: 1}, short()), solveAt(t, p, Options{Threads: 4}, short())
		if fast.Cut > 2*known || one.Cut > 1.1*known || !slices.Equal(one.Order, many.Order) {
			t.Errorf("%s: the planted order cuts %v, effort Fast %v, one thread %v and four %v", name, known, fast.Cut, one.Cut, many.Cut)
		}
		if one.LowerBound < 0.5*one.Cut {
			t.Errorf("%s: the bound is %v for a cut of %v", name, one.LowerBound, one.Cut)
		}
	}
}

func TestPinsKeepTheMultilevelStart(t *testing.T) {
	t.Parallel()
	g, planted := generate.Planted(generate.Sheet, 10_000, 100_000, 0.02, 4)
	p := problemOf(g)
	place := placesOf(t, p.N, planted)
	for k, e := range p.Edges {
		p.Edges[k].Pinned = k%50 == 0 && place[e.From] < place[e.To]
	}
	if r, known := solve(t, p, Options{Effort: Fast}), p.Evaluate(place).Cut; r.Cut > 2*known {
		t.Errorf("the cut is %v, and that of the planted order %v", r.Cut, known)
	}
}

func TestOneLongEdgeIsFound(t *testing.T) {
	t.Parallel()
	// Each vertex leads to the next five, and one edge closes all the cycles.
	g := &generate.Graph{N: 12_000, From: []int32{11_999}, To: []int32{0}}
	for k := range int32(5 * g.N) {
		if to := k/5 + 1 + k%5; int(to) < g.N {
			g.From, g.To = append(g.From, k/5), append(g.To, to)
		}
	}
	if r := solveAt(t, problemOf(g), Options{}, short()); r.Cut != 1 || !r.Optimal {
		t.Errorf("the cut is %v, with a bound of %v", r.Cut, r.LowerBound)
	}
}

// pollLimit is a context that ends once it has been asked so many times, which stops a search on one thread at a step that repeats.
type pollLimit struct {
	context.Context
	left int
}

func (c *pollLimit) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEveryStageCanBeStopped(t *testing.T) {
	t.Parallel()
	g, _ := generate.Planted(generate.Sheet, 3000, 24_000, 0.1, 4)
	p := problemOf(g)
	a, c := matrixOf(t, p)
	for _, perEdge := range []meter.Work{500, 3000} {
		effort := short()
		effort.perEdge = perEdge
		for polls := 0; ; polls += 1 + polls/4 {
			told := math.Inf(1)
			opt := Options{Threads: 1, Proof: true, Progress: func(cut, _ float64) { told = min(told, cut) }}
			r, err := searchAt(&pollLimit{t.Context(), polls}, a, c, opt, effort)
			if err != nil || r.Cut > told {
				t.Fatalf("stopped after %d polls and a report of %v: %v, %v", polls, told, r, err)
			}
			checkValid(t, p, r)
			if !r.Interrupted {
				break
			}
		}
	}
}

func TestEffortFastIsTheSameWithAnyKernel(t *testing.T) {
	t.Parallel()
	p := problemOf(generate.Table2(150, 1).WithHeavyTail(1))
	if generic, best := solve(t, p, Options{Effort: Fast, Kernel: "generic"}), solve(t, p, Options{Effort: Fast}); !slices.Equal(generic.Order, best.Order) {
		t.Errorf("the generic kernel cuts %v, and the best %v", generic.Cut, best.Cut)
	}
}
