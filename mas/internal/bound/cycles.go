package bound

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/internal/heap"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// cycleFinder finds cycles that are too short, by Dijkstra's method out of a vertex and into it at once.
type cycleFinder struct {
	p *program
	// penalty is added to each length, so that of equally short cycles those with few edges come first.
	penalty float32
	// enough is the length from which a cycle is of no interest.
	enough float32

	sides    [2]pathTree
	stamp    int32
	meetings []meeting
	onCycle  []int64
	walks    int64
	cycle    []int32
}

// pathTree is a shortest-path tree in one direction.
type pathTree struct {
	labels []label
	queue  heap.Heap[float32]
}

type label struct {
	stamp         int32
	distance      float32
	parent, entry int32
}

// meeting is an edge from the outward tree to the inward one.
type meeting struct {
	length float32
	ends   [2]int32
	edge   int32
}

func newCycleFinder(p *program) *cycleFinder {
	n := p.g.N()
	return &cycleFinder{p: p, penalty: firstPenalty, enough: 1, onCycle: pages.Make[int64](n), sides: [2]pathTree{
		{labels: pages.Make[label](n)}, {labels: pages.Make[label](n)},
	}}
}

const (
	// firstPenalty keeps the first searches near their roots. The penalty falls as the short cycles run out.
	firstPenalty = 0.05
	// lastPenalty keeps out cycles that are short by rounding alone.
	lastPenalty = 1e-6
)

// around adds short cycles to the pool, and returns how many. It looks only for those in which root comes first by
// the given positions. They end on an edge that points backward, and those are few and long, which keeps the search small.
func (s *cycleFinder) around(root int32, pos []int32) (added, work int) {
	return s.between([2]int32{root, root}, nil, pos, pos[root])
}

// against adds the short cycles that the reverse of a turned edge closes: paths from its source to its target.
func (s *cycleFinder) against(e int32, pos []int32) (added, work int) {
	return s.between([2]int32{s.p.from(e), s.p.g.Out.Col[e]}, []int32{proof.Reverse(e)}, pos, 0)
}

// between adds cycles that run from one root to the other and back by the closing edges, through no position before first.
func (s *cycleFinder) between(roots [2]int32, closing, pos []int32, first int32) (added, work int) {
	want := 1 + 2*len(digraph.Ends(&s.p.g.Out, roots[outward]))
	s.stamp++
	if s.stamp < 0 {
		clear(s.sides[outward].labels)
		clear(s.sides[inward].labels)
		s.stamp = 1
	}
	s.meetings = s.meetings[:0]
	for side, root := range roots {
		t := &s.sides[side]
		t.labels[root] = label{stamp: s.stamp, parent: -1}
		t.queue = append(t.queue[:0], heap.Entry[float32]{Vertex: root})
	}
	var scanned [2]int
	for len(s.sides[outward].queue) > 0 && len(s.sides[inward].queue) > 0 && len(s.meetings) < want {
		if s.sides[outward].queue[0].Key+s.sides[inward].queue[0].Key >= s.enough {
			break
		}
		side := outward
		if scanned[inward] < scanned[outward] {
			side = inward
		}
		scanned[side] += s.grow(side, pos, first)
	}
	slices.SortFunc(s.meetings, func(a, b meeting) int {
		return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.edge, b.edge))
	})
	work = 30 + scanned[outward] + scanned[inward] + 60*len(s.meetings)
	for _, m := range s.meetings {
		if s.trace(m, roots, closing) && s.p.addCycle(s.cycle) {
			work += addWork
			added++
			if added == want {
				break
			}
		}
		work += 5 * len(s.cycle)
	}
	return added, work
}

// addWork is the work of putting a short row in the pool.
const addWork = 260

// addCycle puts a cycle in the pool unless it is there already.
func (p *program) addCycle(edges []int32) bool {
	return !p.known[proof.Hash(edges, 1)] && p.add(proof.NewRow(slices.Clone(edges), 1, nil))
}

// grow settles the nearest vertex of one side and returns the work it took.
func (s *cycleFinder) grow(side int, pos []int32, first int32) (work int) {
	t, other := &s.sides[side], &s.sides[1-side]
	top := t.queue.Pop()
	u := top.Vertex
	if top.Key > t.labels[u].distance {
		return 20
	}
	horizon, penalty, stamp := s.enough-other.queue[0].Key, s.penalty, s.stamp
	start, ends := s.p.sides[side].Start[u], digraph.Ends(&s.p.sides[side], u)
	lengths, penalties := s.p.lengths[side][start:][:len(ends)], s.p.penalties[side][start:][:len(ends)]
	for k, v := range ends {
		if pos[v] < first {
			continue
		}
		distance := top.Key + lengths[k] + penalty*penalties[k]
		if far := &other.labels[v]; far.stamp == stamp && distance+far.distance < s.enough {
			m := meeting{length: distance + far.distance, edge: s.p.ids[side][start+int32(k)]}
			m.ends[side], m.ends[1-side] = u, v
			s.meetings = append(s.meetings, m)
		}
		if near := &t.labels[v]; distance < horizon && (near.stamp != stamp || distance < near.distance) {
			*near = label{stamp, distance, u, start + int32(k)}
			t.queue.Push(distance, v)
			work += 15
		}
	}
	return work + 35 + 3*len(ends)
}

// trace writes out the cycle of a meeting in its order, and reports whether it is simple and still too short.
func (s *cycleFinder) trace(m meeting, roots [2]int32, closing []int32) bool {
	s.walks++
	s.onCycle[roots[outward]], s.onCycle[roots[inward]] = s.walks, s.walks
	s.cycle = append(s.cycle[:0], m.edge)
	length := s.p.penalised(outward, m.edge, s.penalty)
	for side, v := range m.ends {
		labels := s.sides[side].labels
		for ; labels[v].parent >= 0; v = labels[v].parent {
			length += s.p.penalised(side, labels[v].entry, s.penalty)
			if s.onCycle[v] == s.walks || length >= s.enough {
				return false
			}
			s.onCycle[v] = s.walks
			s.cycle = append(s.cycle, s.p.ids[side][labels[v].entry])
		}
		if side == outward {
			slices.Reverse(s.cycle)
		}
	}
	s.cycle = append(s.cycle, closing...)
	return true
}
