package ball

import (
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
)

func (x *sparseRows) minimize(force bool, gain float64) (changed int) {
	const costInProducts = 8
	live := x.s.live
	work := 0
	for _, v := range live {
		work += int(x.limit[v] - x.free[v])
	}
	x.force, x.gain = force, gain
	x.s.machine.Split(len(live), costInProducts*work, x.update)
	for _, v := range live {
		if x.switched[v] {
			changed++
		}
	}
	return changed
}

func (x *sparseRows) minimizeRange(lo, hi int) {
	scratch := <-x.scratch
	for _, v := range x.s.live[lo:hi] {
		x.switched[v] = x.minimizeRow(v, scratch, x.force, x.gain)
	}
	x.scratch <- scratch
}

// minimizeRow spends the budget of row i on its columns with the largest keys, and reports whether the row changed.
func (x *sparseRows) minimizeRow(i int32, sel *selection, force bool, gain float64) bool {
	s := x.s
	measured := s.rule != Acyclic
	inOrder, intact := x.gather(i, sel)
	if force = force || !intact; !force && inOrder {
		if measured {
			x.ratio[i] = perron.RowDot(x.Rows, i, s.key).Over(s.key[i])
		}
		return false
	}
	var before wide.Float
	if measured && !force {
		before = perron.RowDot(x.Rows, i, s.key)
	}
	budget, tolerance := s.budgetOf(i)*x.scaleOf(i), constraint.Tolerance
	if s.rule == Schur || s.rule == Hurwitz {
		tolerance = 0
	}
	cut, reduced := sel.spend(budget, tolerance, x.Val == nil || s.rule == WholeEdges)
	sel.arrange(x, i, cut, reduced)
	if measured {
		kept := int(x.free[i]-x.Start[i]) + len(sel.items) - cut
		after := wide.Dot(sel.col[:kept], sel.val, s.key)
		x.ratio[i] = after.Over(s.key[i])
		if !force && !after.Less(before.Scale(1-gain)) {
			return false
		}
	}
	x.adopt(i, sel, cut, reduced)
	return true
}

// gather lists the free entries of row i from live vertices, with their keys. It
// reports whether they are split as a minimal row's are, and whether none has settled.
func (x *sparseRows) gather(i int32, sel *selection) (inOrder, intact bool) {
	key, byProduct := x.s.key, x.s.rule == WholeEdges && x.Val != nil
	free, end, limit := x.free[i], x.End[i], x.limit[i]
	items, settled := buffer.Resize(sel.items, int(limit-free))[:0], sel.settled[:0]
	kept := 0
	for k := free; k < limit; k++ {
		it := item{key: key[x.Col[k]], weight: x.Value(k), column: x.Col[k], at: k}
		if it.key.IsZero() {
			settled = append(settled, k)
			continue
		}
		if byProduct {
			it.key = it.key.Scale(it.weight)
		}
		if items = append(items, it); k < end {
			kept = len(items)
		}
	}
	sel.items, sel.settled = items, settled
	firstCut := kept
	if x.whole[i] > 0 && kept > 0 && items[kept-1].at == end-1 {
		firstCut-- // a reduced entry is on both sides
		items[firstCut].weight = x.whole[i]
	}
	if len(settled) > 0 {
		return false, false
	}
	return inSplitOrder(items[:kept], items[firstCut:]), true
}

// inSplitOrder reports whether no kept key exceeds a cut one.
func inSplitOrder(kept, cut []item) bool {
	var highest wide.Float
	for k := range kept {
		if highest.Less(kept[k].key) {
			highest = kept[k].key
		}
	}
	for k := range cut {
		if cut[k].key.Less(highest) {
			return false
		}
	}
	return true
}

// arrange lays out the new row i in the selection's own storage, once the first
// so many items are cut and the next is reduced to the given weight, unless that is 0.
func (sel *selection) arrange(x *sparseRows, i int32, cut int, reduced float64) {
	start, free := x.Start[i], x.free[i]
	size, pinned := int(x.limit[i]-start), int(free-start)
	sel.from, sel.col, sel.val = buffer.Resize(sel.from, size), buffer.Resize(sel.col, size), nil
	for k := range pinned {
		sel.from[k] = start + int32(k)
	}
	last := pinned + len(sel.items) - 1
	for k := range sel.items {
		sel.from[last-k] = sel.items[k].at
	}
	copy(sel.from[last+1:], sel.settled)
	for k, from := range sel.from {
		sel.col[k] = x.Col[from]
	}
	if x.Val == nil {
		return
	}
	sel.values = buffer.Resize(sel.values, size)
	sel.val = sel.values
	for k, from := range sel.from {
		if sel.val[k] = x.Val[from]; from == x.End[i]-1 && x.whole[i] > 0 {
			sel.val[k] = x.whole[i]
		}
	}
	if reduced > 0 {
		sel.val[last-cut] = reduced
	}
}

// adopt replaces row i by the one arranged.
func (x *sparseRows) adopt(i int32, sel *selection, cut int, reduced float64) {
	start := x.Start[i]
	copy(x.Col[start:], sel.col)
	if x.Val != nil {
		copy(x.Val[start:], sel.val)
	}
	if x.entry != nil {
		for k, from := range sel.from {
			sel.from[k] = x.entry[from]
		}
		copy(x.entry[start:], sel.from)
	}
	x.limit[i] = x.free[i] + int32(len(sel.items))
	x.End[i], x.whole[i], x.dirty[i] = x.limit[i]-int32(cut), 0, true
	if reduced > 0 {
		x.whole[i] = sel.items[cut].weight
	}
}
