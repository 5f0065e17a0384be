// Package digraph holds the graphs that the search works on, and the walks over them that its parts share.
package digraph

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
)

// Graph lists every edge at both of its ends. Those that a [Builder] makes have
// positive weights, no loops and no parallel edges; a pin weighs +Inf.
type Graph struct {
	In, Out csr.Rows
	// Budgets holds the incoming weight that each vertex may lose, or is nil when none has a limit.
	Budgets []float64
	// Real says that the weights are part of an input that has no common unit.
	Real bool

	weights *Weights
}

// IsPin reports whether an edge of weight w must stay.
func IsPin(w float64) bool { return w > math.MaxFloat64 }

// N returns the number of vertices.
func (g *Graph) N() int { return len(g.In.Start) }

// M returns the number of edges.
func (g *Graph) M() int { return len(g.In.Col) }

// Ends returns the neighbours of v in one direction. Unlike [csr.Rows.Row] it does not copy the view.
func Ends(rows *csr.Rows, v int32) []int32 { return rows.Col[rows.Start[v]:rows.End[v]] }

// Ahead returns the neighbours to prefetch at v, in a pass that takes the rows in turn.
func Ahead(rows *csr.Rows, v int32) []int32 {
	return kernel.Ahead(rows.Col, rows.Start[v], rows.End[v])
}

// Degree returns the number of edges at v.
func (g *Graph) Degree(v int32) int { return len(Ends(&g.In, v)) + len(Ends(&g.Out, v)) }

// WeightAt returns the weight of the k-th edge of v in one direction.
func WeightAt(rows *csr.Rows, v int32, k int) float64 {
	if rows.Val == nil {
		return 1
	}
	return rows.Val[int(rows.Start[v])+k]
}

// Row returns the neighbours of v in one direction, with the weights of its edges to them, which must be stored.
func Row(rows *csr.Rows, v int32) ([]int32, []float64) {
	start, end := rows.Start[v], rows.End[v]
	return rows.Col[start:end], rows.Val[start:end]
}

// Positions returns the place of each vertex in the order.
func Positions(order []int32) []int32 {
	pos := pages.Make[int32](len(order))
	for p, v := range order {
		pos[v] = int32(p)
	}
	return pos
}

// Identity returns the order 0, 1, ..., n-1.
func Identity(n int) []int32 {
	order := pages.Make[int32](n)
	for v := range order {
		order[v] = int32(v)
	}
	return order
}

// Loss returns the weight of the edges into v that do not point forward.
func (g *Graph) Loss(v int32, pos []int32) float64 {
	sources, at := Ends(&g.In, v), pos[v]
	if g.In.Val == nil {
		count := 0
		for _, u := range sources {
			count += int(uint32(at-1-pos[u]) >> 31)
		}
		return float64(count)
	}
	loss, weights := 0.0, g.In.Val[g.In.Start[v]:g.In.End[v]]
	for k, u := range sources {
		// A mask, since a branch here is taken at random.
		loss += math.Float64frombits(math.Float64bits(weights[k]) & uint64(int64(at-1-pos[u])>>63))
	}
	return loss
}

// Cut returns the weight of the edges that do not point forward, or +Inf if the order breaks a pin or a budget.
func (g *Graph) Cut(order []int32) float64 { return g.CutOn(assemble.Serial{}, order) }

// CutOn is [Graph.Cut] on several threads. Its sum is the same on any number.
func (g *Graph) CutOn(threads assemble.Threads, order []int32) (cut float64) {
	const block = 1 << 12
	pos, sums := Positions(order), make([]float64, g.N()/block+1)
	threads.Split(len(sums), g.M(), func(lo, hi int) {
		for b := lo; b < hi; b++ {
			sum := 0.0
			for v := b * block; v < min((b+1)*block, g.N()); v++ {
				kernel.Prefetch(pos, Ahead(&g.In, int32(v)))
				loss := g.Loss(int32(v), pos)
				if g.Budgets != nil && loss > g.Budgets[v] {
					loss = math.Inf(1)
				}
				sum += loss
			}
			sums[b] = sum
		}
	})
	for _, sum := range sums {
		cut += sum
	}
	return cut
}

// Edge is an edge with its index in the rows of targets.
type Edge struct{ From, To, Index int32 }

// Backward lists the edges that lead to a lower position, given the rows of targets.
func Backward(out *csr.Rows, pos []int32) (edges []Edge) {
	for from := range int32(len(pos)) {
		for k, to := range Ends(out, from) {
			if pos[to] < pos[from] {
				edges = append(edges, Edge{from, to, out.Start[from] + int32(k)})
			}
		}
	}
	return edges
}

// ShortestFirst returns backward edges by the number of positions that they span.
func ShortestFirst(edges []Edge, pos []int32) []Edge {
	spans, order, sorted := make([]int32, len(edges)), make([]int32, len(edges)), make([]Edge, len(edges))
	for k, e := range edges {
		spans[k] = pos[e.From] - pos[e.To]
	}
	SortByPoint(new(Sorter), spans, order)
	for k, at := range order {
		sorted[k] = edges[at]
	}
	return sorted
}
