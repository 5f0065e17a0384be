package vertexset

import (
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/scc"
)

const (
	// mostGrowth is how many more edges a bypass may add than it deletes. A checker allows no more.
	mostGrowth = 16
	// mostCompared is the longest row that is compared with others, which keeps a pass linear.
	mostCompared = 256
	// lookupWork is the work of looking for an edge.
	lookupWork = 15
)

func (p *pass) takeLoops() {
	for v := range int32(p.N()) {
		if p.has(v, v) {
			p.take(v, v)
		}
	}
}

// settleVertices decides the vertices that some cheapest solution is known to remove or to keep.
func (p *pass) settleVertices() {
	p.takeLoops()
	components := scc.Find(p.In)
	for v := range int32(p.N()) {
		if !p.gone(v) && len(components.Members(components.Of(v))) == 1 {
			p.forget(v)
		}
	}
	var sources, targets []int32
	for v := int32(0); int(v) < p.N() && !p.meter.Halted(); v++ {
		if p.fates[v] != untouched {
			continue
		}
		sources, targets = p.remaining(sources, p.sources(v)), p.remaining(targets, p.targets(v))
		small := len(sources)*len(targets) <= len(sources)+len(targets)+mostGrowth
		switch {
		case small && (p.mustStay(v) || p.canStandIn(sources, v) || p.canStandIn(targets, v)):
			p.bypass(v)
		case len(sources)+len(targets) <= mostCompared && !p.meter.Done():
			p.takeDominating(v, sources, targets)
		}
	}
}

func (p *pass) remaining(buffer, row []int32) []int32 {
	return slices.DeleteFunc(append(buffer[:0], row...), p.gone)
}

// canStandIn reports whether one side of v is a two-way clique of vertices that cost no more. A solution
// keeps one of them at most, and can remove that in place of v.
func (p *pass) canStandIn(side []int32, v int32) bool {
	for k, u := range side {
		if p.Costs[u] > p.Costs[v] || !p.all(side[:k], u, p.twoWay) {
			return false
		}
	}
	return true
}

// takeDominating takes a two-way neighbour u of v, if a solution that keeps u can keep v in its place.
func (p *pass) takeDominating(v int32, sources, targets []int32) {
	from := func(w, u int32) bool { return p.has(u, w) }
	for _, u := range sources {
		if _, back := slices.BinarySearch(targets, u); !back || p.mustStay(u) || p.Costs[u] > p.Costs[v] {
			continue
		}
		if p.all(sources, u, p.twoWay) || p.all(targets, u, p.twoWay) || (p.all(sources, u, p.has) && p.all(targets, u, from)) {
			p.take(u, v)
		}
	}
}

// foldFunnels looks for a vertex v whose neighbours, apart from one u that costs the same, can stand in for it. Some cheapest solution
// then keeps just one of the two. All their edges must be two-way, so that the choice asks only that the neighbours of the one kept go.
func (p *pass) foldFunnels() {
	isPlain := func(v int32) bool {
		return p.fates[v] == untouched && !p.mustStay(v) && len(p.sources(v)) <= mostCompared && slices.Equal(p.sources(v), p.targets(v))
	}
	others := func(v, u int32) []int32 {
		return slices.DeleteFunc(slices.Clone(p.targets(v)), func(w int32) bool { return w == u })
	}
	for v := range int32(p.N()) {
		for _, u := range p.targets(v) {
			near, far := len(p.targets(v)), len(p.targets(u))
			if p.meter.Done() || !isPlain(v) {
				break
			}
			if p.Costs[u] != p.Costs[v] || (near-1)*(far-1) > near+far+mostGrowth || !isPlain(u) {
				continue
			}
			if clique := others(v, u); len(clique) > 0 && p.canStandIn(clique, v) {
				p.fold(u, v, others(u, v), clique)
			}
		}
	}
}

// all reports whether each of the vertices that remain, other than u, is joined to u.
func (p *pass) all(vertices []int32, u int32, joined func(w, u int32) bool) bool {
	for _, w := range vertices {
		p.meter.Spend(lookupWork)
		if w != u && !p.gone(w) && !joined(w, u) {
			return false
		}
	}
	return true
}

// dropEdges deletes edges that lie on no cycle without a chord. Breaking those cycles breaks all.
// They are two-way pairs, or else consist of one-way edges.
func (p *pass) dropEdges() {
	oneWay := &Graph{Graph: digraph.Graph{In: without(p.In, p.Out), Out: without(p.Out, p.In)}}
	components := scc.Find(oneWay.In)
	shortcuts := func(rows *csr.Rows, near, far int32, joined func(w, u int32) bool) bool {
		row := digraph.Ends(rows, near)
		return len(row) <= mostCompared && !p.meter.Done() && p.all(row, far, joined)
	}
	from := func(w, u int32) bool { return p.has(u, w) }
	for v := int32(0); int(v) < p.N() && !p.meter.Halted(); v++ {
		for k, u := range p.targets(v) {
			if oneWay.has(v, u) && (components.Of(u) != components.Of(v) || shortcuts(&oneWay.In, v, u, p.has) || shortcuts(&oneWay.Out, u, v, from)) {
				p.drop(v, k)
			}
		}
	}
}

// without returns each of some sorted rows less the vertices that another has in the same row.
func without(rows, other csr.Rows) csr.Rows {
	ptr, col := make([]int32, 1, rows.N()+1), make([]int32, 0, len(rows.Col))
	for v := range int32(rows.N()) {
		for _, u := range digraph.Ends(&rows, v) {
			if _, found := slices.BinarySearch(digraph.Ends(&other, v), u); !found {
				col = append(col, u)
			}
		}
		ptr = append(ptr, int32(len(col)))
	}
	return csr.Rows{Start: ptr[:rows.N()], End: ptr[1:], Col: col}
}
