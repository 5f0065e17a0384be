package bound

import (
	"math/rand/v2"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// worker solves covering programs on one goroutine: it finds the rows that are too short, and takes steps.
type worker struct {
	*program
	cycles    *cycleFinder
	triangles *triangleFinder // nil unless the graph is dense
	halves    halfFinder
	source    rand.PCG
	rng       *rand.Rand

	guide *guide
	// next holds where the next tours for triangles and for other cycles start.
	next [2]int
	// visited counts the roots that all cycles have been looked for around.
	visited int
	lap     lap
	// trianglePenalty falls sooner than the penalty of other cycles, whose laps take far longer on a dense graph.
	trianglePenalty float32
}

// lap counts the visits to roots and the cycles added since the penalty was last considered.
type lap struct{ visited, added int }

// guide is a good order. Every cycle has an edge that points backward in it, and few edges do.
type guide struct {
	pos   []int32
	roots []int32 // the targets of those edges
}

func newGuide(g *digraph.Graph, order []int32) *guide {
	d := &guide{pos: digraph.Positions(order)}
	for v := range int32(g.N()) {
		if g.Loss(v, d.pos) > 0 {
			d.roots = append(d.roots, v)
		}
	}
	return d
}

func newWorker(net *network) *worker {
	p := newProgram(net)
	w := &worker{program: p, cycles: newCycleFinder(p), halves: halfFinder{p: p}, trianglePenalty: firstPenalty}
	w.rng = rand.New(&w.source)
	if net.g.M() >= denseDegree*net.g.N() {
		w.triangles = newTriangleFinder(p)
	}
	return w
}

// steps is how many proximal steps follow each search for cycles.
const steps = 8

// iterate looks for short cycles, takes some proximal steps, and packs. It returns the packing's value.
// The search gets the given multiple of the work of the steps.
func (w *worker) iterate(m *meter.Meter, search float64) float64 {
	for range 2 {
		m.Spend(w.showAll())
		w.separate(m, int(min(meter.Work(search*float64(steps*w.passWork()))+1000, m.Left()/2+1)))
		for k := 0; k < steps && !m.Done(); k++ {
			m.Spend(w.step(k))
		}
		m.Spend(w.forget())
	}
	m.Spend(w.pack() + w.showAll())
	return w.packing.value
}

// separate adds short cycles for about the given work: triangles first, which are cheaper to find.
func (w *worker) separate(m *meter.Meter, limit int) {
	for _, e := range w.turned {
		_, work := w.cycles.against(e, w.guide.pos)
		m.Spend(work)
	}
	if w.triangles != nil {
		if len(w.rows) == 0 && len(w.decided) == 0 && w.g.M() > poolRows/2 && improve.IsDense(w.g.N(), w.g.M()) {
			w.triangles.seed(w.guide.pos, m)
		}
		penalty := min(w.trianglePenalty, w.cycles.penalty)
		visited, added := w.tour(&w.next[0], limit, m, func(root int32) (int, int) { return w.triangles.around(root, w.guide.pos, penalty) })
		if visited >= len(w.guide.roots) && added < 2*visited {
			w.trianglePenalty = max(penalty/2, lastPenalty)
		}
	}
	visited, added := w.tour(&w.next[1], limit, m, func(root int32) (int, int) { return w.cycles.around(root, w.guide.pos) })
	w.visited, w.lap.visited, w.lap.added = w.visited+visited, w.lap.visited+visited, w.lap.added+added
	// The penalty falls when a whole lap adds less than a row for each root. A few roots say nothing of a large graph.
	if w.lap.visited >= len(w.guide.roots) {
		if w.lap.added < w.lap.visited {
			w.cycles.penalty = max(w.cycles.penalty/2, lastPenalty)
		}
		w.lap = lap{}
	}
}

// tour searches around one root after another, for about the given work or until a lap adds less than a row for each root.
func (w *worker) tour(next *int, limit int, m *meter.Meter, around func(root int32) (added, work int)) (visited, added int) {
	work := 0
	for roots, lastAdded := w.guide.roots, 0; work < limit && !w.full() && !m.Halted(); visited++ {
		if visited%len(roots) == 0 && visited > 0 {
			if added-lastAdded < len(roots) {
				break
			}
			lastAdded = added
		}
		*next = (*next + 1) % len(roots)
		count, cost := around(roots[*next])
		added, work = added+count, work+cost
		m.Spend(cost)
	}
	return visited, added
}

// A round of cuts spends so many passes over the pool on finding cycles that are nearly tight, and on combining them.
const nearPasses, halfPasses = 20, 100

// addCuts adds {0, ½} cuts. Those are made of cycles that are tight or nearly so, most of which the pool has no use for.
func (w *worker) addCuts(m *meter.Meter) {
	const nearlyTight, nearPenalty = 1.15, 0.005
	before, penalty := len(w.rows), w.cycles.penalty
	w.cycles.enough, w.cycles.penalty = nearlyTight, nearPenalty
	w.tour(&w.next[1], nearPasses*w.passWork(), m, func(root int32) (int, int) {
		_, work := w.cycles.around(root, w.guide.pos)
		return 0, work // one lap is enough
	})
	w.cycles.enough, w.cycles.penalty = 1, penalty
	for k := before; k < len(w.rows); k++ {
		w.rows[k].idle = maxIdle
	}
	m.Spend(w.halves.find(w.rng, halfPasses*w.passWork()))
}
