// Package improve builds orders and makes them better. It proves nothing about them.
package improve

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Greedy returns an order by the rule of Eades, Lin and Smyth (1993): sinks go last and
// sources first, and failing those, next comes the vertex with the most weight out less weight in.
// It cuts nothing from an acyclic graph. It treats pins as heavy edges and ignores budgets; see [Repair].
func Greedy(g *digraph.Graph) []int32 {
	p := newPeeling(g)
	order := make([]int32, g.N())
	head, back := 0, g.N()
	for head < back {
		v := p.pop()
		if p.vertices[v].degree[outgoing] == 0 {
			back--
			order[back] = v
		} else {
			order[head] = v
			head++
		}
		p.remove(v)
	}
	return order
}

const (
	incoming = 0
	outgoing = 1
	removed  = -1 // a degree that never counts down to 0
)

// peeling is a bucket queue of the vertices that remain, by score. A score that falls
// is noticed only when its vertex comes up, which saves half of the moves between buckets.
type peeling struct {
	g        *digraph.Graph
	vertices []peelingVertex
	ready    []int32 // sources and sinks
	buckets  []int32 // the first link of each, or 0
	links    []link
	top      int32
	sink     int32 // keeps the reads of warm
	// Weights are scaled so that scores span no more buckets than there are edges.
	scale, heaviest float64
}

type link struct{ vertex, next int32 }

type peelingVertex struct {
	degree [2]int32
	score  int32
	bucket int32 // the highest that holds the vertex
}

func newPeeling(g *digraph.Graph) *peeling {
	p := &peeling{g: g, vertices: pages.Make[peelingVertex](g.N()), links: pages.Make[link](2*g.N() + g.M()/2 + 1)[:1]}
	p.setScale()
	lowest, highest := int32(0), int32(0)
	for v := range int32(g.N()) {
		in, out := p.total(&g.In, v), p.total(&g.Out, v)
		p.vertices[v] = peelingVertex{degree: [2]int32{int32(len(digraph.Ends(&g.In, v))), int32(len(digraph.Ends(&g.Out, v)))}, score: out - in}
		lowest, highest = min(lowest, -in), max(highest, out)
	}
	p.buckets = make([]int32, highest-lowest+1)
	for v := range int32(g.N()) {
		vertex := &p.vertices[v]
		vertex.score -= lowest
		p.file(v)
		if min(vertex.degree[incoming], vertex.degree[outgoing]) == 0 {
			p.ready = append(p.ready, v)
		}
	}
	return p
}

func (p *peeling) setScale() {
	const steps = 1 << 16 // the fewest buckets for the heaviest vertex, when weights have to be rounded
	s := p.g.Weights()
	p.heaviest = s.Max
	if s.Pins > 0 {
		p.heaviest = s.PinWeight()
	}
	p.scale = 1
	if p.heaviest == 1 && s.Integers {
		return
	}
	most := 0.0
	for v := range int32(p.g.N()) {
		for _, rows := range []*csr.Rows{&p.g.In, &p.g.Out} {
			_, weights := digraph.Row(rows, v)
			total := 0.0
			for _, w := range weights {
				total += min(w, p.heaviest)
			}
			most = max(most, total)
		}
	}
	if limit := float64(min(steps, 4*p.g.M())); !s.Integers || s.Max == 0 || most > limit {
		p.scale = min(limit/most, math.MaxFloat64)
	}
}

func (p *peeling) rounded(w float64) int32 {
	if w > p.heaviest {
		w = p.heaviest
	}
	return int32(w*p.scale + 0.5)
}

func (p *peeling) share(rows *csr.Rows, v int32, k int) int32 {
	if rows.Val == nil {
		return 1
	}
	return p.rounded(rows.Val[int(rows.Start[v])+k])
}

func (p *peeling) total(rows *csr.Rows, v int32) (total int32) {
	if rows.Val == nil {
		return int32(len(digraph.Ends(rows, v)))
	}
	_, weights := digraph.Row(rows, v)
	for _, w := range weights {
		total += p.rounded(w)
	}
	return total
}

func (p *peeling) file(v int32) {
	score := p.vertices[v].score
	p.vertices[v].bucket = score
	k := p.links[0].next // the free list
	if k == 0 {
		k, p.links = int32(len(p.links)), append(p.links, link{})
	}
	p.links[0].next = p.links[k].next
	p.links[k], p.buckets[score] = link{v, p.buckets[score]}, k
	p.top = max(p.top, score)
}

func (p *peeling) pop() int32 {
	for len(p.ready) > 0 {
		v := p.ready[len(p.ready)-1]
		p.ready = p.ready[:len(p.ready)-1]
		if p.vertices[v].degree[incoming] >= 0 {
			return v
		}
	}
	for {
		for p.buckets[p.top] == 0 {
			p.top--
		}
		k := p.buckets[p.top]
		v := p.links[k].vertex
		p.buckets[p.top], p.links[k].next, p.links[0].next = p.links[k].next, p.links[0].next, k
		if vertex := &p.vertices[v]; vertex.bucket == p.top {
			if vertex.score == p.top {
				return v
			}
			p.file(v)
		}
	}
}

// Past warmFrom vertices, each look at a neighbour misses the cache. Plain
// reads beforehand let those misses overlap, which the loops that follow do not.
const warmFrom = 1 << 17

func (p *peeling) warm(targets, sources []int32) {
	vertices, sink := p.vertices, p.sink
	for _, u := range targets {
		sink += vertices[u].score
	}
	for _, u := range sources {
		sink += vertices[u].score
	}
	p.sink = sink
}

func (p *peeling) remove(v int32) {
	p.vertices[v].degree, p.vertices[v].bucket = [2]int32{removed, removed}, math.MaxInt32
	if len(p.vertices) >= warmFrom {
		p.warm(digraph.Ends(&p.g.Out, v), digraph.Ends(&p.g.In, v))
	}
	for k, u := range digraph.Ends(&p.g.Out, v) {
		vertex := &p.vertices[u]
		vertex.score += p.share(&p.g.Out, v, k)
		vertex.degree[incoming]--
		if vertex.degree[incoming] == 0 {
			p.ready = append(p.ready, u)
		} else if vertex.score > vertex.bucket {
			p.file(u)
		}
	}
	for k, u := range digraph.Ends(&p.g.In, v) {
		vertex := &p.vertices[u]
		vertex.score -= p.share(&p.g.In, v, k)
		vertex.degree[outgoing]--
		if vertex.degree[outgoing] == 0 {
			p.ready = append(p.ready, u)
		}
	}
}
