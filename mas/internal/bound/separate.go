package bound

import (
	"cmp"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// separator finds cycles that are too short, by Dijkstra's method out of a vertex and into it at once.
type separator struct {
	p *program
	// toll is added to each length, so that of equally short cycles those with few edges come first.
	toll float64

	next     int32   // where the next tour starts
	sides    [2]tree // out of the vertex, and into it
	stamp    int64
	meetings []meeting
	onCycle  []int64
	walks    int64
	cycle    []int32
}

// tree is a shortest-path tree in one direction.
type tree struct {
	rows   csr.Rows
	ids    []int32 // each entry's index in g.Out
	labels []label
	queue  heap
}

type label struct {
	stamp        int64
	distance     float64
	parent, edge int32
}

// meeting is an edge from the outward tree to the inward one.
type meeting struct {
	length float64
	ends   [2]int32
	edge   int32
}

func newSeparator(p *program) *separator {
	g := p.g
	in := csr.Rows{Start: g.In.Start, End: g.In.End, Col: pages.Make[int32](g.M())}
	ids, next := pages.Make[int32](g.M()), pages.Clone(in.Start)
	for u := range int32(g.N()) {
		for k, v := range digraph.Ends(&g.Out, u) {
			in.Col[next[v]], ids[next[v]] = u, g.Out.Start[u]+int32(k)
			next[v]++
		}
	}
	return &separator{p: p, toll: firstToll, onCycle: pages.Make[int64](g.N()), sides: [2]tree{
		{rows: g.Out, ids: digraph.Identity(g.M()), labels: pages.Make[label](g.N())},
		{rows: in, ids: ids, labels: pages.Make[label](g.N())},
	}}
}

const (
	firstToll = 0.02
	lastToll  = 1e-13 // keeps out cycles that are short by rounding alone
)

// tour searches around one vertex after another, for about the given work or once round the graph.
func (s *separator) tour(limit int) (visited, work int) {
	g, added := s.p.g, 0
	for ; visited < g.N() && work < limit; visited++ {
		count, cost := s.around(s.next, 1+len(digraph.Ends(&g.Out, s.next))/2)
		added, work = added+count, work+cost
		s.next = (s.next + 1) % int32(g.N())
	}
	if 10*added < visited {
		s.toll = max(s.toll/2, lastToll)
	}
	return visited, work
}

// around adds up to want short cycles through root to the pool, and returns how many.
func (s *separator) around(root int32, want int) (added, work int) {
	s.stamp++
	s.meetings = s.meetings[:0]
	for side := range s.sides {
		t := &s.sides[side]
		t.labels[root] = label{stamp: s.stamp, parent: -1}
		t.queue = append(t.queue[:0], entry{0, root})
	}
	var scanned [2]int
	for len(s.sides[0].queue) > 0 && len(s.sides[1].queue) > 0 && len(s.meetings) < want {
		if s.sides[0].queue[0].key+s.sides[1].queue[0].key >= 1 {
			break
		}
		side := 0
		if scanned[1] < scanned[0] {
			side = 1
		}
		scanned[side] += s.grow(side)
	}
	slices.SortFunc(s.meetings, func(a, b meeting) int {
		return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.edge, b.edge))
	})
	work = 30 + scanned[0] + scanned[1] + 60*len(s.meetings)
	for _, m := range s.meetings {
		if s.trace(m) && s.p.add(s.cycle) {
			work += 100
			if added++; added == want {
				break
			}
		}
		work += 5 * len(s.cycle)
	}
	return added, work
}

// grow settles the nearest vertex of one side and returns the work it took.
func (s *separator) grow(side int) (work int) {
	t, other := &s.sides[side], &s.sides[1-side]
	top := t.queue.pop()
	u := top.vertex
	if top.key > t.labels[u].distance {
		return 30
	}
	horizon := 1 - other.queue[0].key
	ids := t.ids[t.rows.Start[u]:t.rows.End[u]]
	for k, v := range digraph.Ends(&t.rows, u) {
		distance := top.key + s.p.length(ids[k]) + s.toll
		if far := &other.labels[v]; far.stamp == s.stamp && distance+far.distance < 1 {
			m := meeting{length: distance + far.distance, edge: ids[k]}
			m.ends[side], m.ends[1-side] = u, v
			s.meetings = append(s.meetings, m)
		}
		if near := &t.labels[v]; distance < horizon && (near.stamp != s.stamp || distance < near.distance) {
			*near = label{s.stamp, distance, u, ids[k]}
			t.queue.push(entry{distance, v})
			work += 15
		}
	}
	return work + 40 + 5*len(ids)
}

// trace writes out the cycle of a meeting and reports whether it is simple and still too short.
func (s *separator) trace(m meeting) bool {
	s.walks++
	s.cycle = append(s.cycle[:0], m.edge)
	length := s.p.length(m.edge) + s.toll
	for side, v := range m.ends {
		labels := s.sides[side].labels
		for ; labels[v].parent >= 0; v = labels[v].parent {
			length += s.p.length(labels[v].edge) + s.toll
			if s.onCycle[v] == s.walks || length >= 1 {
				return false
			}
			s.onCycle[v] = s.walks
			s.cycle = append(s.cycle, labels[v].edge)
		}
	}
	return true
}
