package mas

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/bound"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// A component is only sketched where merging and reducing it would take too much of the work: at effort Fast, and
// when it is a giant. Tiny components, and those thin enough to reduce, never are.
const (
	sketchInputEdges = 50_000
	sketchVertices   = 10
	sketchDegree     = 4
	// A giant has so many edges, and less than giantWork for each. That is too little for a bound to become useful,
	// and for a search that waits for memory at each move.
	giantEdges = 1 << 19
	giantWork  = 2500
	// reducingTime is about what it takes, for each edge of a giant, to reduce it and order the rest.
	reducingTime = 600 * time.Nanosecond
)

// sketch returns a part for a span that gets no rounds, or nil if the span is to be reduced.
// It has a greedy order, and a bound from the opposite edges.
func (s *search) sketch(ctx context.Context, span digraph.Span) *part {
	edges := s.edgesInto(span)
	giant := !s.level.sketch && edges >= cmp.Or(s.level.giantEdges, giantEdges) && s.workFor(edges) < giantWork*int64(edges) && !improve.IsDense(span.Len(), edges)
	if (!giant && !s.level.sketch) || s.feasible != nil || len(s.rows.Col) < sketchInputEdges || span.Len() <= sketchVertices || edges < sketchDegree*span.Len() {
		return nil
	}
	g := &digraph.Graph{In: s.rowsInside(span)}
	g.Out = digraph.TransposeOn(s.machine, g.In)
	p := &part{g: g, finished: true}
	lightest := g.Weights().Min
	s.each(2, func(task int) {
		if task == 0 {
			p.order = improve.Greedy(g)
			p.cut = g.CutOn(s.machine, p.order)
			return
		}
		if p.bound = max(bound.Opposites(g), lightest); giant {
			p.warm = improve.Warm(g, s.opt.machine(max(1, s.threads-1)), s.opt.Seed, s.meter(ctx, math.MaxInt64))
		}
	})
	if giant && improve.IsTangled(g, p.cut, p.bound) {
		return p
	}
	if p.warm = nil; giant && (!s.timed() || time.Until(s.deadline) > time.Duration(edges)*reducingTime) {
		return nil
	}
	s.sift(p, meter.New(ctx, math.MaxInt64))
	return p
}

// workFor returns about the work, or the nanoseconds, that each lane has for so many of the input's edges.
func (s *search) workFor(edges int) int64 {
	all := int64(len(s.rows.Col))
	work := s.level.workOn(int64(s.rows.N()), all)
	if s.timed() {
		work = int64(s.opt.Time)
	}
	return int64(float64(work) * float64(edges) / float64(all))
}

// sift takes fewer sweeps where degrees are high, since moves gain less there.
func (s *search) sift(p *part, m *meter.Meter) {
	order, sweeps := pages.Clone(p.order), min(max(3, 130*p.g.N()/p.g.M()), 6)
	if improve.IsDense(p.g.N(), p.g.M()) {
		sweeps = 2
	}
	improve.Sift(p.g, order, sweeps, s.machine, m)
	if cut := p.g.CutOn(s.machine, order); cut < p.cut {
		p.order, p.cut = order, cut
	}
}

// slide anneals the tangled giants, one after another on all threads.
func (s *search) slide(ctx context.Context) {
	var giants []*part
	edges := 0
	for _, c := range s.components {
		for _, p := range c.parts() {
			if p.warm != nil {
				giants = append(giants, p)
			}
			if p.warm != nil || !p.finished {
				edges += p.g.M()
			}
		}
	}
	for _, p := range giants {
		work := fixedLanes * s.workFor(p.g.M())
		if s.timed() {
			work = int64(float64(time.Until(s.deadline)) * float64(p.g.M()) / float64(edges))
		}
		order, cut := improve.Slide(p.g, p.warm, s.machine, s.opt.Seed, func(cut float64) { s.tracker.note(p, cut, 0) }, s.meter(ctx, work))
		if p.warm, edges = nil, edges-p.g.M(); cut < p.cut {
			p.order, p.cut = order, cut
		}
		s.tracker.restart(s.components)
	}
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
