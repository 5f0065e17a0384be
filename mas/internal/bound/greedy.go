package bound

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// Opposites returns what every order loses to cycles of two edges, and the vertices on those. The graph may be any multigraph without loops.
func Opposites(g *digraph.Graph) (total float64, vertices []int32) {
	unmatched := make([]float64, g.N()) // the weight into the current vertex from each other
	for v := range int32(g.N()) {
		kernel.Prefetch(unmatched, digraph.Ahead(&g.In, v))
		kernel.Prefetch(unmatched, digraph.Ahead(&g.Out, v))
		sources, paired := digraph.Ends(&g.In, v), false
		for k, u := range sources {
			unmatched[u] += digraph.WeightAt(&g.In, v, k)
		}
		for k, u := range digraph.Ends(&g.Out, v) {
			if unmatched[u] > 0 {
				common := min(unmatched[u], digraph.WeightAt(&g.Out, v, k))
				unmatched[u] -= common
				total, paired = total+common, true
			}
		}
		if paired {
			vertices = append(vertices, v)
		}
		for _, u := range sources {
			unmatched[u] = 0
		}
	}
	return total / 2, vertices // each pair came up at both ends
}

// Along packs cycles greedily. It takes the edges that an order cuts, shortest
// first, and closes cycles through each along forward edges that have weight to spare. Where those edges are short and the
// order is nearly the best, so is the packing. The graph may be any multigraph without loops, and the order must keep its pins.
func Along(g *digraph.Graph, order []int32, m *meter.Meter) (packing proof.Packing) {
	// In this copy of the graph, an edge with no weight to spare is turned into a loop, which no path follows.
	open := &digraph.Graph{In: g.In, Out: g.Out}
	open.In.Col, open.Out.Col = pages.Clone(g.In.Col), pages.Clone(g.Out.Col)
	room := pages.Clone(g.Out.Val) // nil for unit weights, where one cycle fills its edges
	pos, paths := digraph.Positions(order), digraph.NewPaths(open)
	for _, e := range digraph.ShortestFirst(digraph.Backward(&g.Out, pos), pos) {
		for !m.Done() && slices.Contains(digraph.Ends(&open.Out, e.From), e.To) && paths.Find(e.To, e.From, pos) {
			vertices := paths.Path()
			cycle, amount := make([]int32, len(vertices)), math.Inf(1)
			for k, v := range vertices {
				cycle[k] = indexOf(&open.Out, v, vertices[(k+1)%len(vertices)])
				if room == nil {
					amount = 1
				} else {
					amount = min(amount, room[cycle[k]])
				}
			}
			for k, edge := range cycle {
				m.Spend(len(digraph.Ends(&g.Out, vertices[k])) + len(digraph.Ends(&g.In, vertices[k])))
				if room != nil {
					room[edge] -= amount
				}
				if from, to := vertices[k], g.Out.Col[edge]; room == nil || room[edge] == 0 {
					open.Out.Col[edge], open.In.Col[indexOf(&open.In, to, from)] = from, to
				}
			}
			packing.Amounts = append(packing.Amounts, proof.Amount{Row: proof.NewRow(cycle, 1, nil), Amount: amount})
			packing.Bound += amount
			m.Spend(addWork + paths.Work())
		}
		m.Spend(len(digraph.Ends(&g.Out, e.From)) + paths.Work())
	}
	packing.Spare = packing.Bound * 1e-12
	if g.Weights().Whole {
		packing.Spare = mostSpare
	}
	return packing
}

// indexOf returns the index of the first entry for u in the row of v.
func indexOf(rows *csr.Rows, v, u int32) int32 {
	return rows.Start[v] + int32(slices.Index(digraph.Ends(rows, v), u))
}
