package perron

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/secant"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

// sweeps is the state of Gauss–Seidel iteration. In an order where most edges
// point forward, one sweep carries a value down a path of any length.
type sweeps struct {
	ready bool
	order []int32
	x     []wide.Float
	// The last recorded sweep as a float64 operator on relative changes of x:
	// each entry's share of its row, and each row's growth.
	share, growth []float64
	off           *split

	rates secant.Finder // of rate less the largest diagonal entry
	rate  float64

	columns submatrix.Columns
	stack   []int32
	visited []bool
}

// arrange orders the vertices by reverse depth-first finish from those where
// start is positive, so that the first sweep from start reaches them all.
func (w *sweeps) arrange(a *split, start []wide.Float) {
	n := a.off.N()
	w.off, w.ready = a, true
	w.share, w.growth = buffer.Resize(w.share, len(a.off.Col)), buffer.Resize(w.growth, n)
	w.columns.Index(a.off)
	w.visited, w.order = buffer.Filled(w.visited, n, false), w.order[:0]
	for v := range int32(n) {
		if !start[v].IsZero() && !w.visited[v] {
			w.finishFrom(v)
		}
	}
	slices.Reverse(w.order)
}

// arrangeOutwards orders the vertices where start is 0 by their distance from the others, which stay out of the sweeps.
func (w *sweeps) arrangeOutwards(a *split, start []wide.Float) {
	w.off, w.ready = a, false
	w.share, w.growth = buffer.Resize(w.share, len(a.off.Col)), buffer.Filled(w.growth, len(start), 1)
	w.columns.Index(a.off)
	w.visited, w.order = buffer.Resize(w.visited, len(start)), w.order[:0]
	for v := range start {
		if w.visited[v] = !start[v].IsZero(); w.visited[v] {
			w.order = append(w.order, int32(v))
		}
	}
	held := len(w.order)
	for at := 0; at < len(w.order); at++ {
		for _, use := range w.columns.Of(w.order[at]) {
			if !w.visited[use.Row] {
				w.visited[use.Row], w.order = true, append(w.order, use.Row)
			}
		}
	}
	w.order = slices.Delete(w.order, 0, held)
}

func (w *sweeps) finishFrom(first int32) {
	w.visited[first] = true
	stack := w.stack[:0]
	stack = append(stack, first, 0) // pairs of a vertex and its next edge
	for len(stack) > 0 {
		top := len(stack) - 2
		v, k := stack[top], stack[top+1]
		edges := w.columns.Of(v)
		if int(k) == len(edges) {
			w.order, stack = append(w.order, v), stack[:top]
			continue
		}
		stack[top+1]++
		if next := edges[k].Row; !w.visited[next] {
			w.visited[next] = true
			stack = append(stack, next, 0)
		}
	}
	w.stack = stack
}

// sweep solves each row of rate·x = a·x + inflow in turn, and returns the
// logarithms of the least and the most that an entry grew. If record is set it
// also stores the sweep as an operator, with growths relative to the unit.
func (w *sweeps) sweep(rate float64, inflow, x []wide.Float, record bool, unit wide.Float) (least, most float64) {
	off := w.off.off
	var low, high wide.Float
	fresh := false
	for _, i := range w.order {
		sum := RowDot(&off, i, x)
		if inflow != nil {
			sum = sum.Add(inflow[i])
		}
		if sum.IsZero() {
			continue // only the seed, before anything has come round to it
		}
		old := x[i]
		x[i] = sum.Div(gap(rate, w.off.diagonal[i]))
		if old.IsZero() {
			fresh = true
			continue
		}
		growth := x[i].Div(old)
		if low.IsZero() || growth.Less(low) {
			low = growth
		}
		if high.Less(growth) {
			high = growth
		}
		if record {
			w.growth[i] = growth.Over(unit)
			for k := off.Start[i]; k < off.End[i]; k++ {
				w.share[k] = x[off.Col[k]].Scale(off.Value(k)).Over(sum)
			}
		}
	}
	if fresh {
		return math.Inf(-1), math.Inf(1)
	}
	return low.Log(), high.Log()
}

// apply runs the recorded sweep on relative changes to the vector it began with.
func (w *sweeps) apply(dst, z []float64) {
	copy(dst, z)
	w.propagate(dst)
	for i, growth := range w.growth {
		dst[i] *= growth
	}
}

// propagate turns relative changes before the recorded sweep into those after it.
func (w *sweeps) propagate(z []float64) {
	off := w.off.off
	for _, i := range w.order {
		sum := 0.0
		share := w.share[off.Start[i]:]
		for k, j := range off.Col[off.Start[i]:off.End[i]] {
			sum += share[k] * z[j]
		}
		z[i] = sum
	}
}

// recordable is the spread of log growths under which a sweep is worth accelerating.
const recordable = 5

// sweepRadius looks for the rate at which sweeps neither grow nor shrink, for
// about so many products. It replaces x, whose bracket is best, if it does better.
func (s *Solver) sweepRadius(ctx context.Context, x []wide.Float, best Bracket, budget int) Bracket {
	const sweepCost = 2 // in Arnoldi steps
	w := &s.sweeps
	if !w.ready {
		s.startSweeps(x, best)
	}
	floor := s.split.largest
	spread := math.Inf(1)
	for end := s.passes + budget/sweepCost; s.passes < end && ctx.Err() == nil; {
		s.passes++
		least, most := w.sweep(floor+w.rate, nil, w.x, false, wide.Float{})
		slow := most-least > spread/2
		spread = most - least
		middle := least + spread/2
		switch settled := spread <= s.goal.Tolerance/4; {
		case settled || spread <= 0.1*math.Abs(middle):
			if best = s.offer(x, best, w.x); s.met(best) || w.rates.Exhausted() {
				return best
			}
			w.rates.Observe(w.rate, middle)
			w.rate, spread = w.rates.Next(0), math.Inf(1)
		case slow && spread < recordable:
			s.accelerateRadius(floor+w.rate, budget)
			spread = math.Inf(1)
		}
	}
	return s.offer(x, best, w.x)
}

func (s *Solver) startSweeps(x []wide.Float, best Bracket) {
	w := &s.sweeps
	s.split.load(s.a)
	s.power.exact = buffer.Filled(s.power.exact, len(x), wide.One())
	sums := s.measure(s.power.exact)
	// From one vertex the far entries rise to their values, which is much quicker than falling to them.
	w.x = buffer.Filled(w.x, len(x), wide.Float{})
	w.x[wide.ArgMax(x)] = wide.One()
	w.arrange(&s.split, w.x)
	if best.Width() < 0.01 {
		copy(w.x, x)
	}
	floor := s.split.largest
	w.rates = secant.Finder{Lo: max(best.Lower, sums.Lower, floor) - floor, Hi: min(best.Upper, sums.Upper, math.MaxFloat64) - floor}
	w.rate = w.rates.Next(0)
}

// accelerateRadius moves the sweeps' vector to an Arnoldi estimate of its limit.
func (s *Solver) accelerateRadius(rate float64, budget int) {
	w := &s.sweeps
	n, first := len(w.x), w.order[0]
	unit := RowDot(&s.split.off, first, w.x).Div(gap(rate, s.split.diagonal[first])).Div(w.x[first])
	w.sweep(rate, nil, w.x, true, unit)
	least, most := s.machine.Range(w.growth)
	z := s.krylov.leading(s.machine, w, n, krylovDepth(n, budget), Bracket{least, most})
	s.passes += s.krylov.size/2 + 2
	w.propagate(z)
	for i := range z {
		w.x[i] = w.x[i].Scale(max(z[i], 1e-12))
	}
}

// sweepResponse works on rate·x = a·x + inflow for about so many products, and reports whether it is solved.
func (s *Solver) sweepResponse(ctx context.Context, rate float64, inflow, x []wide.Float, budget int) bool {
	w := &s.sweeps
	if !w.ready {
		s.split.load(s.a)
		w.arrange(&s.split, inflow)
	}
	change := math.Inf(1)
	for end := s.passes + budget/2; s.passes < end && ctx.Err() == nil; {
		s.passes++
		least, most := w.sweep(rate, inflow, x, false, wide.Float{})
		slow := max(-least, most) > change/2
		if change = max(-least, most); change <= s.goal.Tolerance || (slow && change <= Noise/10) {
			return true
		}
		if slow && change < recordable {
			s.accelerateResponse(rate, inflow, x, budget)
			change = math.Inf(1)
		}
	}
	return false
}

// accelerateResponse corrects x by one cycle of GMRES on the relative change that a sweep makes.
func (s *Solver) accelerateResponse(rate float64, inflow, x []wide.Float, budget int) {
	w := &s.sweeps
	w.sweep(rate, inflow, x, true, wide.One())
	residual := s.krylov.start(len(x), krylovDepth(len(x), budget))
	for i, growth := range w.growth {
		residual[i] = growth - 1
	}
	d := s.krylov.correction(s.machine, w)
	s.passes += s.krylov.size/2 + 2
	w.propagate(d)
	for i := range d {
		if factor := 1 + d[i]; factor > 0 && factor < math.MaxFloat64 {
			x[i] = x[i].Scale(factor)
		}
	}
}
