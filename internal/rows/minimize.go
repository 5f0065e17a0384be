package rows

import (
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// Minimize makes the live rows minimal against the key, and returns how many may have changed where they spend.
func (x *Sparse) Minimize(live []int32, key []wide.Float) (changed int) {
	const costInProducts = 8
	if x.ball.Rule == Hurwitz && x.scaledFor != x.ball.Budget {
		x.shiftAndScale()
	}
	work, longWork := 0, 0
	for _, v := range live {
		length := int(x.limit[v] - x.free[v])
		work += length
		if length > shortRow {
			longWork += length
		}
	}
	x.live, x.key = live, key
	long := work >= longRow*len(live)/2
	x.bins.usable = long && x.ball.Rule != WholeEdges && tuning.On(tuning.Bins)
	if x.bins.usable {
		x.bins.assign(live, key)
	}
	x.flat = (long || longWork >= len(live)/2) && tuning.On(tuning.Recheck) && x.flatten()
	x.machine.Split(len(live), costInProducts*work, x.update)
	x.stale, x.bins.usable, x.flat = false, false, false
	for _, v := range live {
		if x.moved[v] {
			x.dirty[v] = true
			changed++
		}
	}
	return changed
}

// Update makes row i minimal against the key, and reports whether it may have changed where it spends.
func (x *Sparse) Update(i int32, key []wide.Float) (moved bool) {
	x.key = key
	x.minimizeRow(i, &x.single)
	x.dirty[i] = x.dirty[i] || x.moved[i]
	return x.moved[i]
}

// Moved reports whether the last update of row i may have changed where it spends.
func (x *Sparse) Moved(i int32) bool { return x.moved[i] }

func (x *Sparse) minimizeRange(lo, hi int) {
	scratch := <-x.scratch
	for _, v := range x.live[lo:hi] {
		x.minimizeRow(v, scratch)
	}
	x.scratch <- scratch
}

// window is the part of a row that is in question. All before it is kept and all after it cut.
type window struct {
	lo, hi int32
	budget float64 // what is left for it
	excess float64 // how far that may be overspent to remove an entry
	dust   float64 // a remainder that decimal fractions can leave, as in 0.8 - 0.1 - 0.7, and that is not spent
}

// minimizeRow spends the budget of row i on its columns with the largest keys.
func (x *Sparse) minimizeRow(i int32, sel *selection) {
	rule := x.ball.Rule
	if x.mend(i); x.stale {
		x.dropSettled(i)
	}
	w := window{lo: x.free[i], hi: x.limit[i], budget: x.ball.BudgetOf(i) * x.Scale(i)}
	if w.dust = w.budget * 0x1p-51; rule == Schur || rule == Hurwitz {
		w.excess = w.dust
	} else {
		w.excess = w.budget * constraint.Tolerance
	}
	if x.moved[i] = !x.flat || !x.recheck(i, w); !x.moved[i] {
		return
	}
	if rule != Acyclic {
		x.spent[i] = spending{}
		if x.minimizeShort(i, w, sel) {
			return
		}
	}
	before, narrowed := x.End[i], x.bins.usable && w.hi-w.lo >= longRow
	if narrowed {
		x.narrow(i, &w)
	}
	x.gather(w, sel)
	sel.spend(w, x.Val == nil || rule == WholeEdges)
	if x.adopt(i, w, sel); rule != Acyclic {
		x.Ratio[i] = x.ratioOf(i)
		x.moved[i] = narrowed || x.End[i] != before || sel.reduced > 0 && sel.items[sel.cut].at() != before-1 ||
			slices.ContainsFunc(sel.items[:sel.cut], func(it item) bool { return it.at() < before })
	}
}

func (x *Sparse) ratioOf(i int32) float64 {
	return wide.Dot(x.Col[x.Start[i]:x.End[i]], x.Val[x.Start[i]:], x.key).Over(x.key[i])
}

// step returns 1 or 0. It compiles without a branch, which would be mispredicted half the time.
func step(taken bool) int32 {
	if taken {
		return 1
	}
	return 0
}

// partition moves to the front of [lo, hi) the entries whose columns have a grade below the bound, and returns where they end.
func (x *Sparse) partition(lo, hi int32, grade []uint8, bound uint8) int32 {
	col, front := x.Col[lo:hi], int32(0)
	if x.Val == nil || x.Entry == nil {
		for k, column := range col {
			x.swap(lo+int32(k), lo+front)
			front += step(grade[column] < bound)
		}
		return lo + front
	}
	val, entry := x.Val[lo:hi], x.Entry[lo:hi]
	for k, column := range col {
		col[k], col[front] = col[front], column
		val[k], val[front] = val[front], val[k]
		entry[k], entry[front] = entry[front], entry[k]
		front += step(grade[column] < bound)
	}
	return lo + front
}

func (x *Sparse) swap(a, b int32) {
	x.Col[a], x.Col[b] = x.Col[b], x.Col[a]
	if x.Val != nil {
		x.Val[a], x.Val[b] = x.Val[b], x.Val[a]
	}
	if x.Entry != nil {
		x.Entry[a], x.Entry[b] = x.Entry[b], x.Entry[a]
	}
}

// gather lists the window's entries with their keys and weights.
func (x *Sparse) gather(w window, sel *selection) {
	key, items := x.key, buffer.Resize(sel.items, int(w.hi-w.lo))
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
	if x.ball.Rule == WholeEdges {
		for k := range items {
			items[k].key = items[k].key.Scale(items[k].weight)
		}
	}
}

// adopt lays the window of row i out as selected: kept, reduced, cut.
func (x *Sparse) adopt(i int32, w window, sel *selection) {
	last := w.hi - 1
	for k := range sel.items {
		x.Col[last-int32(k)] = sel.items[k].column()
	}
	if x.Entry != nil {
		sel.entries = append(sel.entries[:0], x.Entry[w.lo:w.hi]...)
		for k := range sel.items {
			x.Entry[last-int32(k)] = sel.entries[sel.items[k].at()-w.lo]
		}
	}
	if x.End[i] = w.hi - int32(sel.cut); x.Val == nil {
		return
	}
	for k := range sel.items {
		x.Val[last-int32(k)] = sel.items[k].weight
	}
	if sel.reduced > 0 {
		x.whole[i], x.Val[x.End[i]-1] = sel.items[sel.cut].weight, sel.reduced
	}
}
