// Package reduce shrinks a graph without changing its least cut, and turns
// orders of what is left back into an order of the whole. It respects pins but not budgets.
package reduce

import (
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
	"github.com/decycle-go/decycle/scc"
)

// Reduction is what remains of a graph. The graph's least cut is Forced plus the least cuts of the Rest.
type Reduction struct {
	// Rest are strongly connected and have no opposite edges.
	Rest   []*digraph.Graph
	Forced float64

	layers []*layer
	last   *digraph.Pieces
}

// Reduce splits g into components, contracts vertices and cancels opposite edges, in passes.
// It stops when a pass would remove no more than the share minGain of the edges, or the work or the meter runs out.
// Once giveUp says so, it returns nil without finishing its pass.
func Reduce(g *digraph.Graph, minGain float64, work meter.Work, m *meter.Meter, giveUp func() bool) *Reduction {
	r := &Reduction{}
	for !giveUp() {
		partition := scc.Find(g.In)
		var l *layer
		if work > 0 && !m.Done() && !giveUp() {
			l = contract(g, partition)
		}
		if giveUp() {
			break
		}
		if l == nil || float64(l.merges()) <= minGain*float64(g.M()) {
			r.last = digraph.NewPieces(partition)
			for _, span := range r.last.Spans {
				r.Rest = append(r.Rest, r.last.Subgraph(g, span))
			}
			return r
		}
		m.Spend(passCost * (g.N() + g.M()))
		work -= passCost * meter.Work(g.N()+g.M())
		b := l.quotient(g)
		if giveUp() {
			break
		}
		g = b.Cancelled()
		r.Forced += b.Forced
		r.layers = append(r.layers, l)
	}
	return nil
}

// passCost is the work of one pass, for each vertex and edge.
const passCost = 60

// Expand returns an order of the whole graph whose cut is at most Forced plus the cuts of the orders of the Rest.
func (r *Reduction) Expand(orders [][]int32) []int32 {
	order := slices.Clone(r.last.Order)
	for k, span := range r.last.Spans {
		r.last.Arrange(order, span, orders[k])
	}
	for _, l := range slices.Backward(r.layers) {
		order = l.expand(order)
	}
	return order
}

// Explain writes the passes that led from a graph of n vertices to the Rest, and returns what the proof calls the vertices of each.
func (r *Reduction) Explain(w *proof.Writer, n int) (parts [][]int32) {
	names := digraph.Identity(n)
	for _, l := range r.layers {
		for c := range int32(l.partition.Count()) {
			if members := l.partition.Members(c); len(members) > 1 {
				w.Group(pages.Gather(names, members))
			}
		}
		w.Contract(pages.Gather(names, l.joins))
		w.Cancel()
		names = pages.Gather(names, l.first)
	}
	for _, span := range r.last.Spans {
		parts = append(parts, pages.Gather(names, r.last.Members(span)))
	}
	return parts
}
