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
		w.cycles.toll = denseToll
	}
	return w
}

const (
	steps     = int(8)
	tourShare = float64(3)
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

// separate adds short cycles for about the given work: triangles first, which are cheaper to find.
func (w *worker) separate(m *meter.Meter, limit int) {
	if w.triangles != nil {
		_, _, work := w.tour(&w.next[0], limit, func(root int32) (int, int) { return w.triangles.around(root, w.guide.pos, w.cycles.toll) })
		m.Spend(work)
	}
	visited, added, work := w.tour(&w.next[1], limit, func(root int32) (int, int) { return w.cycles.around(root, w.guide.pos) })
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
	before, toll := len(w.rows), w.cycles.toll
	if nearly > 0 {
		w.cycles.enough, w.cycles.toll = 1+nearly, nearToll
		_, _, work := w.tour(&w.next[1], int(nearShare)*w.passWork(), func(root int32) (int, int) { _, c := w.cycles.around(root, w.guide.pos); return 0, c })
		m.Spend(work)
		w.cycles.enough, w.cycles.toll = 1, toll
	}
	for k := before; k < len(w.rows); k++ {
		w.rows[k].idle = maxIdle
	}
	added, work := w.halves.find(w.rng, int(halfShare)*w.passWork())
	m.Spend(work)
	return added
}

const (
	nearly    = float32(0.15)
	nearToll  = float32(0.005)
	nearShare = float64(20)
)
const lap = float64(1)
