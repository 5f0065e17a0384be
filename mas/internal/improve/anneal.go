package improve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Searcher looks for better orders of one graph.
type Searcher struct {
	// Goal is a cut that is good enough to stop at.
	Goal float64
	// Report is told of good cuts as they turn up.
	Report func(cut float64)

	g         *digraph.Graph
	source    *rand.PCG
	rng       *rand.Rand
	walker    *walker
	hot, cold float64
}

// NewSearcher returns a searcher for g, whose choices follow from the two seeds.
func NewSearcher(g *digraph.Graph, seed, stream uint64) *Searcher {
	source := rand.NewPCG(seed, stream)
	return &Searcher{Report: func(float64) {}, g: g, rng: rand.New(source), source: source}
}

// SweepWork returns about the work of moving every vertex of g once.
func SweepWork(g *digraph.Graph) int64 { return int64(50*g.N() + 20*g.M()) }

// Search starts from a feasible order and returns the best that it finds before the meter runs out.
// It anneals once, unless there is time for hundreds of runs, which then breed.
func (s *Searcher) Search(order []int32, m *meter.Meter) []int32 {
	if l := newLinks(s.g, m); l != nil {
		return l.search(s.source, s.Goal, s.Report, m)
	}
	s.walker = newWalker(s.g, s.source)
	sweeps := m.Left() / SweepWork(s.g)
	if sweeps < 8 {
		return s.cool(order, 0, m)
	}
	s.setTemperatures(order)
	length := max(30, int64(s.g.N()/2), sweeps/2000)
	if runs := sweeps / length; runs >= 200 {
		return s.evolve(int(min(runs/16, 48)), length*SweepWork(s.g), m)
	}
	// A short run has no time to recover from full heat.
	return s.cool(order, s.hot*min(1, float64(sweeps)/50), m)
}

// setTemperatures scales the schedule to the edges that a good order cuts, since the others may be any
// amount heavier. The start is near where orders freeze, which rises with the spread of a vertex's loss.
func (s *Searcher) setTemperatures(order []int32) {
	pos, scale := digraph.Positions(order), s.g.Cut(order)
	count, squares, logs := 0.0, 0.0, 0.0
	for v := range int32(s.g.N()) {
		sources, weights := digraph.Row(&s.g.In, v)
		for k, u := range sources {
			if pos[u] > pos[v] {
				share := weights[k] / scale
				count, squares, logs = count+1, squares+share*share, logs+math.Log(weights[k])
			}
		}
	}
	s.hot = scale * max(0.24/count, 0.28*math.Sqrt(squares/float64(s.g.N())))
	s.cold = 0.12 * math.Exp(logs/count)
}

// cool anneals from the given temperature until the meter runs out, and returns the best order met.
func (s *Searcher) cool(order []int32, hot float64, m *meter.Meter) []int32 {
	w, cold := s.walker, min(s.cold, hot)
	w.reset(order)
	m.Spend(2 * s.g.M())
	quench := max(2*SweepWork(s.g), m.Left()/50)
	best, bestCut := slices.Clone(order), math.Inf(1)
	for {
		temperature := 0.0
		if m.Left() > quench {
			temperature = hot + (cold-hot)*m.Progress()
		}
		m.Spend(w.sweep(temperature))
		if w.cut < bestCut {
			bestCut = w.cut
			w.order(best)
			m.Spend(10 * len(best))
			s.Report(bestCut)
		}
		if m.Done() || bestCut <= s.Goal {
			return best
		}
	}
}
