package digraph

import "github.com/decycle-go/decycle/scc"

// Pieces lists the vertices of each strongly connected component in increasing order,
// which keeps whatever locality the numbering has.
type Pieces struct {
	// Order holds the components one after another, sources first.
	Order []int32
	// Place is the inverse of Order.
	Place []int32
	// Spans are the stretches of Order that hold the components of several vertices.
	Spans []Span
}

// Span is a stretch of an order.
type Span struct{ Start, End int32 }

// Len returns the number of places in the span.
func (s Span) Len() int { return int(s.End - s.Start) }

// Local returns how far into the span a place lies, and whether it lies there at all.
func (s Span) Local(place int32) (int32, bool) {
	return place - s.Start, uint32(place-s.Start) < uint32(s.End-s.Start)
}

// NewPieces lays out the components of a partition.
func NewPieces(partition *scc.Partition) *Pieces {
	p := &Pieces{Order: partition.Regroup(Identity(len(partition.Order())))}
	p.Place = Positions(p.Order)
	start := int32(0)
	for c := range int32(partition.Count()) {
		size := int32(len(partition.Members(c)))
		if size > 1 {
			p.Spans = append(p.Spans, Span{start, start + size})
		}
		start += size
	}
	return p
}

// Members returns the vertices in a span.
func (p *Pieces) Members(s Span) []int32 { return p.Order[s.Start:s.End] }

// Subgraph returns the part of g inside a span, numbered from the span's start.
func (p *Pieces) Subgraph(g *Graph, s Span) *Graph {
	if s.Len() == g.N() {
		return g
	}
	edges := 0
	for _, v := range p.Members(s) {
		edges += len(Ends(&g.In, v))
	}
	b := NewBuilder(s.Len(), edges)
	for _, v := range p.Members(s) {
		sources, weights := Row(&g.In, v)
		for k, u := range sources {
			if local, inside := s.Local(p.Place[u]); inside {
				b.Add(local, weights[k])
			}
		}
		b.Next()
	}
	return b.Graph()
}

// Arrange writes the vertices of a span into the same span of whole, in the given order of their local numbers.
func (p *Pieces) Arrange(whole []int32, s Span, local []int32) {
	for k, v := range local {
		whole[int(s.Start)+k] = p.Order[s.Start+v]
	}
}
