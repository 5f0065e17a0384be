package scc

import (
	"math"

	"github.com/decycle-go/decycle/csr"
)

// During a search Partition.of is unseen, then a negative visiting number, then
// the component. As these rise in that order, one minimum over a row gives the
// low link and also says whether the row has an unseen vertex.
const (
	unseen     = math.MinInt32
	firstVisit = unseen + 1
)

// frame is a suspended scan of one row.
type frame struct{ vertex, next, low int32 }

// search appends the components of all unseen vertices with a path to root. It
// takes and returns the number of unseen vertices.
//
// This is Tarjan's algorithm with one word of state for each vertex, after
// Pearce, "A space-efficient algorithm for finding strongly connected components".
func (p *Partition) search(a csr.Rows, root, left int32) int32 {
	state, frames, finished := p.of, p.frames[:0], p.finished[:0]
	visit := int32(firstVisit)
	v, next, low := root, a.Start[root], visit
	state[v] = visit
	left--
	for {
		// With nothing unseen and the least possible link, the rest of a row
		// can change nothing. Dense blocks skip most of their entries this way.
		if left > 0 || low != firstVisit {
			var rest []int32
			rest, low = skipSeen(a.Col[next:a.End[v]], state, low)
			if len(rest) > 0 {
				frames = append(frames, frame{v, a.End[v] - int32(len(rest)) + 1, low})
				visit++
				left--
				v, low = rest[0], visit
				state[v], next = visit, a.Start[v]
				continue
			}
		}
		finished = append(finished, v)
		if low < state[v] {
			state[v] = low
		} else {
			first := len(finished) - 1
			for first > 0 && state[finished[first-1]] >= low {
				first--
			}
			p.appendComponent(finished[first:])
			finished = finished[:first]
		}
		if len(frames) == 0 {
			return left
		}
		parent := frames[len(frames)-1]
		frames = frames[:len(frames)-1]
		v, next, low = parent.vertex, parent.next, min(parent.low, low)
	}
}

// skipSeen returns row from its first unseen vertex on, and low lowered to the states before it.
func skipSeen(row, state []int32, low int32) ([]int32, int32) {
	for k, j := range row {
		s := state[j]
		if s == unseen {
			return row[k:], low
		}
		low = min(low, s)
	}
	return nil, low
}

func (p *Partition) appendComponent(members []int32) {
	c := int32(len(p.bounds) - 1)
	end := p.bounds[c]
	for _, v := range members {
		p.of[v], p.order[end] = c, v
		end++
	}
	p.bounds = append(p.bounds, end)
}
