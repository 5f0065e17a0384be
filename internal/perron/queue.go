package perron

import (
	"math/bits"

	"github.com/decycle-go/decycle/internal/buffer"
)

// Costs below 2<<costBits have a class each. Larger ones are rounded down to that many bits.
const (
	costBits    = 4
	costClasses = (64 - costBits) << costBits
)

// costQueue holds vertices by rough cost, in circular lists whose heads follow the vertices.
type costQueue struct {
	links []link
	heads int32
	least int32 // no list before this holds a vertex
}

type link struct{ prev, next, class int32 }

func (q *costQueue) reset(n int) {
	q.links, q.heads, q.least = buffer.Resize(q.links, n+costClasses), int32(n), 0
	for v := range int32(len(q.links)) {
		q.links[v] = link{v, v, -1}
	}
}

// set queues v, or moves it, to the back of the list for its cost.
func (q *costQueue) set(v int32, cost uint64) {
	dropped := max(bits.Len64(cost)-costBits-1, 0)
	class := int32(dropped<<costBits) + int32(cost>>dropped)
	if q.links[v].class == class {
		return
	}
	q.unlink(v)
	head := q.heads + class
	last := q.links[head].prev
	q.links[v], q.links[last].next, q.links[head].prev = link{last, head, class}, v, v
	q.least = min(q.least, class)
}

// pop removes a cheapest vertex from a queue that is not empty. It must not be set again.
func (q *costQueue) pop() int32 {
	for ; ; q.least++ {
		if v := q.links[q.heads+q.least].next; v < q.heads {
			q.unlink(v)
			return v
		}
	}
}

func (q *costQueue) unlink(v int32) {
	l := q.links[v]
	q.links[l.prev].next, q.links[l.next].prev = l.next, l.prev
}
