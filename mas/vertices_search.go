package mas

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/vertexset"
)

// vertexBound is the result for a split graph, which holds a lower bound on a vertex problem.
type vertexBound struct {
	*Result
	// halves names the vertices of that graph as 2v or 2v+1, by the input's v.
	halves []int64
}

// leastAnnealing is the work for each edge that a cover gets even at effort Fast. It is far from a good set where many edges are two-way.
const leastAnnealing = 400

// atFast returns a search at effort Fast, on the same threads.
func (s *search) atFast(budget meter.Budget, proof bool) *search {
	opt := Options{Effort: Fast, Threads: s.opt.Threads, Kernel: s.opt.Kernel, Proof: proof}
	return newSearch(budget, opt, levelOf(opt))
}

// reduceVertices finds a good cut of the edges, and reduces the graph if the budget allows. It returns that cut as an order of what is left.
func (s *search) reduceVertices(ctx context.Context, g *vertexset.Graph) (*vertexset.Reduction, []int32) {
	edges := s.atFast(s.budget, false)
	a, pins := edgeProblem(g)
	pos, cyclic := digraph.Positions(edges.run(ctx, a, pins).Order), 0
	for _, span := range edges.pieces.Spans {
		cyclic += edges.edgesInto(span)
	}
	work := min(s.level.reducePerEdge*meter.Work(max(g.N()+g.M(), s.level.minEdges)), s.budget.Left(meter.Unlimited)/3)
	if cyclic >= max(largePart, thinDegree*g.N()) && !s.affordsRounds(g.N(), cyclic) {
		work = 0 // one pass would take longer than all else, and remove little
	}
	r := vertexset.Reduce(g, s.opt.Proof, s.budget.Meter(work))
	points, order := make([]int32, len(r.Names)), make([]int32, len(r.Names))
	for k, v := range r.Names {
		points[k] = pos[v]
	}
	digraph.SortByPoint(new(digraph.Sorter), points, order)
	return r, order
}

// solveRest returns an order of the vertices that stay in what a reduction leaves, and whether no other is better.
// It covers the edges that an order cuts, and goes on with rounds if the budget allows. Otherwise it anneals
// once, and takes the bound from disjoint cycles meanwhile.
func (s *search) solveRest(ctx context.Context, r *vertexset.Reduction, order []int32) (kept []int32, b vertexBound, optimal bool) {
	g := r.Rest
	kept = vertexset.Cover(g, order)
	s.tracker.publish(r.Cost(kept), 0)
	if s.affordsRounds(g.N(), g.M()) {
		opt := s.opt
		opt.Progress = s.tracker.publish
		b = newSearch(s.budget, opt, s.level).runSplit(ctx, r, kept)
		return keptOf(g.N(), b.Order), b, b.Optimal
	}
	work := s.budget.Left(max(s.level.searchWork(g.N(), g.M()), leastAnnealing*meter.Work(g.M())))
	annealing, packing := s.budget.Meter(work), s.budget.Meter(work/2)
	s.machine.Both(math.MaxInt32, func() {
		cycles, most := r.DisjointCycles(order, packing)
		b = s.atFast(s.budget.Counted(), s.opt.Proof).runSplit(ctx, cycles, most)
	}, func() {
		taken := r.Cost(digraph.Identity(g.N()))
		kept = vertexset.Anneal(g, kept, rand.NewPCG(s.opt.Seed, 0), 0, func(cost float64) { s.tracker.publish(taken+cost, 0) }, annealing)
	})
	return kept, b, false
}

// edgeProblem weighs each edge by its cheaper end, and pins those whose ends must both stay.
func edgeProblem(g *vertexset.Graph) (*csr.Matrix, constraint.Set) {
	rows := g.In
	if slices.ContainsFunc(g.Costs, func(cost float64) bool { return cost != 1 }) {
		rows.Val = make([]float64, 0, g.M())
		for v, cost := range g.Costs {
			for _, u := range digraph.Ends(&rows, int32(v)) {
				rows.Val = append(rows.Val, min(cost, g.Costs[u])/float64(g.N())) // so that the total is finite
			}
		}
	}
	return pinnedMatrix(append(rows.Start[:g.N():g.N()], int32(g.M())), rows.Col, rows.Val)
}

// pinnedMatrix returns the problem with the given rows, in which each infinite weight becomes a pin.
func pinnedMatrix(ptr, col []int32, val []float64) (a *csr.Matrix, c constraint.Set) {
	if slices.ContainsFunc(val, digraph.IsPin) {
		c.Pinned = make([]bool, len(val))
	}
	for k, w := range val {
		if digraph.IsPin(w) {
			c.Pinned[k], val[k] = true, 0
		}
	}
	a, _ = csr.New(ptr, col, val) // which is valid as built
	return a, c
}

// runSplit runs the pipeline on the split graph of a reduction, starting from a solution of what it leaves.
func (s *search) runSplit(ctx context.Context, r *vertexset.Reduction, kept []int32) vertexBound {
	halves, a, pins := split(r)
	order := splitOrder(r.Rest.N(), kept)
	for half := len(order); half < len(halves); half++ {
		order = append(order, int32(half))
	}
	s.vertices, s.feasible = r.Rest, digraph.Positions(order)
	return vertexBound{s.run(ctx, a, pins), halves}
}

// newVertexPart returns the part for a component of a split graph, which holds both halves of its vertices.
func (s *search) newVertexPart(span digraph.Span) *part {
	var members []int32
	for pair := range slices.Chunk(s.pieces.Members(span), 2) {
		members = append(members, pair[0]/2)
	}
	vertices := s.vertices.Within(members, func(v int32) (int32, bool) {
		half, inside := span.Local(s.pieces.Place[2*v])
		return half / 2, inside
	})
	b, _ := s.builder(span)
	// A vertex that costs nothing has no edge between its halves.
	p := s.newPart(b.Graph(), s.feasibleOrder(span), !slices.Contains(vertices.Costs, 0))
	p.vertices = vertices
	return p
}

// split returns the edge problem of a reduction. Its vertex 2k takes the edges into vertex k of what is left, and 2k+1 has those
// out of it. The taken vertices follow, each as one half with a loop. Halves names them all as 2v or 2v+1, by the first graph's v.
func split(r *vertexset.Reduction) (halves []int64, a *csr.Matrix, c constraint.Set) {
	ptr, size := []int32{0}, r.Rest.M()+r.Rest.N()+len(r.Taken)
	col, val := make([]int32, 0, size), make([]float64, 0, size)
	add := func(source int32, weight float64) { col, val = append(col, source), append(val, weight) }
	end := func(half int64) { halves, ptr = append(halves, half), append(ptr, int32(len(col))) }
	for k, v := range r.Names {
		for _, u := range digraph.Ends(&r.Rest.In, int32(k)) {
			add(2*u+1, math.Inf(1))
		}
		end(2 * int64(v))
		add(2*int32(k), r.Costs[v])
		end(2*int64(v) + 1)
	}
	for _, v := range r.Taken {
		add(int32(len(halves)), r.Costs[v])
		end(2 * int64(v))
	}
	a, c = pinnedMatrix(ptr, col, val)
	return halves, a, c
}

// splitOrder returns an order of the halves of n vertices that cuts just those which are not kept.
func splitOrder(n int, kept []int32) []int32 {
	stays := make([]bool, n)
	for _, v := range kept {
		stays[v] = true
	}
	order, last := make([]int32, 0, 2*n), make([]int32, 0, n-len(kept))
	for v := range int32(n) {
		if !stays[v] {
			order, last = append(order, 2*v+1), append(last, 2*v)
		}
	}
	for _, v := range kept {
		order = append(order, 2*v, 2*v+1)
	}
	return append(order, last...)
}

// keptOf is the inverse of [splitOrder]. It passes over any halves beyond those of n vertices.
func keptOf(n int, order []int32) (kept []int32) {
	entered := make([]bool, n)
	for _, half := range order {
		switch v := half / 2; {
		case int(v) >= n:
		case half%2 == 0:
			entered[v] = true
		case entered[v]:
			kept = append(kept, v)
		}
	}
	return kept
}
