package bound

import (
	"math/rand/v2"

	"github.com/decycle-go/decycle/mas/internal/digraph"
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
}

// guide is a good order. Every cycle has an edge that points backward in it, and few edges do.
type guide struct {
	order, pos []int32
	roots      []int32 // the targets of those edges
}

const allRoots = float64(0)

func newGuide(g *digraph.Graph, order []int32) *guide {
	d := &guide{order: order, pos: digraph.Positions(order)}
	for v := range int32(g.N()) {
		if g.Loss(v, d.pos) > 0 || allRoots > 0 {
			d.roots = append(d.roots, v)
		}
	}
	return d
}

func newWorker(net *network) *worker {
	p := newProgram(net)
	w := &worker{program: p, cycles: newCycleFinder(p), halves: halfFinder{p: p}}
	w.rng = rand.New(&w.source)
	if net.g.M() >= denseDegree*net.g.N() {
		w.triangles = newTriangleFinder(p)
	}
	return w
}

const (
	steps     = int(8)
	tourShare = float64(2)
	triDry    = float64(1)
)

// iterate looks for short cycles, takes some proximal steps, and packs. It returns the packing's value.
func (w *worker) iterate(m *meter.Meter, tourShare float64) float64 {
	for range 2 {
		m.Spend(w.showAll())
		w.separate(m, int(min(int64(tourShare*float64(steps*w.passWork()))+1000, m.Left()/2+1)))
		for k := 0; k < steps && !m.Done(); k++ {
			m.Spend(w.step())
		}
		m.Spend(w.forget())
	}
	m.Spend(w.pack() + w.showAll())
	return w.packing.value
}

// separate adds short cycles for about the given work: triangles, and longer ones once those are scarce.
func (w *worker) separate(m *meter.Meter, limit int) {
	if w.triangles != nil {
		_, added, work := w.tour(&w.next[0], limit, func(root int32) (int, int) { return w.triangles.around(root, w.guide.pos, w.cycles.toll) })
		m.Spend(work)
		if float64(added*addWork) > triDry*float64(work) {
			return
		}
	}
	visited, added, work := w.tour(&w.next[1], limit, w.cycles.around)
	m.Spend(work)
	if w.visited += visited; 10*added < visited {
		w.cycles.toll = max(w.cycles.toll/2, lastToll)
	}
}

// tour searches around one root after another, for about the given work or once round the graph.
func (w *worker) tour(next *int, limit int, around func(root int32) (added, work int)) (visited, added, work int) {
	for roots, lastAdded := w.guide.roots, 0; work < limit; visited++ {
		if visited%len(roots) == 0 && visited > 0 {
			if float64(added-lastAdded) < lap*float64(len(roots)) {
				break
			}
			lastAdded = added
		}
		*next = (*next + 1) % len(roots)
		count, cost := around(roots[*next])
		added, work = added+count, work+cost
	}
	return visited, added, work
}

const halfShare = float64(100)

// cut adds {0, ½} cuts, and returns how many.
func (w *worker) cut(m *meter.Meter) int {
	added, work := w.halves.find(w.rng, int(halfShare)*w.passWork())
	m.Spend(work)
	return added
}

const lap = float64(1)
