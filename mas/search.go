package mas

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/scc"
)

// Search returns an order with a light cut, and a bound on the lightest. Rows without a budget
// may lose any weight. It finds a solution whenever one exists, and stops early once cut and bound meet.
//
// Except at effort Fast, on up to 100,000 edges no cut edge can be put back without closing a cycle.
// Where it costs nothing, the order follows the numbers of the vertices.
// If ctx ends, Search returns the best so far, marked Interrupted, and no error.
func Search(ctx context.Context, a *csr.Matrix, c constraint.Set, opt Options) (*Result, error) {
	return searchAt(ctx, a, c, opt, levelOf(opt))
}

func searchAt(ctx context.Context, a *csr.Matrix, c constraint.Set, opt Options, effort level) (*Result, error) {
	if err := cmp.Or(checkProblem(a, c), opt.check()); err != nil {
		return nil, err
	}
	s := newSearch(meter.NewBudget(ctx, opt.Time), opt, effort)
	return s.run(ctx, a, c), nil
}

// search is the state of one run of the pipeline.
type search struct {
	input
	opt                Options
	level              level
	budget             meter.Budget
	machine, oneThread *kernel.Machine
	// feasible holds the positions in an order that meets the constraints, if there are any.
	feasible []int32
	// vertices, unless nil, is the vertex problem of which the input is the split graph.
	vertices *vertexset.Graph
	// exact is set when sums of weights carry no rounding.
	exact bool

	components []*component
	tracker    *tracker
	// tableWork is what the large subset tables have been allowed so far.
	tableWork meter.Work
}

func newSearch(budget meter.Budget, opt Options, effort level) *search {
	threads := min(cmp.Or(opt.Threads, math.MaxInt), runtime.GOMAXPROCS(0))
	return &search{opt: opt, level: effort, budget: budget, machine: opt.machine(threads), oneThread: opt.machine(1)}
}

// run is the pipeline. Each stage leaves every component with an order, and goes as far as the budget allows.
func (s *search) run(ctx context.Context, a *csr.Matrix, c constraint.Set) *Result {
	s.input = input{rows: a.Rows(), limits: c}
	if s.feasible == nil && (c.Budgets != nil || c.Pinned != nil) {
		// Peeling takes linear time, and without it there is no best so far.
		start, _ := peel.Solve(context.WithoutCancel(ctx), a, c, s.opt.Threads) // which fails only on input that was not checked
		if !start.Feasible {
			return &Result{Core: start.Core}
		}
		s.feasible = digraph.Positions(start.Order)
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	s.pieces = digraph.NewPieces(scc.Find(s.rows))
	phase.Enter(ctx, phase.Search)
	s.unit, s.exact = commonUnit(s.rows.Val)
	for v := range int32(s.rows.N()) {
		s.loops += s.loopsAt(v)
	}
	s.tracker = newTracker(s.opt.Progress, cmp.Or(s.unit, 1), s.loops)
	s.components = make([]*component, len(s.pieces.Spans))

	s.each(len(s.components), func(k int) { s.components[k] = s.start(s.pieces.Spans[k]) })
	s.tracker.restart(s.components)
	if s.level.startOnly {
		s.budget = s.budget.Counted() // a deadline may cut effort Fast short, but must not draw it out
	}
	s.each(len(s.components), func(k int) { s.reduceLarge(s.components[k]) })
	s.tracker.restart(s.components)
	s.improve()
	return s.finish(a)
}

// finish joins the components' orders, tidies the whole, and weighs the cut in the input's own terms.
func (s *search) finish(a *csr.Matrix) *Result {
	order := slices.Clone(s.pieces.Order)
	s.each(len(s.components), func(k int) { s.pieces.Arrange(order, s.components[k].span, s.components[k].order()) })
	solved := !slices.ContainsFunc(s.components, func(c *component) bool { return len(c.parts()) > 0 })
	order = s.tidy(order)
	g := &digraph.Graph{In: s.rows}
	r := &Result{Feasible: true, Order: order, Cut: g.CutOn(s.machine, order), Interrupted: s.budget.Interrupted()}
	r.LowerBound = s.tracker.bound * s.tracker.unit
	if !s.exact {
		r.LowerBound *= 1 - float64(a.NNZ()+16)*0x1p-50 // for the rounding in merged and cancelled weights
	}
	r.Optimal = solved || r.Cut <= r.LowerBound
	if r.Optimal {
		r.LowerBound = r.Cut
	}
	s.tracker.publish(r.Cut, r.LowerBound)
	if s.opt.Proof {
		r.Proof = s.explain(r)
	}
	return r
}
