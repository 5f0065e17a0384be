// Package improve builds orders and makes them better. It proves nothing about them.
package improve

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Greedy returns an order by the rule of Eades, Lin and Smyth (1993): sinks go last and
// sources first, and failing those, next comes the vertex with the most weight out less weight in.
// It cuts nothing from an acyclic graph. It treats pins as heavy edges and ignores budgets; see [Repair].
func Greedy(g *digraph.Graph) []int32 {
	p := newPeeling(g)
	order := make([]int32, g.N())
	front, back := 0, g.N()
	for front < back {
		v := p.pop()
		if p.vertices[v].degree[outgoing] == 0 {
			back--
			order[back] = v
		} else {
			order[front] = v
			front++
		}
		p.remove(v)
	}
	return order
}

const (
	incoming = 0
	outgoing = 1
	removed  = math.MinInt32 / 2 // a degree that never counts down to 0
)

// peeling is a bucket queue of the vertices that remain, by score. A score that falls
// is noticed only when its vertex comes up, which saves half of the moves between buckets.
type peeling struct {
	g        *digraph.Graph
	vertices []peelingVertex
	ready    []int32 // sources and sinks
	buckets  [][]int32
	top      int32
	// Weights are scaled so that scores span no more buckets than there are edges.
	scale, heaviest float64
}

type peelingVertex struct {
	degree [2]int32
	score  int32
	bucket int32 // the highest that holds the vertex
}

func newPeeling(g *digraph.Graph) *peeling {
	p := &peeling{g: g, vertices: make([]peelingVertex, g.N())}
	p.setScale()
	lowest, highest := int32(0), int32(0)
	for v := range int32(g.N()) {
		in, out := p.total(&g.In, v), p.total(&g.Out, v)
		p.vertices[v] = peelingVertex{degree: [2]int32{int32(len(g.In.Row(v))), int32(len(g.Out.Row(v)))}, score: out - in}
		lowest, highest = min(lowest, -in), max(highest, out)
	}
	p.buckets = make([][]int32, highest-lowest+1)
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
		p.heaviest = min(max(4*s.Max, math.SmallestNonzeroFloat64), math.MaxFloat64)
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

func (p *peeling) total(rows *csr.Rows, v int32) (total int32) {
	_, weights := digraph.Row(rows, v)
	for _, w := range weights {
		total += p.rounded(w)
	}
	return total
}

func (p *peeling) file(v int32) {
	score := p.vertices[v].score
	p.vertices[v].bucket = score
	p.buckets[score] = append(p.buckets[score], v)
	p.top = max(p.top, score)
}

func (p *peeling) pop() int32 {
	for {
		from := &p.ready
		if len(p.ready) == 0 {
			for len(p.buckets[p.top]) == 0 {
				p.top--
			}
			from = &p.buckets[p.top]
		}
		v := (*from)[len(*from)-1]
		*from = (*from)[:len(*from)-1]
		switch vertex := &p.vertices[v]; {
		case vertex.degree[incoming] < 0:
		case from == &p.ready || vertex.score == p.top:
			return v
		case vertex.bucket == p.top:
			p.file(v)
		}
	}
}

func (p *peeling) remove(v int32) {
	p.vertices[v].degree, p.vertices[v].bucket = [2]int32{removed, removed}, math.MaxInt32
	targets, weights := digraph.Row(&p.g.Out, v)
	for k, u := range targets {
		vertex := &p.vertices[u]
		vertex.score += p.rounded(weights[k])
		if vertex.degree[incoming]--; vertex.degree[incoming] == 0 {
			p.ready = append(p.ready, u)
		} else if vertex.score > vertex.bucket {
			p.file(u)
		}
	}
	sources, weights := digraph.Row(&p.g.In, v)
	for k, u := range sources {
		vertex := &p.vertices[u]
		vertex.score -= p.rounded(weights[k])
		if vertex.degree[outgoing]--; vertex.degree[outgoing] == 0 {
			p.ready = append(p.ready, u)
		}
	}
}
