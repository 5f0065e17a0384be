// Package ball finds the least spectral radius in a ball of matrices, and the least ball that reaches a target.
//
// Peeling first places the vertices that can go before all the rest. On the core that is left,
// one loop holds a positive vector v, and repeats:
//
//	make each row of X minimal against v   (package rows)
//	read bounds from the ratios (Xv)ᵢ/vᵢ    (loop.go, peeling.go)
//	lower the largest ratio for this X     (vector.go)
//
// Neither move raises the largest ratio, so ties cannot make the loop cycle.
package ball

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Solver changes a matrix one strongly connected component at a time. If a context ends, it
// still leaves an answer within the rules, with the bounds that it has proved so far.
type Solver struct {
	// Kept holds the value of each stored entry, and Witness a positive vector that bounds the radius of each block.
	Kept    []float64
	Witness []wide.Float
	// Proof is the vector behind the lower bound for the last component.
	Proof Proof

	a         csr.Rows
	looped    []bool    // whether each row of a stores a diagonal entry
	ball      rows.Ball // the component, and then its core
	extractor submatrix.Extractor
	sums      sums
	core      []int32
	loop      loop
	answer    []float64      // for each entry of the core
	blocks    *scc.Partition // of the answer
}

// New returns a solver that has kept all of a so far.
func New(machine *kernel.Machine, a csr.Rows, limits constraint.Set, rule rows.Rule) *Solver {
	s := &Solver{Kept: pages.Clone(a.Val), Witness: Ones(a.N()), a: a, ball: rows.Ball{Limits: limits, Rule: rule}}
	if a.Val == nil {
		s.Kept = buffer.Filled(s.Kept, len(a.Col), 1)
	}
	s.looped = make([]bool, a.N())
	machine.Split(a.N(), len(a.Col), func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			s.looped[i] = slices.Contains(a.Col[a.Start[i]:a.End[i]], i)
		}
	})
	s.extractor.Trace = true
	s.loop.init(machine, a, &s.ball)
	return s
}

// Steps returns how many times the vector was improved, and Products the work that took.
func (s *Solver) Steps() (steps, products int) {
	return s.loop.steps, perron.Products(s.loop.vector.work(), len(s.a.Col))
}

// Minimize gives a component its least radius within the budget, or any radius that is low
// enough. It returns a bracket whose lower end holds for all of the ball.
func (s *Solver) Minimize(ctx context.Context, component []int32, budget, enough float64) (b perron.Bracket) {
	defer phase.Leave(ctx)
	s.ball.Budget = budget
	s.load(component)
	s.Proof.SetUnit(component[0])
	floor := 0.0
	if s.ball.Rule == rows.Weight {
		floor, b.Lower = s.boundBySums(s.ball.BudgetOf)
	}
	enough = max(enough, floor)
	// The margin keeps a loop that sits on the bound from losing its last digit.
	b.Upper = max(0, s.trim(enough*(1+0x1p-50)))
	if len(s.core) == 0 {
		return b
	}
	s.load(s.core)
	core := s.loop.minimize(ctx, enough)
	if core.Lower > b.Lower {
		b.Lower = core.Lower
		s.Proof.set(s.ball.Vertices, s.loop.proof)
	}
	b.Upper = max(b.Upper, core.Upper)
	if b.Upper < math.Inf(1) {
		s.draft(ctx, budget, b.Upper)
		s.commit()
	}
	return b
}

// Stable describes a component that has been made to meet a target.
type Stable struct {
	// No budget below Least reaches the target.
	Least float64
	// Upper bounds the radius or the abscissa. It exceeds the target only by rounding, and only if nothing was cut.
	Upper float64
}

// Stabilize makes a component meet the target with the least budget, and tells progress the bounds on that.
// If the budget is at most what another component has needed, and very dear to find, it may settle for a near one.
func (s *Solver) Stabilize(ctx context.Context, component []int32, target, needed float64, progress func(lower, upper float64)) (r Stable, err error) {
	defer phase.Leave(ctx)
	s.ball.Target = target
	s.load(component)
	budget, least := s.boundBySums(func(int32) float64 { return target })
	if len(component) > 1 && budget <= onTarget*math.Abs(target) {
		budget = 0
	}
	s.ball.Budget, r.Least = budget, least
	r.Upper = s.trim(target)
	if len(s.core) == 0 {
		return r, nil
	}
	s.load(s.core)
	search, err := newSearch(ctx, &s.loop, progress)
	if err != nil {
		return r, err
	}
	search.needed = needed
	search.run(ctx)
	if search.lo.proved {
		r.Least = search.lo.budget * (1 - 0x1p-50)
		s.Proof.set(s.ball.Vertices, s.loop.proof)
	}
	upper, err := s.draftStable(ctx, search)
	r.Upper = max(r.Upper, upper)
	s.commit()
	return r, err
}

// eachRow visits the rows of the block in hand, in parallel.
func (s *Solver) eachRow(visit func(i int32)) {
	n := s.ball.N()
	s.loop.machine.Split(n, 2*int(s.ball.End[n-1]), func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			visit(i)
		}
	})
}

func (s *Solver) load(vertices []int32) {
	s.ball.Block = s.extractor.Extract(s.a, vertices)
	s.loop.peeling.load(s.ball.Rows)
}
