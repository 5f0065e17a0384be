package multigrid

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/tuning"
)

// mostRise limits the change to an entry in one round, where its row has to be given a leak.
const mostRise = 100

// correct multiplies x by factors that remove the surplus, whose largest size is given. It reports whether
// they solved the system itself, and not one that only leads towards it.
func (s *Solver) correct(ctx context.Context, t Task, size float64) (exact bool) {
	if !s.slow {
		if gained, exact := s.correctPlainly(ctx, t, size); gained {
			return exact
		}
	}
	s.slow = true
	if t.Rough {
		return s.stepSafely(ctx, t.Tolerance)
	}
	s.newtonStep(ctx, t.Tolerance, size)
	return false
}

// correctPlainly tries the incomplete factors alone. It gains nothing if they are too slow or the solution is not positive.
func (s *Solver) correctPlainly(ctx context.Context, t Task, size float64) (gained, exact bool) {
	const enough = 1e-9 // a share of the surplus that may be left to the next round
	l, tolerance := &s.fine, max(t.Tolerance/2, size*1e-13)
	l.coarse = nil
	l.factor()
	reached := s.solve(ctx, tolerance, tuning.Cycles, true)
	least, _ := s.machine.Range(l.z)
	if !(reached <= max(tolerance, enough*size) && 1+least > -30*max(tolerance, reached)) {
		return false, false
	}
	for i, change := range l.z {
		l.z[i] = s.factor(t.Rough, i, change, reached)
	}
	s.apply(l.z)
	return true, reached <= tolerance
}

// factor returns the factor for entry i from its change, which a solve has found to within about the error.
func (s *Solver) factor(rough bool, i int, change, err float64) float64 {
	const faint = 1e-14 // the least factor that a sum with 1 can tell from 0
	switch z := 1 + change; {
	case rough:
		return max(z, s.fine.b[i]/2) // the inflow alone would give twice that
	case z < min(10*err+faint, 0.1):
		// This says only that the entry was far too large. From 0 it rises to its size at once, where from above it might fall for decades.
		return 0
	default:
		return z
	}
}

// The coarser levels need every row to leak, as it does if the rate is above its ratio. The next two methods give the
// other rows a leak, and so solve a system that has a positive solution whatever the rate. It nears the true one as the surplus falls.

// stepSafely is for a rough task, and reports whether it is done: all rows leaked already, and the solve met the tolerance.
func (s *Solver) stepSafely(ctx context.Context, tolerance float64) (exact bool) {
	l := &s.fine
	leastLeak, _ := s.machine.Range(l.leak)
	for i, leak := range l.leak {
		s.surplus[i] *= l.raiseLeak(i, max(-leak/mostRise, tolerance/64))
	}
	reached := s.solveOnLevels(ctx, max(tolerance, -leastLeak/1000))
	for i, change := range l.z {
		l.z[i] = s.factor(true, i, change, 0)
	}
	s.apply(l.z)
	return leastLeak >= -tolerance && reached <= 2*tolerance
}

// newtonStep is Newton's method on the logarithms of the entries that must rise, and on the entries themselves that must fall.
func (s *Solver) newtonStep(ctx context.Context, tolerance, size float64) {
	l := &s.fine
	for i, surplus := range s.surplus {
		s.surplus[i] *= l.raiseLeak(i, l.b[i]+surplus/mostRise)
	}
	// The step leaves about the square of the surplus, so a finer solve would be wasted.
	reached := s.solveOnLevels(ctx, max(tolerance/2, size*max(min(size, 0.01), 1e-6)))
	for i, change := range l.z {
		if change > 0 {
			change = math.Expm1(min(change, mostRise))
		}
		l.z[i] = s.factor(false, i, change, reached)
	}
	s.apply(l.z)
}

// solveOnLevels is [Solver.solve] with coarser levels. If they serve badly, later rounds take longer
// over the flow that they are built on, and over the Krylov method that must make up for them.
func (s *Solver) solveOnLevels(ctx context.Context, tolerance float64) (reached float64) {
	const fewestRounds, passesToGroup = 3, 4
	rounds := fewestRounds + (s.patience-tuning.Cycles)/2
	s.fine.coarse = nil
	s.fine.factor()
	if tuning.On(tuning.Aggregation) {
		s.work += (passesToGroup + 2*rounds) * s.coarsener.build(&s.fine, rounds)
	}
	reached = s.solve(ctx, tolerance, s.patience, false)
	if reached > tolerance {
		s.patience = min(2*s.patience, tuning.LastTurn)
	}
	return reached
}

// solve sets z on the finest level to the changes that remove the surplus, and returns the most of that which is left.
func (s *Solver) solve(ctx context.Context, tolerance float64, cycles int, impatient bool) (reached float64) {
	l := &s.fine
	return s.krylov.solve(ctx, l.z, s.surplus, goal{tolerance, cycles, impatient}, func(z, image, r []float64) {
		s.work += l.entries + l.cycle(s.machine, z, r)
		l.multiply(s.machine, image, z)
	})
}
