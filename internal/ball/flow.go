package ball

import (
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
)

// walk estimates the products of a block's left and right vectors. They are the stationary flow of the random walk that goes
// from row i to column j in proportion to xᵢⱼvⱼ. They only steer Newton's step, so an error of a few percent in norm
// will do. That takes a few passes, from the flow that the block would have if it were symmetric.
type walk struct {
	rows            []int32
	waiting, passed []float64 // the flow that has come to each row and not yet left, and that which has left in this round
	shares          []float64 // of each entry in its row, once the walk has come there
	visited         []bool
}

// stationary sets the flow, up to a factor. The ratios are those of v.
func (w *walk) stationary(x *perron.Form, block int32, v []wide.Float, ratio, flow []float64) {
	const mostRounds, tolerance = 12, 0.03
	members := x.Blocks.Members(block)
	peak := v[largest(members, v)]
	clear(flow)
	if len(members) == 1 {
		flow[members[0]] = 1
		return
	}
	w.waiting, w.passed = buffer.Filled(w.waiting, len(v), 0), buffer.Filled(w.passed, len(v), 0)
	w.shares, w.visited, w.rows = buffer.Resize(w.shares, len(x.Col)), buffer.Filled(w.visited, len(v), false), w.rows[:0]
	for i := range int32(len(v)) {
		if x.Blocks.Of(i) == block && ratio[i] > 0 {
			size := v[i].Over(peak)
			w.rows, w.waiting[i] = append(w.rows, i), size*size
		}
	}
	for range mostRounds {
		// A round is two passes, since the flow on a bipartite block swings between its sides.
		w.pass(x, v, ratio)
		w.pass(x, v, ratio)
		total, change := 0.0, 0.0
		for _, i := range w.rows {
			total, change = total+w.passed[i], change+math.Abs(w.passed[i]-flow[i])
			flow[i], w.passed[i] = w.passed[i], 0
		}
		if change <= tolerance*total {
			return
		}
	}
}

// pass sends on what waits at each row in turn, unless that is negligible.
func (w *walk) pass(x *perron.Form, v []wide.Float, ratio []float64) {
	negligible := 0.01 / float64(len(w.rows))
	for _, i := range w.rows {
		amount := w.waiting[i]
		if !(amount > negligible) {
			continue
		}
		w.waiting[i], w.passed[i] = 0, w.passed[i]+amount
		columns, shares := x.Row(i), w.shares[x.Start[i]:x.End[i]]
		if !w.visited[i] {
			w.visited[i] = true
			own := v[i].Scale(ratio[i])
			for k, weight := range x.Val[x.Start[i]:x.End[i]] {
				shares[k] = wide.Share(weight, v[columns[k]], own)
			}
		}
		for k, j := range columns {
			w.waiting[j] += amount * shares[k]
		}
	}
}

// largest returns the one of the vertices whose entry is largest.
func largest(vertices []int32, v []wide.Float) int32 {
	best := vertices[0]
	for _, i := range vertices {
		if v[best].Less(v[i]) {
			best = i
		}
	}
	return best
}
