package lu

import (
	"context"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// wideNumbers is a factorisation whose numbers cannot overflow. Along a chain, a solution can span
// millions of decades. It takes one entry at a time, so it suits patterns that fill in little.
type wideNumbers struct {
	stores [3][]wide.Float
	// The entries of the factors that are not 0, divided by their pivots, in the order of elimination.
	terms          [2][]term
	values, picked []wide.Float
	inverse        []wide.Float // of each vertex's pivot
	vertices       []int32      // of the front in hand
	columns        []int
}

type term struct {
	pivot, other int32
	value        wide.Float
}

// FactorWide is [Solver.Factor] for [Solver.SolveWide]. D is the same for all rows.
func (s *Solver) FactorWide(ctx context.Context, diagonal float64, values []float64) (failed int32) {
	s.Analyse()
	p, w := &s.plan, &s.wide
	for store, size := range p.storeSize {
		w.stores[store] = buffer.Resize(w.stores[store], size)
	}
	if len(p.place) > 0 && !(diagonal > 0) {
		return 0
	}
	core := w.fold(&s.folds, len(p.place), diagonal, values)
	failed = none
	eliminate := func(k int32) {
		switch f := &p.fronts[k]; {
		case failed != none:
		case (k%1024 == 0 || f.size() > 64) && ctx.Err() != nil:
			failed = 0
		default:
			failed = w.eliminate(f, w.assemble(p, &s.folds, f, core), diagonal)
		}
	}
	for _, t := range p.tasks {
		for k := t.first; k <= t.root; k++ {
			eliminate(k)
		}
	}
	for _, k := range p.trunk {
		eliminate(k)
	}
	return failed
}

// fold starts the factors with the terms of the folds, and returns the values of the core.
func (w *wideNumbers) fold(f *folds, coreSize int, diagonal float64, values []float64) []wide.Float {
	for side, terms := range w.terms {
		w.terms[side] = slices.Grow(terms[:0], len(values))
	}
	w.values = buffer.Resize(w.values, len(values))
	for k, value := range values {
		w.values[k] = wide.From(value)
	}
	inverse := wide.Inverse(diagonal)
	if w.inverse = buffer.Filled(w.inverse, coreSize+len(f.vertices), inverse); !f.active() {
		return w.values
	}
	for _, s := range f.steps {
		value := w.values[s.entry].Mul(inverse)
		if w.terms[s.side] = append(w.terms[s.side], term{s.pivot, s.other, value}); s.by != none {
			w.values[s.entry] = value.Mul(w.values[s.by])
		}
	}
	w.picked = pick(w.picked, w.values, f.entry)
	return w.picked
}

// assemble returns the front's part of S, plus what its children have left, and lists its vertices.
func (w *wideNumbers) assemble(p *plan, folded *folds, f *front, values []wide.Float) []wide.Float {
	size := f.size()
	m := w.stores[f.store][f.at:][:size*size]
	clear(m)
	for c := f.child; c != none; c = p.fronts[c].sibling {
		child := &p.fronts[c]
		at := p.inParent[child.border:child.borderEnd]
		for i, row := range at {
			out, first := m[int(row)*size:], child.at+(int(child.pivots)+i)*child.size()+int(child.pivots)
			for j, value := range w.stores[child.store][first:][:len(at)] {
				if !value.IsZero() {
					out[at[j]] = out[at[j]].Add(value)
				}
			}
		}
	}
	for _, e := range p.entries[f.entries:f.entriesEnd] {
		sum := &m[int(e.row)*size+int(e.column)]
		*sum = sum.Add(values[e.source])
	}
	w.vertices = append(w.vertices[:0], p.vertex[f.first:][:f.pivots]...)
	for _, place := range p.borders[f.border:f.borderEnd] {
		if port := int(place) - len(p.place); port >= 0 {
			place = p.ports[port]
		}
		w.vertices = append(w.vertices, p.vertex[place])
	}
	for k, v := range w.vertices {
		w.vertices[k] = folded.whole(v)
	}
	return m
}

func (w *wideNumbers) eliminate(f *front, m []wide.Float, diagonal float64) (failed int32) {
	size := f.size()
	for p, v := range w.vertices[:f.pivots] {
		row := m[p*size:][:size]
		pivot := diagonal - row[p].Float64()
		if !(pivot > 0) {
			return v
		}
		w.inverse[v], w.columns = wide.Inverse(pivot), w.columns[:0]
		for j := p + 1; j < size; j++ {
			if !row[j].IsZero() {
				w.columns, w.terms[upper] = append(w.columns, j), append(w.terms[upper], term{v, w.vertices[j], row[j].Mul(w.inverse[v])})
			}
		}
		for i := p + 1; i < size; i++ {
			if out := m[i*size:][:size]; !out[p].IsZero() {
				factor := out[p].Mul(w.inverse[v])
				w.terms[lower] = append(w.terms[lower], term{v, w.vertices[i], factor})
				for _, j := range w.columns {
					out[j] = out[j].Add(factor.Mul(row[j]))
				}
			}
		}
	}
	return none
}

// SolveWide replaces x by (D - S)⁻¹x, or by (D - Sᵀ)⁻¹x, with the factors of [Solver.FactorWide].
func (s *Solver) SolveWide(x []wide.Float, transposed bool) {
	forward, backward := s.wide.terms[lower], s.wide.terms[upper]
	if transposed {
		forward, backward = backward, forward
	}
	for _, t := range forward {
		x[t.other] = x[t.other].Add(t.value.Mul(x[t.pivot]))
	}
	for v, inverse := range s.wide.inverse {
		x[v] = x[v].Mul(inverse)
	}
	for _, t := range slices.Backward(backward) {
		x[t.pivot] = x[t.pivot].Add(t.value.Mul(x[t.other]))
	}
}
