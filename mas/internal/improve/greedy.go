// Package improve builds orders and makes them better. It proves nothing about them.
package improve

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// Greedy returns an order by the rule of Eades, Lin and Smyth (1993): sinks go last and
// sources first, and failing those, next comes the vertex with the most weight out less weight in.
// It cuts nothing from an acyclic graph. It treats pins as heavy edges and ignores budgets; see [Repair].
func Greedy(g *digraph.Graph) []int32 {
	p := newPeeling(g)
	order := pages.Make[int32](g.N())
	head, back := 0, g.N()
	for head < back {
		for _, v := range p.nextBatch() {
			switch vertex := &p.vertices[v]; {
			case vertex.degree[incoming] < 0:
			case vertex.degree[outgoing] == 0:
				back--
				order[back] = v
				p.remove(v)
			case vertex.degree[incoming] == 0 || vertex.score >= vertex.bucket:
				order[head] = v
				head++
				p.remove(v)
			default: // an earlier vertex of the batch has lowered its score
				p.file(v)
			}
		}
	}
	return order
}

const (
	incoming = 0
	outgoing = 1
	removed  = -1 // a degree that never counts down to 0
)

// In a large graph, removing a vertex waits for four cache misses in a row. So from batchFrom vertices on, the best batchSize
// are chosen together and their waits overlap. They are so small a share of the graph that the cut hardly changes.
const batchFrom, batchSize = 1 << 17, 64

// peeling is a bucket queue of the vertices that remain, by score. A score that falls
// is noticed only when its vertex comes up, which saves half of the moves between buckets.
type peeling struct {
	g        *digraph.Graph
	vertices []peelingVertex
	ready    []int32 // sources and sinks
	buckets  stacks
	top      int32
	// batch has room for the vertices that are chosen together, and edges for the ends of their rows.
	batch, edges []int32
	// Weights are scaled so that scores span no more buckets than there are edges.
	scale, heaviest float64
}

type peelingVertex struct {
	degree [2]int32
	score  int32
	bucket int32 // the highest that holds the vertex
}

func newPeeling(g *digraph.Graph) *peeling {
	p := &peeling{g: g, vertices: pages.Make[peelingVertex](g.N()), batch: make([]int32, 1)}
	if g.N() >= batchFrom {
		p.batch = make([]int32, batchSize)
	}
	p.setScale()
	lowest, highest := int32(0), int32(0)
	for v := range int32(g.N()) {
		in, out := p.total(&g.In, v), p.total(&g.Out, v)
		p.vertices[v] = peelingVertex{degree: [2]int32{int32(len(digraph.Ends(&g.In, v))), int32(len(digraph.Ends(&g.Out, v)))}, score: out - in}
		lowest, highest = min(lowest, -in), max(highest, out)
	}
	p.buckets = newStacks(int(highest-lowest+1), 2*g.N()+g.M()/2)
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
	p.buckets.push(score, v)
	p.top = max(p.top, score)
}

// nextBatch returns some sources and sinks, or if there are none, the vertices with the highest scores.
func (p *peeling) nextBatch() []int32 {
	count := copy(p.batch, p.ready[max(0, len(p.ready)-len(p.batch)):])
	p.ready = p.ready[:len(p.ready)-count]
	if count == 0 {
		count = p.takeBest()
	}
	if count > 1 {
		p.fetch(p.batch[:count])
	}
	return p.batch[:count]
}

// takeBest fills the batch from the highest buckets, and returns how far.
func (p *peeling) takeBest() (count int) {
	for count < len(p.batch) && p.top >= 0 {
		level, popped := p.top, p.buckets.pop(p.top, p.batch[count:])
		if len(popped) == 0 {
			p.top--
		}
		kernel.Prefetch(p.vertices, popped)
		for _, v := range popped {
			switch vertex := &p.vertices[v]; {
			case vertex.bucket != level:
			case vertex.score == level:
				p.batch[count] = v
				count++
			default:
				p.file(v)
			}
		}
	}
	return count
}

// fetch asks for the memory that removing some vertices will read.
func (p *peeling) fetch(batch []int32) {
	kernel.Prefetch(p.g.In.Start, batch)
	kernel.Prefetch(p.g.Out.Start, batch)
	for _, rows := range bothWays(p.g) {
		p.edges = p.edges[:0]
		for _, v := range batch {
			p.edges = append(p.edges, rows.Start[v], rows.End[v]-1)
		}
		kernel.Prefetch(rows.Col, p.edges)
		kernel.Prefetch(rows.Val, p.edges)
	}
	for _, v := range batch {
		kernel.Prefetch(p.vertices, digraph.Ends(&p.g.Out, v))
		kernel.Prefetch(p.vertices, digraph.Ends(&p.g.In, v))
	}
}

func (p *peeling) remove(v int32) {
	p.vertices[v].degree, p.vertices[v].bucket = [2]int32{removed, removed}, math.MaxInt32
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
