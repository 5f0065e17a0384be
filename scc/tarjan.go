package scc

import (
	"math"

	"github.com/decycle-go/decycle/csr"
)

// During a search Partition.of is unseen, then a negative visiting number, then
// the component. As these rise in that order, the low link is a plain minimum
// over a row, with no test for whether a vertex is still on the stack.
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
func (p *Partition) search(a *csr.Rows, root, left int32) int32 {
	state, frames, finished := p.of, p.frames, p.finished
	starts, ends, col := a.Start, a.End, a.Col
	depth, waiting, visit := 0, 0, int32(firstVisit)
	v, next, low := root, starts[root], visit
	state[v] = visit
	left--
	for {
		// With nothing unseen and the least possible link, the rest of a row
		// can change nothing. Dense blocks skip most of their entries this way.
		for left > 0 || low != firstVisit {
			j := v
			for _, source := range col[next:ends[v]] {
				next++
				s := state[source]
				if s == unseen {
					j = source
					break
				}
				low = min(low, s)
			}
			if j == v {
				break
			}
			frames[depth] = frame{v, next, low}
			depth++
			visit++
			left--
			v, next, low, state[j] = j, starts[j], visit, visit
		}
		finished[waiting] = v
		waiting++
		if depth == 0 {
			p.appendComponent(finished[:waiting])
			return left
		}
		if low < state[v] {
			state[v] = low
		} else {
			first := waiting - 1
			for first > 0 && state[finished[first-1]] >= low {
				first--
			}
			p.appendComponent(finished[first:waiting])
			waiting = first
		}
		depth--
		v, next, low = frames[depth].vertex, frames[depth].next, min(frames[depth].low, low)
	}
}

func (p *Partition) appendComponent(members []int32) {
	c := int32(len(p.bounds) - 1)
	of, start := p.of, p.bounds[c]
	order := p.order[start:][:len(members)]
	for k, v := range members {
		of[v], order[k] = c, v
	}
	p.bounds = append(p.bounds, start+int32(len(members)))
}
