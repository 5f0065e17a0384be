package lu

import (
	"context"
	"math"
	"math/bits"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/tuning"
)

const none = -1

// tree is an order of elimination, as fronts that each pass what is left of them to a later one.
type tree struct {
	fronts []treeFront
	owner  []int32 // the front that eliminates each vertex
	cost   Cost
}

type treeFront struct{ pivots, border, parent int32 }

// minDegree is the approximate minimum degree method of Amestoy, Davis and Duff. An eliminated
// vertex becomes an element, which stands for the clique of its neighbours, so the graph never grows.
type minDegree struct {
	nodes []node
	// pool holds the lists. That of a vertex has its elements and then its
	// neighbours, and that of an element has its vertices.
	pool             []int32
	byDegree, byHash []int32
	least            int32 // no listed vertex has a lower degree
	stamp            int64
	left             int32 // vertices not yet eliminated

	stage  []int32 // a vertex waits until all of earlier stages are gone; nil for one stage
	active int32
}

type node struct {
	// mark is 0 for an element that another has absorbed. For one next to the
	// pivot, it exceeds the stamp by the weight of its vertices outside the pivot's element.
	mark                    int64
	start, length, elements int32
	// weight counts the vertices that this one stands for. It is 0 if there are none,
	// and negated while the vertex is in the pivot's element.
	weight     int32
	degree     int32 // of a vertex, an upper bound; of an element, the weight of its vertices
	next, prev int32 // in a list by degree; or next in a list by hash, and the hash
	front      int32 // of an element
	into       int32 // the vertex or element that this one went into
}

// eliminate fills t with an order for g, and reports whether that stayed within the limit.
func (m *minDegree) eliminate(ctx context.Context, g *graph, stage []int32, limit Cost, t *tree) bool {
	hubs := m.load(g, stage)
	t.fronts, t.cost = t.fronts[:0], Cost{}
	for m.left > 0 {
		p := m.cheapest()
		pivots, clique := m.gather(p)
		m.measureElements(clique)
		pivots += m.prune(p, clique)
		m.mergeTwins(clique)
		m.left -= pivots
		m.relist(p, clique)

		border := m.nodes[p].degree + hubs
		m.nodes[p].front = int32(len(t.fronts))
		t.fronts = append(t.fronts, treeFront{pivots, border, p})
		t.cost.add(pivots, border)
		if len(t.fronts)%256 == 0 && (m.forecast(t.cost, border).exceeds(limit) || ctx.Err() != nil) {
			return false
		}
	}
	m.link(t, hubs)
	return !t.cost.exceeds(limit)
}

// forecast adds to the cost so far a low estimate of the rest, so that an expander is given up early.
// Degrees go on rising until the last front, even on a plane mesh.
func (m *minDegree) forecast(cost Cost, border int32) Cost {
	rest, degree := float64(m.left), float64(min(border, m.least))
	return Cost{cost.Fill + rest*degree/2, cost.Work + rest*degree*min(rest/8, tuning.DegreeRise*degree)}
}

// load returns the number of hubs. They go last and stay out of the graph, since every step would scan them.
func (m *minDegree) load(g *graph, stage []int32) (hubs int32) {
	n := g.size()
	m.nodes, m.pool = buffer.Resize(m.nodes, n), buffer.Resize(m.pool, 2*len(g.next)+n)
	m.pool = append(m.pool[:0], g.next...)
	m.byDegree, m.byHash = buffer.Filled(m.byDegree, n+1, none), buffer.Filled(m.byHash, 1<<min(bits.Len(uint(n)), 10), none)
	m.stage, m.active, m.stamp, m.least = stage, 0, 2, 0
	hub := int32(max(32, 8*math.Sqrt(float64(n))))
	for v := range int32(n) {
		degree := g.start[v+1] - g.start[v]
		m.nodes[v] = node{mark: 1, start: g.start[v], length: degree, weight: 1, degree: degree, front: none, into: none}
		if degree > hub {
			m.nodes[v].weight = 0
			hubs++
		} else {
			m.list(v)
		}
	}
	m.left = int32(n) - hubs
	return hubs
}

func (m *minDegree) waits(v int32) bool { return m.stage != nil && m.stage[v] > m.active }

func (m *minDegree) list(v int32) {
	if m.waits(v) {
		return
	}
	x := &m.nodes[v]
	x.next, x.prev = m.byDegree[x.degree], none
	if x.next != none {
		m.nodes[x.next].prev = v
	}
	m.byDegree[x.degree], m.least = v, min(m.least, x.degree)
}

func (m *minDegree) unlist(v int32) {
	if m.waits(v) {
		return
	}
	x := &m.nodes[v]
	if x.next != none {
		m.nodes[x.next].prev = x.prev
	}
	if x.prev != none {
		m.nodes[x.prev].next = x.next
	} else {
		m.byDegree[x.degree] = x.next
	}
}

// cheapest takes a vertex of least degree off the lists, and opens the next stage when they are empty.
func (m *minDegree) cheapest() int32 {
	for {
		for ; int(m.least) < len(m.byDegree); m.least++ {
			if p := m.byDegree[m.least]; p != none {
				m.unlist(p)
				return p
			}
		}
		m.active++
		for v, stage := range m.stage {
			if stage == m.active && m.nodes[v].weight > 0 {
				m.list(int32(v))
			}
		}
	}
}

func (m *minDegree) listOf(x *node) []int32 { return m.pool[x.start : x.start+x.length] }

// gather makes p an element, of its neighbours and the vertices of its elements, which it absorbs.
func (m *minDegree) gather(p int32) (pivots int32, clique []int32) {
	pivot := &m.nodes[p]
	own, start := m.listOf(pivot), len(m.pool)
	pivots, pivot.weight, pivot.degree = pivot.weight, 0, 0
	take := func(vertices []int32) {
		for _, v := range vertices {
			if x := &m.nodes[v]; x.weight > 0 {
				pivot.degree += x.weight
				x.weight = -x.weight
				m.pool = append(m.pool, v)
				m.unlist(v)
			}
		}
	}
	for _, e := range own[:pivot.elements] {
		if element := &m.nodes[e]; element.mark != 0 {
			take(m.listOf(element))
			element.mark, element.into = 0, p
		}
	}
	take(own[pivot.elements:])
	pivot.start = int32(start)
	return pivots, m.pool[start:]
}

func (m *minDegree) measureElements(clique []int32) {
	nodes, stamp := m.nodes, m.stamp
	for _, v := range clique {
		x := &nodes[v]
		for _, e := range m.pool[x.start : x.start+x.elements] {
			element := &nodes[e]
			if element.mark >= stamp {
				element.mark += int64(x.weight)
			} else if element.mark != 0 {
				element.mark = stamp + int64(element.degree+x.weight)
			}
		}
	}
}

// prune drops from each list in the clique what the pivot's element now covers, and bounds the
// degree outside it. Vertices with nothing outside are eliminated too, and it returns their number.
func (m *minDegree) prune(p int32, clique []int32) (pivots int32) {
	nodes, stamp := m.nodes, m.stamp
	for _, v := range clique {
		x := &nodes[v]
		list, kept, outside, hash := m.listOf(x), 0, int64(0), int32(0)
		for _, e := range list[:x.elements] {
			if element := &nodes[e]; element.mark > stamp {
				list[kept], outside, hash = e, outside+element.mark-stamp, hash+e
				kept++
			} else if element.mark != 0 {
				element.mark, element.into = 0, p
			}
		}
		elements := kept
		for _, u := range list[x.elements:] {
			if weight := nodes[u].weight; weight > 0 {
				list[kept], outside, hash = u, outside+int64(weight), hash+u
				kept++
			}
		}
		if kept == 0 {
			pivots -= x.weight
			nodes[p].degree += x.weight
			x.weight, x.into = 0, p
			continue
		}
		// The list has lost p or one of its elements, so there is room.
		list[kept] = list[elements]
		list[elements] = p
		x.length, x.elements, x.degree = int32(kept+1), int32(elements+1), int32(min(int64(x.degree), outside))
		x.prev = hash & int32(len(m.byHash)-1)
		x.next, m.byHash[x.prev] = m.byHash[x.prev], v
	}
	m.stamp += int64(len(nodes)) + 1
	return pivots
}

// mergeTwins lets one vertex stand for all in the clique that have the same list.
func (m *minDegree) mergeTwins(clique []int32) {
	nodes := m.nodes
	for _, member := range clique {
		if nodes[member].weight == 0 {
			continue
		}
		v := m.byHash[nodes[member].prev]
		m.byHash[nodes[member].prev] = none
		for ; v != none && nodes[v].next != none; v = nodes[v].next {
			x := &nodes[v]
			for _, u := range m.listOf(x) {
				nodes[u].mark = m.stamp
			}
			for link := &x.next; *link != none; {
				if y := &nodes[*link]; m.isTwin(v, *link) {
					x.weight += y.weight
					y.weight, y.into, *link = 0, v, y.next
				} else {
					link = &y.next
				}
			}
			m.stamp++
		}
	}
}

// isTwin reports whether u has the list of v, which is stamped.
func (m *minDegree) isTwin(v, u int32) bool {
	x, y := &m.nodes[v], &m.nodes[u]
	if x.length != y.length || x.elements != y.elements || (m.stage != nil && m.stage[u] != m.stage[v]) {
		return false
	}
	for _, w := range m.listOf(y) {
		if m.nodes[w].mark != m.stamp {
			return false
		}
	}
	return true
}

// relist gives the vertices that remain in the clique their new degrees.
func (m *minDegree) relist(p int32, clique []int32) {
	pivot, kept := &m.nodes[p], 0
	for _, v := range clique {
		if x := &m.nodes[v]; x.weight < 0 {
			x.weight = -x.weight
			x.degree = min(x.degree+pivot.degree, m.left) - x.weight
			m.list(v)
			clique[kept] = v
			kept++
		}
	}
	pivot.length, m.pool = int32(kept), m.pool[:int(pivot.start)+kept]
}

// link gives each front its parent in place of its pivot, and each vertex its front.
func (m *minDegree) link(t *tree, hubs int32) {
	root := int32(none)
	if hubs > 0 {
		root = int32(len(t.fronts))
	}
	for f := range t.fronts {
		front := &t.fronts[f]
		if into := m.nodes[front.parent].into; into != none {
			front.parent = m.nodes[into].front
		} else {
			front.parent = root
		}
	}
	if hubs > 0 {
		t.fronts = append(t.fronts, treeFront{hubs, 0, none})
		t.cost.add(hubs, 0)
	}
	t.owner = buffer.Resize(t.owner, len(m.nodes))
	for v := range m.nodes {
		x := &m.nodes[v]
		for x.front == none && x.into != none {
			x = &m.nodes[x.into]
		}
		if t.owner[v] = x.front; x.front == none {
			t.owner[v] = root
		}
		m.nodes[v].front = t.owner[v]
	}
}
