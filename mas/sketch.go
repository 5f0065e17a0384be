package mas

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/bound"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// At effort Fast, the components of a large input are only sketched, unless they
// are tiny or thin enough to reduce: merging and reducing would take most of the time.
const (
	sketchInputEdges = 50_000
	sketchVertices   = 10
	sketchDegree     = 4
)

func (s *search) shouldSketch(span digraph.Span) bool {
	return s.level.sketch && s.feasible == nil && len(s.rows.Col) >= sketchInputEdges &&
		span.Len() > sketchVertices && s.edgesInto(span) >= sketchDegree*span.Len()
}

// sketch returns a finished part for a span: a greedy order after a few sweeps, and a bound from the opposite edges.
func (s *search) sketch(span digraph.Span, m *meter.Meter) *part {
	g := &digraph.Graph{In: s.rowsInside(span)}
	g.Out = digraph.Transpose(g.In)
	p := &part{g: g, finished: true}
	lightest := g.Weights().Min
	s.each(2, func(task int) {
		if task == 1 {
			p.bound = max(bound.Opposites(g), lightest)
			return
		}
		p.order = improve.Greedy(g)
		sift(g, p.order, m)
		p.cut = g.Cut(p.order)
	})
	return p
}

// sift takes fewer sweeps where degrees are high, since moves gain less there.
func sift(g *digraph.Graph, order []int32, m *meter.Meter) {
	improve.Sift(g, order, min(max(2, 100*g.N()/g.M()), 6), m)
}

// rowsInside returns the edges inside a span as they are, but for loops.
func (in *input) rowsInside(span digraph.Span) csr.Rows {
	if span.Len() == in.rows.N() && in.rows.Val == nil && in.loops == 0 {
		return in.rows
	}
	ptr, col := make([]int32, 1, span.Len()+1), pages.Make[int32](in.edgesInto(span))
	var val []float64
	if in.rows.Val != nil {
		val = pages.Make[float64](len(col))
	}
	count := int32(0)
	for _, v := range in.pieces.Members(span) {
		for k, u := range digraph.Ends(&in.rows, v) {
			if local, inside := span.Local(in.pieces.Place[u]); inside && u != v {
				col[count] = local
				if val != nil {
					val[count] = in.weight(in.rows.Start[v] + int32(k))
				}
				count++
			}
		}
		ptr = append(ptr, count)
	}
	if val != nil {
		val = val[:count]
	}
	return csr.Rows{Start: ptr[:span.Len()], End: ptr[1:], Col: col[:count], Val: val}
}
