package decycle

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/result"
)

// Ordering is an order of the vertices and the cut that it makes.
type Ordering struct {
	// Order lists every vertex once. An edge is kept exactly when it points forward.
	Order []int32
	// Cut lists the edges that are not kept, in rising order.
	Cut []int32
	// CutWeight is their total weight, and Gamma the share of all weight that is kept.
	CutWeight, Gamma float64

	run *run
}

// ordering takes over a solver's order.
func (p *problem) ordering(order []int32) Ordering {
	if p.side == Out {
		slices.Reverse(order)
	}
	g := p.graph()
	o := Ordering{Order: order, Cut: backwardEdges(p.machine, positions(order), g.from, g.to), Gamma: 1, run: p.run}
	kept := float64(g.Edges() - len(o.Cut))
	o.CutWeight = float64(len(o.Cut))
	if weights := p.weights(); weights != nil {
		kept, o.CutWeight = splitWeight(weights, o.Cut)
	}
	if total := kept + o.CutWeight; total > 0 {
		o.Gamma = kept / total
	}
	return o
}

// splitWeight sums both parts, since a subtraction would lose a small one beside a large one.
func splitWeight(weights []float64, cut []int32) (kept, removed float64) {
	for k, w := range weights {
		if len(cut) > 0 && int(cut[0]) == k {
			removed, cut = removed+w, cut[1:]
		} else {
			kept += w
		}
	}
	return kept, removed
}

func positions(order []int32) []int32 {
	position := pages.Make[int32](len(order))
	for i, v := range order {
		position[v] = int32(i)
	}
	return position
}

// backwardEdges lists the edges that do not point forward. It marks them in a
// bit set first: a branch on each edge would be a coin toss, and the count is
// then known before the list is allocated.
func backwardEdges(machine *kernel.Machine, position, from, to []int32) []int32 {
	marks := pages.Make[uint64]((len(from) + 63) / 64)
	machine.Split(len(marks), 2*len(from), func(lo, hi int) {
		for w := lo; w < hi; w++ {
			sources := from[64*w : min(64*w+64, len(from))]
			targets := to[64*w:][:len(sources)]
			kernel.Prefetch(position, kernel.Ahead(from, int32(64*w), int32(64*w+64)))
			kernel.Prefetch(position, kernel.Ahead(to, int32(64*w), int32(64*w+64)))
			var word uint64
			for b := len(sources) - 1; b >= 0; b-- {
				word = word<<1 | uint64(uint32(position[targets[b]]-position[sources[b]]-1)>>31)
			}
			marks[w] = word
		}
	})
	count := 0
	for _, word := range marks {
		count += bits.OnesCount64(word)
	}
	edges := pages.Make[int32](count)[:0]
	for w, word := range marks {
		for ; word != 0; word &= word - 1 {
			edges = append(edges, int32(64*w+bits.TrailingZeros64(word)))
		}
	}
	return edges
}

// Acyclic returns the graph without the cut edges. Vertices keep their numbers.
func (o *Ordering) Acyclic() *Graph {
	g := o.run.graph()
	kept := &Graph{names: g.names, nodeIDs: g.nodeIDs}
	cut := o.Cut
	for k := range g.from {
		if len(cut) > 0 && int(cut[0]) == k {
			cut = cut[1:]
			continue
		}
		kept.from, kept.to = append(kept.from, g.from[k]), append(kept.to, g.to[k])
		if g.weights != nil {
			kept.weights = append(kept.weights, g.weights[k])
		}
		if g.lineIDs != nil {
			kept.lineIDs = append(kept.lineIDs, g.lineIDs[k])
		}
	}
	return kept
}

// Cycles returns, for each of the given edges of Cut, a short cycle of the graph
// that cutting it breaks: its source, its target, and so on up to the vertex
// before its source.
func (o *Ordering) Cycles(ctx context.Context, edges []int32) ([][]int32, error) {
	g := o.run.graph()
	ends := make([][2]int32, len(edges))
	for i, k := range edges {
		if _, isCut := slices.BinarySearch(o.Cut, k); !isCut {
			return nil, fmt.Errorf("edge %d is not in the cut", k)
		}
		ends[i] = [2]int32{g.from[k], g.to[k]}
	}
	a, err := csr.FromEntries(g.Vertices(), g.to, g.from, nil)
	if err != nil {
		return nil, err
	}
	return mas.Cycles(ctx, a, o.Order, ends)
}

func (o *Ordering) document() *result.Document {
	g, weights := o.run.graph(), o.run.weights()
	d := o.run.document()
	d.Order, d.CutWeight, d.Gamma = g.Names(o.Order), o.CutWeight, o.Gamma
	d.Cut = pages.Make[result.Cut](len(o.Cut))
	for i, k := range o.Cut {
		d.Cut[i] = result.Cut{From: g.names[g.from[k]], To: g.names[g.to[k]], Weight: weightAt(weights, int(k)), Origin: g.cutOrigin(k)}
	}
	return d
}
