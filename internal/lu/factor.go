package lu

import (
	"context"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// A front is eliminated a panel of kernel.Tile pivots at a time. With G the inverse of the
// panel's own block, R the rest of its rows and C the rest of its columns, the factors
// keep [G GR] and the transpose of CG. A solve is then two products for each panel.
//
// The rest of the front is updated once for each group of panels, whose rows share a stride.
const groupSize = 8 * kernel.Tile

// numbers is the storage of a factorisation.
type numbers struct {
	factors []float64
	roots   []float64
	workers []worker
	x       []float64 // the vector of a solve, by place, and then the ports
	failed  []int32   // for each task
}

type worker struct {
	stores [3][]float64
	dense  []float64
	panel  [kernel.Tile]float64
}

// group is the factors of the pivots from first to end of a front.
type group struct {
	first, end int
	rows       kernel.Dense // [G GR] for each panel, on and above the diagonal
	columns    kernel.Dense // the transpose of CG for each panel, above the diagonal
}

func (f *front) factorSize() (size int) {
	for first := 0; first < int(f.pivots); first += groupSize {
		pivots, width := min(groupSize, int(f.pivots)-first), f.size()-first
		size += pivots * (2*width - min(pivots, kernel.Tile))
	}
	return size
}

// group returns the group that starts at a pivot. Columns start after the first panel.
func (f *front) group(factors []float64, first int) group {
	before, width := first/groupSize, f.size()-first
	at := f.factorsAt + first*(2*f.size()-groupSize*(before-1)-kernel.Tile)
	pivots := min(groupSize, int(f.pivots)-first)
	return group{
		first, first + pivots,
		kernel.Dense{Data: factors[at:], Stride: width},
		kernel.Dense{Data: factors[at+pivots*width:], Stride: width - min(pivots, kernel.Tile)},
	}
}

// Factor factors D - S, given the diagonal of D and a value of S for each stored entry of the
// pattern. It returns -1, or else a vertex whose pivot was not positive, which shows that the
// matrix is no M-matrix. If ctx ends first it returns some vertex too.
func (s *Solver) Factor(ctx context.Context, diagonal, values []float64) (failed int32) {
	if diagonal, values, failed = s.folds.factor(diagonal, values); failed != none {
		return failed
	}
	return s.folds.whole(s.factorCore(ctx, diagonal, values))
}

func (s *Solver) factorCore(ctx context.Context, diagonal, values []float64) (failed int32) {
	p, n := &s.plan, &s.numbers
	s.Analyse()
	s.allocate()
	eliminate := func(w *worker, k int32) int32 {
		f := &p.fronts[k]
		if (k%1024 == 0 || f.size() > 256) && ctx.Err() != nil {
			return p.vertex[f.first]
		}
		return s.eliminate(w, f, s.assemble(w, f, diagonal, values))
	}
	s.forTasks(len(n.workers), func(w *worker, t int) {
		n.failed[t] = none
		for k := p.tasks[t].first; k <= p.tasks[t].root && n.failed[t] == none; k++ {
			n.failed[t] = eliminate(w, k)
		}
	})
	for _, failed := range n.failed {
		if failed != none {
			return failed
		}
	}
	for _, k := range p.trunk {
		if failed := eliminate(&n.workers[0], k); failed != none {
			return failed
		}
	}
	return none
}

func (s *Solver) allocate() {
	p, n := &s.plan, &s.numbers
	// The padding keeps the view of an empty block inside the slice.
	n.factors, n.roots = buffer.Resize(n.factors, p.factorSize+p.widest), buffer.Resize(n.roots, p.storeSize[taskRoots])
	n.x, n.failed = buffer.Resize(n.x, len(p.place)+len(p.ports)), buffer.Resize(n.failed, len(p.tasks))
	n.workers = buffer.Resize(n.workers, max(1, min(len(p.tasks), s.machine.Workers(int(p.time)))))
	for k := range n.workers {
		w := &n.workers[k]
		for stack := range taskRoots {
			w.stores[stack] = buffer.Resize(w.stores[stack], p.storeSize[stack])
		}
		w.stores[taskRoots], w.dense = n.roots, buffer.Resize(w.dense, kernel.Tile*p.widest)
	}
}

// forTasks runs every task on one of so many workers.
func (s *Solver) forTasks(workers int, run func(w *worker, task int)) {
	s.machine.Tasks(workers, len(s.plan.tasks), func(worker, task int) { run(&s.numbers.workers[worker], task) })
}

func (w *worker) matrix(f *front) kernel.Dense {
	return kernel.Dense{Data: w.stores[f.store][f.at:][:f.size()*f.stride()], Stride: f.stride()}
}

// assemble returns the front's part of S - D, plus what its children have left.
func (s *Solver) assemble(w *worker, f *front, diagonal, values []float64) kernel.Dense {
	p, m := &s.plan, w.matrix(f)
	clear(m.Data)
	for c := f.child; c != none; c = p.fronts[c].sibling {
		if child := &p.fronts[c]; child.border < child.borderEnd {
			s.machine.ScatterAdd(m, w.matrix(child).From(int(child.pivots), int(child.pivots)), p.inParent[child.border:child.borderEnd])
		}
	}
	for _, e := range p.entries[f.entries:f.entriesEnd] {
		m.Data[int(e.row)*m.Stride+int(e.column)] += values[e.source]
	}
	for i, v := range p.vertex[f.first:][:f.pivots] {
		m.Data[i*(m.Stride+1)] -= diagonal[v]
	}
	return m
}

// eliminate stores the factors of a front, and leaves in m the block that its parent takes.
func (s *Solver) eliminate(w *worker, f *front, m kernel.Dense) (failed int32) {
	machine, size := s.machine, f.size()
	for first := 0; first < int(f.pivots); first += groupSize {
		g := f.group(s.numbers.factors, first)
		for lo := g.first; lo < g.end; lo += kernel.Tile {
			hi, done := min(lo+kernel.Tile, g.end), lo-g.first
			pivots, rest, inverse := hi-lo, size-hi, g.rows.From(done, done)
			if done > 0 {
				machine.MulAdd(m.From(lo, lo), m.From(lo, g.first), g.rows.From(0, done), pivots, size-lo, done)
			}
			if bad := machine.Invert(inverse, m.From(lo, lo), pivots); bad >= 0 {
				return s.plan.vertex[int(f.first)+lo+bad]
			}
			if rest == 0 {
				return none
			}
			if done > 0 {
				machine.MulAdd(m.From(hi, lo), m.From(hi, g.first), g.rows.From(0, done), rest, pivots, done)
			}
			machine.Mul(inverse.From(0, pivots), inverse, m.From(lo, hi), pivots, rest, pivots)
			column := kernel.Dense{Data: w.dense, Stride: kernel.Tile}
			machine.Mul(column, m.From(hi, lo), inverse, rest, pivots, pivots)
			machine.Transpose(g.column(lo, hi), column, rest, pivots)
		}
		pivots, rest := g.end-g.first, size-g.end
		machine.MulAdd(m.From(g.end, g.end), m.From(g.end, g.first), g.rows.From(0, pivots), rest, rest, pivots)
	}
	return none
}

// column returns the transpose of CG for the panel from lo to hi.
func (g *group) column(lo, hi int) kernel.Dense {
	return g.columns.From(lo-g.first, max(0, hi-g.first-kernel.Tile))
}
