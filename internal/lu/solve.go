package lu

import (
	"slices"

	"github.com/decycle-go/decycle/internal/kernel"
)

// Solve replaces x by (D - S)⁻¹x, with the last factors.
func (s *Solver) Solve(x []float64) { s.folds.solve(x, false, s.solveCore) }

// SolveTransposed replaces x by (D - Sᵀ)⁻¹x.
func (s *Solver) SolveTransposed(x []float64) { s.folds.solve(x, true, s.solveCore) }

func (s *Solver) solveCore(vector []float64, transposed bool) {
	p, n := &s.plan, &s.numbers
	for place, v := range p.vertex {
		n.x[place] = vector[v]
	}
	ports, workers := n.x[len(p.vertex):], min(len(n.workers), s.machine.Workers(p.factorSize/2))
	clear(ports)
	s.forTasks(workers, func(w *worker, t int) {
		for k := p.tasks[t].first; k <= p.tasks[t].root; k++ {
			s.forward(w, &p.fronts[k], transposed)
		}
	})
	for k, place := range p.ports {
		n.x[place] += ports[k]
	}
	for _, k := range p.trunk {
		s.forward(&n.workers[0], &p.fronts[k], transposed)
	}
	for _, k := range slices.Backward(p.trunk) {
		s.backward(&n.workers[0], &p.fronts[k], transposed)
	}
	for k, place := range p.ports {
		ports[k] = n.x[place]
	}
	s.forTasks(workers, func(w *worker, t int) {
		for k := p.tasks[t].root; k >= p.tasks[t].first; k-- {
			s.backward(w, &p.fronts[k], transposed)
		}
	})
	for v, place := range p.place {
		vector[v] = n.x[place]
	}
}

// forward passes a front's part of the right-hand side on to its border.
func (s *Solver) forward(w *worker, f *front, transposed bool) {
	x, t := s.numbers.x, w.dense[:f.size()]
	own := x[f.first:][:f.pivots]
	clear(t[copy(t, own):])
	for first := 0; first < len(own); first += groupSize {
		g := f.group(s.numbers.factors, first)
		for lo := g.first; lo < g.end; lo += kernel.Tile {
			hi := min(lo+kernel.Tile, g.end)
			if transposed {
				copy(w.panel[:], t[lo:hi])
				clear(t[lo:hi])
				s.machine.MulAdd(kernel.Dense{Data: t[lo:]}, kernel.Dense{Data: w.panel[:]}, g.rows.From(lo-first, lo-first), 1, len(t)-lo, hi-lo)
			} else {
				s.machine.MulAdd(kernel.Dense{Data: t[hi:]}, kernel.Dense{Data: t[lo:]}, g.column(lo, hi), 1, len(t)-hi, hi-lo)
			}
		}
	}
	t = t[copy(own, t):]
	for k, place := range s.plan.borders[f.border:f.borderEnd] {
		x[place] += t[k]
	}
}

// backward finds a front's part of the solution from that on its border.
func (s *Solver) backward(w *worker, f *front, transposed bool) {
	x, t := s.numbers.x, w.dense[:f.size()]
	own := x[f.first:][:f.pivots]
	border := t[copy(t, own):]
	for k, place := range s.plan.borders[f.border:f.borderEnd] {
		border[k] = x[place]
	}
	for first := (len(own) - 1) &^ (groupSize - 1); first >= 0; first -= groupSize {
		g := f.group(s.numbers.factors, first)
		for lo := (g.end - 1) &^ (kernel.Tile - 1); lo >= g.first; lo -= kernel.Tile {
			hi := min(lo+kernel.Tile, g.end)
			panel := w.panel[:hi-lo]
			if transposed {
				s.machine.MulVec(panel, g.column(lo, hi), t[hi:])
				for i, v := range panel {
					t[lo+i] += v
				}
			} else {
				s.machine.MulVec(panel, g.rows.From(lo-first, lo-first), t[lo:])
				copy(t[lo:], panel)
			}
		}
	}
	copy(own, t)
}
