package damage

import (
	"context"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/scc"
)

// reorderParts improves a cut by breaking cycles outright.
//
// Annealing moves one vertex at a time, so it may cut a long cycle in many places where one would do.
// But split the vertices into parts, in any way, and order those. The matrix stays stable if it keeps
// its cut inside each part, loses the entries that point backward, and gets back all that point forward.
// Finding the order is the problem of package mas.
func (in *instance) reorderParts(ctx context.Context, c *cut, opt mas.Options) error {
	// The parts are the components of what is kept, or else single vertices.
	for _, share := range []float64{0, 1} {
		parts := scc.Find(in.entriesAbove(c.kept, share))
		if parts.Count() == 1 {
			continue
		}
		order, err := in.orderParts(ctx, parts.Count(), parts.Of, opt)
		if err != nil {
			return err
		}
		if !order.Feasible {
			continue
		}
		kept := in.keepForward(c.kept, parts.Of, order.Order)
		if cost := in.cost(kept); cost < c.cost {
			c.kept, c.cost = kept, cost
		}
	}
	return nil
}

// entriesAbove returns the pattern of the entries that keep more than a share of their weight.
func (in *instance) entriesAbove(kept []float64, share float64) csr.Rows {
	n := in.a.N()
	ptr, col := make([]int32, n+1), make([]int32, 0, len(kept))
	for i := range n {
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			if kept[k] > share*in.weight(k) {
				col = append(col, in.a.Col[k])
			}
		}
		ptr[i+1] = int32(len(col))
	}
	return csr.Rows{Start: ptr[:n], End: ptr[1:], Col: col}
}

// orderParts searches for the order of the parts in which the entries that point backward cost least.
func (in *instance) orderParts(ctx context.Context, count int, partOf func(int32) int32, opt mas.Options) (*mas.Result, error) {
	ptr := make([]int32, count+2)
	between := func(visit func(own, other, k int32)) {
		for i := range int32(in.a.N()) {
			for k := in.a.Start[i]; k < in.a.End[i]; k++ {
				if own, other := partOf(i), partOf(in.a.Col[k]); own != other && in.weight(k) > 0 {
					visit(own, other, k)
				}
			}
		}
	}
	between(func(own, _, _ int32) { ptr[own+2]++ })
	for part := range count {
		ptr[part+2] += ptr[part+1]
	}
	col, costs, pins := make([]int32, ptr[count+1]), make([]float64, ptr[count+1]), constraint.Set{}
	between(func(own, other, k int32) {
		at := ptr[own+1]
		ptr[own+1]++
		col[at], costs[at] = other, in.costOf(k, in.weight(k))
		if in.isPinned(k) {
			if pins.Pinned == nil {
				pins.Pinned = make([]bool, len(col))
			}
			pins.Pinned[at], costs[at] = true, 1
		}
	})
	condensed, err := csr.New(ptr[:count+1], col, costs)
	if err != nil {
		return nil, err
	}
	return mas.Search(ctx, condensed, pins, opt)
}

// keepForward returns the weights that an order of the parts leaves, with those of inside within each part.
func (in *instance) keepForward(inside []float64, partOf func(int32) int32, order []int32) []float64 {
	place := make([]int32, len(order))
	for at, part := range order {
		place[part] = int32(at)
	}
	kept := in.weights()
	for i := range int32(in.a.N()) {
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			switch own, other := place[partOf(i)], place[partOf(in.a.Col[k])]; {
			case other == own:
				kept[k] = inside[k]
			case other > own:
				kept[k] = 0
			}
		}
	}
	return kept
}
