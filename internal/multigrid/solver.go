// Package multigrid solves rate·x = A·x + inflow for a non-negative matrix A, in memory that is linear in its
// entries. It serves where the factors of package lu would fill in, and like those it gets every entry right, however small.
//
// Gauss–Seidel sweeps bring each entry of x to about its size (sweep.go). Bi-CGSTAB then finds a factor for each (correct.go). Those are
// near 1, so an error that is small in norm is small in every entry. Its preconditioner is an incomplete factorisation (level.go), and
// where that is too slow also a cycle on coarser levels (coarsen.go), after Notay, "An aggregation-based algebraic multigrid method".
package multigrid

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// Solver holds one matrix, and reuses its storage for the next. It serves one goroutine.
type Solver struct {
	// Heaviest is the largest diagonal entry, which is a lower bound on the radius.
	Heaviest float64

	machine *kernel.Machine
	order   ordering
	// fine is the matrix in that order as x sees it, with entries aᵢⱼxⱼ/((rate - aᵢᵢ)xᵢ). Its unknowns are factors for the entries of x.
	fine             level
	values, diagonal []float64 // of A
	coarsener        coarsener
	krylov           bicgstab
	slow             bool // whether the matrix has proved to need coarser levels
	patience         int  // the cycles that a round may then take

	excess    float64 // of the rate over the heaviest diagonal entry, which may be lost in their sum
	x, inflow []wide.Float
	zeros     []int32
	surplus   []float64 // the share by which each row's terms exceed its entry of x
	work      int       // entries read
}

// New returns a solver that multiplies on the given machine.
func New(machine *kernel.Machine) *Solver {
	return &Solver{machine: machine, krylov: bicgstab{machine: machine}}
}

// Load takes up an irreducible matrix with so many entries. The root is where x is expected to be largest.
func (s *Solver) Load(a *csr.Rows, entries int, root int32) {
	n, l := a.N(), &s.fine
	s.order.search(a, root)
	// The level lays out the values of A, which then make way for the scaled ones.
	l.Val, s.values = s.values, l.Val
	l.resize(n, entries)
	for i, v := range s.order.vertex {
		l.open(int32(i), int(a.End[v]-a.Start[v]))
	}
	s.diagonal = buffer.Filled(s.diagonal, n, 0)
	s.machine.Split(n, 3*entries, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			s.loadRow(a, i)
		}
	})
	s.values, l.Val = l.Val, buffer.Resize(s.values, entries)
	s.x, s.inflow, s.surplus = buffer.Resize(s.x, n), buffer.Resize(s.inflow, n), buffer.Resize(s.surplus, n)
	_, s.Heaviest = s.machine.Range(s.diagonal)
	s.slow, s.patience, s.coarsener.flow = false, tuning.Cycles, s.coarsener.flow[:0]
}

func (s *Solver) loadRow(a *csr.Rows, i int32) {
	l, v := &s.fine, s.order.vertex[i]
	lo, hi := l.Start[i], l.End[i]-1
	for k := a.Start[v]; k < a.End[v]; k++ {
		weight := 1.0
		if a.Val != nil {
			weight = a.Val[k]
		}
		if a.Col[k] == v { // a loop keeps its place, as an entry of weight 0
			s.diagonal[i], weight = s.diagonal[i]+weight, 0
		}
		lo, hi = l.put(i, lo, hi, s.order.place[a.Col[k]], weight)
	}
	l.middle[i] = lo
}

// A Task is one system for the matrix in hand.
type Task struct {
	Rate   float64
	Inflow []wide.Float // not all 0
	// Tolerance is the share of its terms by which each row may be off, and Passes about the most that the solve may take.
	Tolerance float64
	Passes    int
	// Rough measures that against the entries as they were given, which is enough for a step of inverse iteration.
	Rough bool
	// Growth, unless 0, ends the solve once the largest entry has grown by that factor, as it will if the rate is below the radius.
	Growth float64
}

// Solve improves x, in which 0 stands for an entry whose size is not known. It leaves x positive,
// unless ctx ends, and returns the passes over the matrix that it took.
func (s *Solver) Solve(ctx context.Context, t Task, x []wide.Float) (solved bool, passes int) {
	for i, v := range s.order.vertex {
		s.x[i], s.inflow[i] = x[v], t.Inflow[v]
	}
	s.excess, s.work = max(t.Rate-s.Heaviest, t.Rate*0x1p-53), 0
	solved = s.iterate(ctx, t)
	s.fill(ctx) // the last round may have cleared entries
	for i, v := range s.order.vertex {
		x[v] = s.x[i]
	}
	return solved, 1 + s.work/s.fine.entries
}

// iterate goes in rounds, each of which scales the matrix by x and then improves x.
func (s *Solver) iterate(ctx context.Context, t Task) (solved bool) {
	const (
		noise       = 2e-13 // a surplus that rounding alone can explain, so that a stall there is final
		roughRounds = 5
	)
	end, ceiling := t.Passes*s.fine.entries, s.x[wide.ArgMax(s.x)].Scale(t.Growth)
	for size, round := math.Inf(1), 0; s.fill(ctx); round++ {
		outgrown := t.Growth > 0 && ceiling.Less(s.x[wide.ArgMax(s.x)])
		if outgrown || s.work >= end || t.Rough && round == roughRounds {
			return false
		}
		before := size
		least, most := s.scale()
		size = max(-least, most)
		if size <= t.Tolerance || size <= noise && size > before/2 {
			return true
		}
		if s.settle(most, end) {
			continue
		}
		if exact := s.correct(ctx, t, size); exact && t.Rough {
			return true
		}
	}
	return false
}

// room returns the rate less the diagonal entry of row i.
func (s *Solver) room(i int32) float64 { return (s.Heaviest - s.diagonal[i]) + s.excess }

// scale sets the finest level and the surplus for x, and returns the range of that.
func (s *Solver) scale() (least, most float64) {
	l := &s.fine
	s.machine.Split(l.size(), 3*l.entries, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			start, end, own := l.Start[i], l.End[i], s.x[i].Scale(s.room(i))
			l.leak[i], l.b[i] = 1-wide.Shares(l.Val[start:end], l.Col[start:end], s.values[start:end], s.x, own), 0
			if !s.inflow[i].IsZero() {
				l.b[i] = s.inflow[i].Over(own)
			}
			s.surplus[i] = l.b[i] - l.leak[i]
		}
	})
	s.work += 2 * l.entries
	return s.machine.Range(s.surplus)
}

// apply multiplies x by factors.
func (s *Solver) apply(factors []float64) {
	for i, z := range factors {
		if z < math.MaxFloat64 {
			s.x[i] = s.x[i].Scale(z)
		}
	}
}
