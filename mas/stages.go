package mas

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/reduce"
)

// What a stage needs, in work for each edge on each thread.
const (
	// startWork pays for a greedy order and a few sweeps.
	startWork = 150
	// packingWork pays for packing cycles along the order of a deep graph.
	packingWork = 110
	// reductionWork pays for reducing a large component and ordering what is left.
	reductionWork = 600
	// roundsWork pays for a useful bound on a large part, and for a search in each lane that waits for memory at every move.
	roundsWork = 2500
)

// thinDegree is the edges for each vertex below which reductions remove most of a graph.
const thinDegree = 4

// workPerEdge returns the work that a thread has left for each edge of a graph of the given size.
func (s *search) workPerEdge(vertices, edges int) meter.Work {
	return s.budget.Left(s.level.searchWork(vertices, edges)) / meter.Work(max(edges, 1))
}

// affordsRounds reports whether a graph is small, or else the budget is ample for it.
func (s *search) affordsRounds(vertices, edges int) bool {
	return !s.level.isLarge(edges, edges) || (!s.budget.Over() && s.workPerEdge(vertices, edges) >= roundsWork)
}

// start gives a component its first order. A large one is ordered as it stands, which takes
// no memory for weights and gives an early answer. Any other is reduced first.
func (s *search) start(span digraph.Span) *component {
	c, edges := &component{span: span}, s.edgesInto(span)
	switch {
	case s.vertices != nil:
		c.whole = s.newVertexPart(span)
	case s.feasible == nil && s.level.isLarge(len(s.rows.Col), edges) && edges >= thinDegree*span.Len() && span.Len() > instantVertices:
		g := &digraph.Graph{In: s.rowsInside(s.machine, span), Real: s.unit == 0}
		g.Out = digraph.TransposeOn(s.machine, g.In)
		p := &part{g: g, unreduced: true}
		p.raise(g.Weights().Min, byLightestEdge)
		p.order, p.cut, p.deep = improve.Start(g, s.machine, p.countOpposites, s.startMeter(g))
		c.whole = p
	default:
		s.reduce(c)
	}
	return c
}

// startMeter leaves time for a first order even if the deadline does not, since a greedy order alone can cut twice as much.
func (s *search) startMeter(g *digraph.Graph) *meter.Meter {
	if !s.level.isLarge(len(s.rows.Col), g.M()) {
		return s.budget.Counted().Meter(meter.Unlimited)
	}
	return s.budget.AtLeast(startWork * meter.Work(g.M())).Meter(meter.Unlimited)
}

// reduceLarge reduces a component that was ordered as it stands, if the budget allows. With too little for rounds,
// that pays only where the reductions leave little, because opposite edges explain nearly all of the cut, or where they lead to a table.
func (s *search) reduceLarge(c *component) {
	p, work := c.whole, s.workPerEdge(s.rows.N(), len(s.rows.Col))
	if p == nil || !p.unreduced || p.solved() || s.level.startOnly || work < reductionWork || s.budget.Over() {
		return
	}
	if work < roundsWork && p.bound < 0.9*p.cut && !improve.IsDense(p.g.N(), p.g.M()) {
		return
	}
	reduced := &component{span: c.span, first: p.finding}
	if s.reduce(reduced) {
		*c = *reduced
	}
}

// reduce splits a component into reduced parts and gives each its first order. If the
// component has an order already, it gives up once the budget is over, and returns false.
func (s *search) reduce(c *component) bool {
	stop := func() bool { return c.first.order != nil && s.budget.Over() }
	b, budgets := s.builder(c.span)
	if budgets != nil {
		whole := b.Graph()
		whole.Budgets = budgets
		c.whole = s.newPart(whole, s.feasibleOrder(c.span), false)
		b, _ = s.builder(c.span)
	}
	if stop() {
		return false
	}
	g := b.Cancelled()
	c.reduction = reduce.Reduce(g, s.level.minGain, s.level.reduceWork(g, len(s.rows.Col)), s.budget.Meter(s.budget.Left(meter.Unlimited)/3), stop)
	if stop() {
		return false
	}
	c.forced = b.Forced + c.reduction.Forced
	for _, rest := range c.reduction.Rest {
		c.reduced = append(c.reduced, s.newReducedPart(rest))
	}
	c.update()
	return !stop()
}

// annealedVertices is the size up to which annealing finds the depth of a graph by itself.
const annealedVertices = 2000

// newReducedPart returns the part for what a reduction left, with a first order that keeps its pins.
func (s *search) newReducedPart(g *digraph.Graph) *part {
	g.Real = s.unit == 0
	if g.N() <= annealedVertices && g.M() <= cachedEdges {
		return s.newPart(g, improve.Repair(g, improve.Greedy(g)), true)
	}
	order, _, deep := improve.Start(g.Unpinned(), s.machine, func() {}, s.startMeter(g))
	p := s.newPart(g, improve.Repair(g, order), true)
	p.deep = deep
	return p
}

// feasibleOrder returns an order of a span's local numbers that meets the constraints.
func (s *search) feasibleOrder(span digraph.Span) []int32 {
	members, order := s.pieces.Members(span), digraph.Identity(span.Len())
	slices.SortFunc(order, func(u, v int32) int { return cmp.Compare(s.feasible[members[u]], s.feasible[members[v]]) })
	return order
}

// improve gives rounds to the parts that can afford them, slides the others, and last packs cycles in the deep ones.
// The rounds come first, since small parts are often solved in less than their share of the time.
func (s *search) improve() {
	parts, whole := s.openParts(), s.budget
	vertices, edges := sizeOf(parts)
	short := !s.affordsRounds(vertices, edges) && !s.level.startOnly
	var large, small, deep []*part
	for _, p := range parts {
		free := p.g.Budgets == nil && p.g.Weights().Pins == 0
		p.slides = p.unreduced || (short && free && p.g.M() >= s.level.largePart && !improve.IsDense(p.g.N(), p.g.M()))
		if p.slides {
			large = append(large, p)
		} else {
			small = append(small, p)
		}
		if p.deep {
			deep = append(deep, p)
		}
	}
	_, largeEdges := sizeOf(large)
	_, deepEdges := sizeOf(deep)
	share := float64(largeEdges) / float64(max(edges, 1))
	annealing := whole.Less(min(whole.Left(0)/4, packingWork*meter.Work(deepEdges)))
	s.budget = annealing.Less(meter.Work(min(share, 0.9) * float64(annealing.Left(0))))
	s.rounds(small)
	s.budget = whole
	if s.level.startOnly {
		return
	}
	inTurn(large, annealing, meter.Work(share*float64(fixedLanes*s.level.searchWork(vertices, edges))), func(p *part, m *meter.Meter) {
		p.order, p.cut = improve.Slide(p.g, p.order, p.cut, s.machine, s.opt.Seed, func(cut float64) { s.tracker.note(p, cut, 0) }, m)
	})
	inTurn(deep, whole, packingWork*meter.Work(deepEdges), (*part).packAlong)
	s.settle()
}

// inTurn calls do for one unsolved part after another. They share the work, or the time that is left, by their edges.
func inTurn(parts []*part, budget meter.Budget, work meter.Work, do func(p *part, m *meter.Meter)) {
	_, edges := sizeOf(parts)
	for _, p := range parts {
		own := meter.Work(float64(budget.Left(work)) * float64(p.g.M()) / float64(edges))
		if !p.solved() && !budget.Over() {
			do(p, budget.Meter(own))
		}
		work, edges = work-own, edges-p.g.M()
	}
}

func sizeOf(parts []*part) (vertices, edges int) {
	for _, p := range parts {
		vertices, edges = vertices+p.g.N(), edges+p.g.M()
	}
	return vertices, edges
}
