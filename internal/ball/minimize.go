package ball

import (
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
)

func (x *sparseRows) minimize(force bool, gain float64) (changed int) {
	const costInProducts = 8
	s := x.s
	work := 0
	for _, v := range s.live {
		work += int(x.limit[v] - x.free[v])
	}
	x.force, x.gain = force, gain
	x.bins.usable = work >= longRow*len(s.live)/2 && (s.rule != WholeEdges || x.Val == nil)
	if x.bins.usable {
		x.bins.assign(s.live, s.key)
		x.flat = x.flatten()
	}
	s.machine.Split(len(s.live), costInProducts*work, x.update)
	x.stale, x.bins.usable, x.flat = false, false, false
	for _, v := range s.live {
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

// window is the part of a row that is in question. All before it is kept and all after it cut.
type window struct {
	lo, hi int32
	budget float64 // what is left for it
	excess float64 // how far that may be overspent
}

// minimizeRow spends the budget of row i on its columns with the largest keys, and reports whether the row changed.
func (x *sparseRows) minimizeRow(i int32, sel *selection, force bool, gain float64) (changed bool) {
	s := x.s
	if x.stale && x.dropSettled(i) {
		force = true
	}
	if force {
		x.mend(i)
	}
	w := window{lo: x.free[i], hi: x.limit[i], budget: s.budgetOf(i) * x.scaleOf(i)}
	if s.rule != Schur && s.rule != Hurwitz {
		w.excess = w.budget * constraint.Tolerance
	}
	if x.bins.usable && w.hi-w.lo >= longRow {
		if x.flat && x.recheck(i, w, force) {
			return force
		}
		x.narrow(i, &w, force)
	}
	x.gather(i, w, sel)
	var product wide.Float
	if s.rule != Acyclic && !force {
		product = perron.RowDot(&x.Rows, i, s.key)
	}
	if changed = force || !sel.inOrder(int(x.End[i]-w.lo), x.whole[i] > 0); changed {
		sel.spend(w, x.Val == nil || s.rule == WholeEdges)
		sel.arrange(x, w)
		if s.rule != Acyclic {
			before := product
			product = x.productWith(i, w, sel)
			changed = force || product.Less(before.Scale(1-gain))
		}
	}
	if changed {
		x.adopt(i, w, sel)
	}
	if s.rule != Acyclic {
		x.ratio[i] = product.Over(s.key[i])
	}
	return changed
}

// dropSettled moves the entries from settled vertices out of row i, and reports whether there were any.
func (x *sparseRows) dropSettled(i int32) bool {
	settled, k, limit := x.s.settled, x.free[i], x.limit[i]
	for k < limit && settled[x.Col[k]] == 0 {
		k++
	}
	if k == limit {
		return false
	}
	x.mend(i)
	live := x.partition(k, limit, x.s.settled, 1)
	x.End[i], x.limit[i] = min(x.End[i], live), live
	return true
}

// step returns 1 or 0. It compiles without a branch, which would be mispredicted half the time.
func step(taken bool) int32 {
	if taken {
		return 1
	}
	return 0
}

// partition moves to the front of [lo, hi) the entries whose columns have a grade below the bound, and returns where they end.
func (x *sparseRows) partition(lo, hi int32, grade []uint8, bound uint8) int32 {
	col, front := x.Col[lo:hi], int32(0)
	if x.Val == nil || x.entry == nil {
		for k, column := range col {
			x.swap(lo+int32(k), lo+front)
			front += step(grade[column] < bound)
		}
		return lo + front
	}
	val, entry := x.Val[lo:hi], x.entry[lo:hi]
	for k, column := range col {
		col[k], col[front] = col[front], column
		val[k], val[front] = val[front], val[k]
		entry[k], entry[front] = entry[front], entry[k]
		front += step(grade[column] < bound)
	}
	return lo + front
}

func (x *sparseRows) swap(a, b int32) {
	x.Col[a], x.Col[b] = x.Col[b], x.Col[a]
	if x.Val != nil {
		x.Val[a], x.Val[b] = x.Val[b], x.Val[a]
	}
	if x.entry != nil {
		x.entry[a], x.entry[b] = x.entry[b], x.entry[a]
	}
}

// gather lists the window's entries with their keys and whole weights.
func (x *sparseRows) gather(i int32, w window, sel *selection) {
	key, items := x.s.key, buffer.Resize(sel.items, int(w.hi-w.lo))
	sel.items = items
	for k, column := range x.Col[w.lo:w.hi] {
		items[k] = item{key[column], uint64(column)<<32 | uint64(int(w.lo)+k), 1}
	}
	if x.Val == nil {
		return
	}
	for k, weight := range x.Val[w.lo:w.hi] {
		items[k].weight = weight
	}
	if x.whole[i] > 0 {
		items[x.End[i]-1-w.lo].weight = x.whole[i]
	}
	if x.s.rule == WholeEdges {
		for k := range items {
			items[k].key = items[k].key.Scale(items[k].weight)
		}
	}
}

// inOrder reports whether no key among the first so many items exceeds one
// among the rest. If the last of them is reduced, it is on both sides.
func (sel *selection) inOrder(kept int, reduced bool) bool {
	var highest wide.Float
	for k := range sel.items[:kept] {
		if highest.Less(sel.items[k].key) {
			highest = sel.items[k].key
		}
	}
	for k := kept - int(step(reduced)); k < len(sel.items); k++ {
		if sel.items[k].key.Less(highest) {
			return false
		}
	}
	return true
}

// arrange lays the window out in the selection's own storage: kept, reduced, cut.
func (sel *selection) arrange(x *sparseRows, w window) {
	size := int(w.hi - w.lo)
	sel.col, sel.val = buffer.Resize(sel.col, size), nil
	for k := range sel.items {
		sel.col[size-1-k] = sel.items[k].column()
	}
	if x.Val == nil {
		return
	}
	sel.values = buffer.Resize(sel.values, size)
	sel.val = sel.values
	for k := range sel.items {
		sel.val[size-1-k] = sel.items[k].weight
	}
	if sel.reduced > 0 {
		sel.val[size-1-sel.cut] = sel.reduced
	}
}

// productWith returns the product of the key with row i as it would be after adopt.
func (x *sparseRows) productWith(i int32, w window, sel *selection) wide.Float {
	var val []float64
	if x.Val != nil {
		val = x.Val[x.Start[i]:]
	}
	key := x.s.key
	return wide.Dot(x.Col[x.Start[i]:w.lo], val, key).Add(wide.Dot(sel.col[:len(sel.col)-sel.cut], sel.val, key))
}

// adopt replaces the window of row i by the one arranged.
func (x *sparseRows) adopt(i int32, w window, sel *selection) {
	copy(x.Col[w.lo:], sel.col)
	if x.Val != nil {
		copy(x.Val[w.lo:], sel.val)
	}
	if x.entry != nil {
		for k := range sel.items {
			sel.col[len(sel.col)-1-k] = x.entry[sel.items[k].at()]
		}
		copy(x.entry[w.lo:], sel.col)
	}
	x.End[i], x.whole[i], x.dirty[i] = w.hi-int32(sel.cut), 0, true
	if sel.reduced > 0 {
		x.whole[i] = sel.items[sel.cut].weight
	}
}
