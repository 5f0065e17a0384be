package improve

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Searcher looks for better orders of one graph.
type Searcher struct {
	// goal is a cut that is good enough to stop at, and report is told of good cuts as they turn up.
	goal   float64
	report func(cut float64)

	g       *digraph.Graph
	machine *kernel.Machine // for dense graphs
	source  *rand.PCG
	rng     *rand.Rand
	mover   mover
	schedule
}

// schedule is how a mover is best used.
type schedule struct {
	// The temperature falls from hot to cold, with the share of the work that is left raised to the power bend.
	hot, cold, bend float64
	// A population needs work for fewestRuns runs of length sweeps, and lives for so many generations.
	length, fewestRuns, generations int64
	// childHeat is the share of hot that a child starts at, so that it stays near its parents.
	childHeat float64
	// shuffledHeat, unless 0, is the same for first members that start from random orders.
	shuffledHeat float64
}

// mover holds an order and changes it by lifting one vertex and putting it back elsewhere.
type mover interface {
	// reset starts from a feasible order.
	reset(order []int32) (work int)
	// sweep moves each vertex once, unless the meter stops it. At temperature 0 no move adds to the cut.
	sweep(temperature float64, m *meter.Meter)
	// sweepWork returns about the work of a sweep.
	sweepWork() meter.Work
	// cut is a running total, which may carry rounding errors.
	cut() float64
	order(into []int32) (work int)
}

// NewSearcher returns a searcher for g, whose choices follow from the source.
func NewSearcher(g *digraph.Graph, machine *kernel.Machine, source *rand.PCG, goal float64, report func(cut float64)) *Searcher {
	return &Searcher{goal: goal, report: report, machine: machine, g: g, rng: rand.New(source), source: source}
}

// SweepWork returns about the work of moving every vertex of g once.
func SweepWork(g *digraph.Graph) meter.Work { return meter.Work(50*g.N() + 20*g.M()) }

// Search starts from a feasible order and returns the best that it finds before the meter runs out.
// It anneals once, unless there is time for hundreds of runs, which then breed.
func (s *Searcher) Search(order []int32, m *meter.Meter) []int32 {
	cut := s.g.Cut(order)
	s.chooseMover(order, cut, m)
	sweeps := int64(m.Left() / s.mover.sweepWork())
	if sweeps < 8 {
		return s.cool(order, 0, m)
	}
	length := max(30, s.length, sweeps/2000)
	if runs := sweeps / length; runs >= s.fewestRuns {
		return s.evolve(order, int(min(runs/s.generations, 48)), meter.Work(length)*s.mover.sweepWork(), m)
	}
	// A short run has no time to recover from full heat.
	return s.cool(order, s.hot*min(1, float64(sweeps)/50), m)
}

func (s *Searcher) chooseMover(order []int32, cut float64, m *meter.Meter) {
	hot, cold := temperatures(s.g, order, cut)
	n := s.g.N()
	scale := tableScale(s.g, cold)
	if scale == 0 {
		s.mover = newWalker(s.g, s.source)
		s.schedule = schedule{hot: hot, cold: 0.75 * cold, bend: 1, length: int64(n / 2), fewestRuns: 200, generations: 16, childHeat: 0.55, shuffledHeat: 1}
		return
	}
	t := newTable(s.g, order, scale, bandHeat*hot, s.machine, !s.machine.Vectorized() && m.Left() > shortSearch, s.rng)
	s.mover = t
	m.Spend(6*n*n + 500*n)
	if t.banded {
		s.schedule = schedule{hot: bandHeat * hot, cold: cold, bend: 2, length: int64(3 * n / 4), fewestRuns: 400, generations: 28, childHeat: 0.22}
		return
	}
	// Long runs end in one of a few basins, set by the heavy vertices. So even a small population does better than one run.
	sweeps := float64(m.Left() / t.sweepWork())
	length := max(float64(n), 1.5*math.Sqrt(sweeps))
	s.schedule = schedule{
		hot: 0.9 * hot, cold: 8 * cold, bend: 1, childHeat: 0.65, shuffledHeat: 1.7,
		length: int64(length), fewestRuns: 80, generations: 1 + int64(math.Sqrt(sweeps/length)),
	}
}

// shortSearch is the work up to which a table makes the same moves with any kernel. So short a
// search has no sweeps to spare, and nobody minds that it takes longer without vector instructions.
const shortSearch = 20_000_000

// bandHeat makes up for the few edges that a nearly agreed ranking cuts, which suggest too low a temperature.
const bandHeat = 2.5

// temperatures scales a schedule to the edges that a good order cuts, since the others may be any
// amount heavier. The start is near where orders freeze, which rises with the spread of a vertex's loss.
func temperatures(g *digraph.Graph, order []int32, cut float64) (hot, cold float64) {
	pos := digraph.Positions(order)
	count, squares, logs := 0.0, 0.0, 0.0
	if g.In.Val == nil {
		count, squares = cut, 1/cut
	}
	for v := int32(0); g.In.Val != nil && int(v) < g.N(); v++ {
		sources, weights := digraph.Row(&g.In, v)
		for k, u := range sources {
			if pos[u] > pos[v] && weights[k] > 0 {
				share := weights[k] / cut
				count, squares, logs = count+1, squares+share*share, logs+math.Log(weights[k])
			}
		}
	}
	if count == 0 {
		return 0, 0
	}
	return cut * max(0.24/count, 0.28*math.Sqrt(squares/float64(g.N()))), 0.12 * math.Exp(logs/count)
}

// cool anneals from the given temperature until the meter runs out, and returns the best order met.
func (s *Searcher) cool(order []int32, hot float64, m *meter.Meter) []int32 {
	w, cold := s.mover, min(s.cold, hot)
	m.Spend(w.reset(order))
	quench := max(2*w.sweepWork(), m.Left()/50)
	best, bestCut := slices.Clone(order), math.Inf(1)
	for {
		temperature := 0.0
		if m.Left() > quench {
			temperature = cold + (hot-cold)*math.Pow(1-m.Progress(), s.bend)
		}
		w.sweep(temperature, m)
		if w.cut() < bestCut {
			bestCut = w.cut()
			m.Spend(w.order(best))
			s.report(bestCut)
		}
		if m.Done() || bestCut <= s.goal {
			return best
		}
	}
}
