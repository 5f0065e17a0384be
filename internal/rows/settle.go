package rows

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// settling is for the [Acyclic] rule. A settled vertex goes before all the rest, so its own row
// is empty and no row need spend on it.
type settling struct {
	settled   []uint8 // 1 or 0; the caller's
	stale     bool    // whether rows may hold entries from settled vertices
	lastEnd   []int32 // End of a settled row as it was, from which it starts if it comes back
	keptLimit []int32 // limit and stale at the checkpoint
	keptStale bool
}

// Follow names the flags that mark the settled vertices, and sets a checkpoint.
func (x *Sparse) Follow(settled []uint8) {
	x.settled, x.lastEnd = settled, buffer.Filled(x.lastEnd, len(settled), 0)
	for v, flag := range settled {
		if flag != 0 {
			x.Retire(int32(v))
		}
	}
	x.Keep()
}

// Retire empties the row of a vertex that has settled.
func (x *Sparse) Retire(v int32) {
	x.mend(v)
	x.lastEnd[v], x.End[v], x.stale = x.End[v], x.Start[v], true
}

// Keep sets a checkpoint: the vertices settled so far will not come back.
func (x *Sparse) Keep() { x.keptLimit, x.keptStale = append(x.keptLimit[:0], x.limit...), x.stale }

// Revive goes back to the checkpoint, at which the given vertices were live.
func (x *Sparse) Revive(live []int32) {
	x.stale = x.keptStale
	for _, v := range live {
		x.mend(v)
		if x.End[v] == x.Start[v] {
			x.End[v] = max(min(x.lastEnd[v], x.keptLimit[v]), x.free[v])
		}
		x.limit[v] = x.keptLimit[v]
	}
}

// NextLive returns the next live column of row i from a cursor that starts at 0, or -1.
func (x *Sparse) NextLive(i, cursor int32) (column, next int32) {
	for k, j := range x.Col[x.Start[i]:x.End[i]][cursor:] {
		if x.settled[j] == 0 {
			return j, cursor + int32(k) + 1
		}
	}
	return -1, 0
}

// MinimizeOne makes row i minimal, and returns the weight that it then keeps from live vertices.
func (x *Sparse) MinimizeOne(i int32, key []wide.Float) (live float64) {
	x.Update(i, key)
	for k := x.Start[i]; k < x.End[i]; k++ {
		if x.settled[x.Col[k]] == 0 {
			live += x.Value(k)
		}
	}
	return live
}

// dropSettled moves the entries from settled vertices out of row i.
func (x *Sparse) dropSettled(i int32) {
	k, limit := x.free[i], x.limit[i]
	for k < limit && x.settled[x.Col[k]] == 0 {
		k++
	}
	if k < limit {
		live := x.partition(k, limit, x.settled, 1)
		x.End[i], x.limit[i] = min(x.End[i], live), live
	}
}
