package multigrid

import (
	"context"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// fill sweeps the entries that are 0 until none is, and reports false if ctx has ended.
func (s *Solver) fill(ctx context.Context) bool {
	for ctx.Err() == nil {
		s.zeros = buffer.Resize(s.zeros, len(s.x))[:0]
		for i, x := range s.x {
			if x.IsZero() {
				s.zeros = append(s.zeros, int32(i))
			}
		}
		if len(s.zeros) == 0 {
			return true
		}
		s.sweepWide(s.zeros)
	}
	return false
}

// sweepWide solves each of the rows for its entry of x, forwards and then backwards, in numbers that cannot overflow.
func (s *Solver) sweepWide(rows []int32) {
	solve := func(i int32) {
		start, end := s.fine.Start[i], s.fine.End[i]
		sum := wide.Dot(s.fine.Col[start:end], s.values[start:], s.x)
		if !s.inflow[i].IsZero() {
			sum = sum.Add(s.inflow[i])
		}
		if !sum.IsZero() {
			s.x[i] = sum.Div(wide.From(s.room(i)))
		}
		s.work += 2 * int(end-start)
	}
	for _, i := range rows {
		solve(i)
	}
	for _, i := range slices.Backward(rows) {
		solve(i)
	}
}

// settle takes plain sweeps if entries are still finding their sizes, for then no method is quicker. It reports whether it did.
func (s *Solver) settle(mostSurplus float64, end int) bool {
	const (
		steep      = 1.5  // the growth in one sweep that shows such an entry
		sheer      = 1e10 // the growth beyond which a few sweeps could leave the range of a float64
		mild       = 1e-3 // a share by which terms may exceed an entry without a sweep to see what that adds up to
		mostSweeps = 16
	)
	l := &s.fine
	// A surplus that is mild in each row can still add up along a path, and that is the usual cause of slow rounds.
	leastLeak, _ := s.machine.Range(l.leak)
	if 1+mostSurplus <= steep && (!s.slow || leastLeak >= -mild) {
		return false
	}
	z, before := buffer.Filled(l.z, l.size(), 1), s.krylov.spare(l.size())
	growth, sweeps := 1+mostSurplus, 0
	for ; growth < sheer && (sweeps == 0 || growth > steep && sweeps < mostSweeps && s.work < end); sweeps++ {
		copy(before, z)
		l.sweep(z, l.b)
		s.work += 2 * l.entries
		_, growth = s.machine.RatioRange(z, before)
	}
	switch {
	case !(growth < sheer):
		s.zeros = s.zeros[:0]
		for i := range int32(l.size()) {
			s.zeros = append(s.zeros, i)
		}
		s.sweepWide(s.zeros)
	case sweeps == 1 && 1+mostSurplus <= steep:
		return false
	default:
		s.apply(z)
	}
	return true
}
