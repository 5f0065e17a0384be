package perron

import (
	"context"
	"math"
)

// seemsSymmetric compares x·Ay with y·Ax for the iterate x and its product y. Only a guess rests on it.
func (s *Solver) seemsSymmetric() bool {
	p := &s.power
	next := s.krylov.start(len(p.x), 2)
	s.multiply(next, p.y)
	return math.Abs(s.machine.Dot(p.x, next)/s.machine.Dot(p.y, p.y)-1) < 1e-12
}

// lanczos returns a value that is likely just above the radius of a symmetric block. With a
// recurrence of three terms it needs no basis and no restarts, and a step costs little more than a product.
func (s *Solver) lanczos(ctx context.Context) float64 {
	const batch, mostSteps, enough, caution = 8, 160, 1e-9, 8
	m, unit := s.machine, s.power.bracket.Upper
	s.krylov.start(len(s.power.x), 2)
	previous, current, next := s.krylov.vector(0), s.krylov.vector(1), s.krylov.vector(2)
	clear(previous)
	copy(current, s.power.x)
	m.Combine(current, current, 1/math.Sqrt(m.Dot(current, current)), 0)
	var t tridiagonal
	value, change, link := 0.0, 1.0, 0.0
	for len(t) < mostSteps && change > enough*value && ctx.Err() == nil {
		for range batch {
			s.multiply(next, current)
			m.Combine(next, previous, 1/unit, -link)
			own := m.Dot(next, current)
			m.Combine(next, current, 1, -own)
			t = append(t, tridiagonalRow{own, link})
			if link = math.Sqrt(m.Dot(next, next)); !(link > 1e-12) {
				return t.largest(value) * (1 + enough) * unit
			}
			m.Combine(next, next, 1/link, 0)
			previous, current, next = current, next, previous
		}
		before := value
		value = t.largest(before)
		change = value - before
	}
	return (value + max(caution*change, enough*value)) * unit
}

// tridiagonal is a symmetric matrix with eigenvalues up to 1.
type tridiagonal []tridiagonalRow

type tridiagonalRow struct{ diagonal, before float64 }

// largest bisects for the largest eigenvalue, which is at least lo. A shift is above it if all pivots are positive.
func (t tridiagonal) largest(lo float64) float64 {
	hi := 1.0
	for hi-lo > 1e-12 {
		shift, pivot := (lo+hi)/2, 1.0
		for k := 0; k < len(t) && pivot > 0; k++ {
			pivot = shift - t[k].diagonal - t[k].before*t[k].before/pivot
		}
		if pivot > 0 {
			hi = shift
		} else {
			lo = shift
		}
	}
	return hi
}
