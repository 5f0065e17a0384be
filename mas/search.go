package mas

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/reduce"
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
	s := &search{
		input: input{rows: a.Rows(), limits: c}, opt: opt, level: effort,
		threads: min(cmp.Or(opt.Threads, math.MaxInt), runtime.GOMAXPROCS(0)), deadline: time.Now().Add(opt.Time),
	}
	s.machine, s.oneThread = opt.machine(s.threads), opt.machine(1)
	if c.Budgets != nil || c.Pinned != nil {
		// Peeling takes linear time, and without it there is no best so far.
		start, err := peel.Solve(context.WithoutCancel(ctx), a, c, opt.Threads)
		if err != nil {
			return nil, err
		}
		if !start.Feasible {
			return &Result{Core: start.Core}, nil
		}
		s.feasible = digraph.Positions(start.Order)
	}
	defer phase.Leave(ctx)
	phase.Enter(ctx, phase.SCC)
	s.pieces = digraph.NewPieces(scc.Find(s.rows))
	phase.Enter(ctx, phase.Search)
	s.prepare(ctx)
	s.slide(ctx)
	s.rounds(ctx)
	return s.finish(ctx, a), nil
}

// search is the state of one call of [Search].
type search struct {
	input
	opt                Options
	level              level
	threads            int
	machine, oneThread *kernel.Machine
	deadline           time.Time
	// feasible holds the positions in an order that meets the constraints, if there are any.
	feasible []int32
	// exact is set when sums of weights carry no rounding.
	exact bool

	components []*component
	tracker    *tracker
	// tableWork is what the large subset tables have been allowed so far.
	tableWork int64
}

func (s *search) timed() bool { return s.opt.Time > 0 }

// prepare reduces each component and gives its parts their first orders.
func (s *search) prepare(ctx context.Context) {
	s.unit, s.exact = commonUnit(s.rows.Val)
	for v := range int32(s.rows.N()) {
		s.loops += s.loopsAt(v)
	}
	s.components = make([]*component, len(s.pieces.Spans))
	s.each(len(s.components), func(k int) { s.components[k] = s.newComponent(ctx, s.pieces.Spans[k]) })
	s.tracker = newTracker(s.opt.Progress, cmp.Or(s.unit, 1), s.loops)
	s.tracker.restart(s.components)
}

func (s *search) newComponent(ctx context.Context, span digraph.Span) *component {
	c, unlimited := &component{span: span}, meter.New(ctx, math.MaxInt64)
	if c.whole = s.sketch(ctx, span); c.whole != nil {
		return c
	}
	b, budgets := s.builder(span)
	if budgets != nil {
		whole := b.Graph()
		whole.Budgets = budgets
		c.whole = s.newPart(whole, s.feasibleOrder(span), unlimited)
		b, _ = s.builder(span)
	}
	g := b.Cancelled()
	m := unlimited
	if s.timed() {
		m = meter.NewTimed(ctx, time.Until(s.deadline)/3)
	}
	c.reduction = reduce.Reduce(g, s.level.minGain, s.level.reduceWork(g, len(s.rows.Col)), m)
	c.forced = b.Forced + c.reduction.Forced
	for _, rest := range c.reduction.Kernels {
		p := s.newPart(rest, nil, unlimited)
		// The first round of a large part is seconds away, which is too long for an early stop.
		if !s.level.sketch && rest.M() > cachedEdges && rest.Weights().Pins == 0 {
			s.sift(p, unlimited)
		}
		c.kernels = append(c.kernels, p)
	}
	c.update()
	return c
}

// feasibleOrder returns an order of a span's local numbers that meets the constraints.
func (s *search) feasibleOrder(span digraph.Span) []int32 {
	members, order := s.pieces.Members(span), digraph.Identity(span.Len())
	slices.SortFunc(order, func(u, v int32) int { return cmp.Compare(s.feasible[members[u]], s.feasible[members[v]]) })
	return order
}

// finish joins the components' orders, tidies the whole, and weighs the cut in the input's own terms.
func (s *search) finish(ctx context.Context, a *csr.Matrix) *Result {
	order := slices.Clone(s.pieces.Order)
	s.each(len(s.components), func(k int) { s.pieces.Arrange(order, s.components[k].span, s.components[k].order()) })
	solved := !slices.ContainsFunc(s.components, func(c *component) bool { return len(c.parts()) > 0 })
	order = s.tidy(ctx, order)
	g := &digraph.Graph{In: s.rows}
	r := &Result{Feasible: true, Order: order, Cut: g.CutOn(s.machine, order), Interrupted: ctx.Err() != nil}
	r.LowerBound = s.tracker.bound * s.tracker.unit
	if !s.exact {
		r.LowerBound *= 1 - float64(a.NNZ()+16)*0x1p-50 // for the rounding in merged and cancelled weights
	}
	if r.Optimal = solved || r.Cut <= r.LowerBound; r.Optimal {
		r.LowerBound = r.Cut
	}
	s.tracker.publish(r.Cut, r.LowerBound)
	if s.opt.Proof {
		r.Proof = s.explain(r)
	}
	return r
}
