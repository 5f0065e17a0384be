package damage

import (
	"context"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/submatrix"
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
	x := in.a
	x.Val = c.kept
	if parts := scc.Find(submatrix.WithoutZeros(x)); parts.Count() > 1 {
		if err := in.tryParts(ctx, c, parts.Count(), parts.Of, opt); err != nil {
			return err
		}
	}
	if in.typicalCycleIsStable(c.kept) {
		return nil
	}
	return in.tryParts(ctx, c, in.a.N(), func(v int32) int32 { return v }, opt)
}

// typicalCycleIsStable says whether a lone cycle of average entries would meet the target.
// Making each vertex a part then breaks far more cycles than need be.
func (in *instance) typicalCycleIsStable(kept []float64) bool {
	weight, entries, room := 0.0, 0.0, in.target*float64(in.a.N())
	for i := range int32(in.a.N()) {
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			if in.a.Col[k] == i {
				room -= kept[k]
			} else {
				weight, entries = weight+in.weight(k), entries+1
			}
		}
	}
	return weight/entries <= room/float64(in.a.N())
}

// tryParts replaces the cut by that of the best order of some parts, if it costs less.
func (in *instance) tryParts(ctx context.Context, c *cut, count int, partOf func(int32) int32, opt mas.Options) error {
	order, err := in.orderParts(ctx, count, partOf, opt)
	if err != nil || !order.Feasible {
		return err
	}
	kept := in.keepForward(c.kept, partOf, order.Order)
	if cost := in.cost(kept); cost < c.cost {
		c.kept, c.cost, c.estimate = kept, cost, nil
	}
	return nil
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
