package ball

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// exact splits the live vertices into classes. The top class is the support of
// a minimal leading eigenvector of X, the next is the same for what is left, and
// so on. With each class negligible beside those above it, one row update
// improves them all, and none can come to reach another that it did not.
type exact struct {
	blocks  scc.Partition
	form    perron.Form
	current bool // whether blocks is of this component, so that it can be updated
	warm    bool // whether vector is nearer the eigenvector than the rough one

	classes    []class
	ranking    []int32
	live       []liveBlock
	classOf    []int32
	inTopClass []bool
	vector     []wide.Float // on each class, its eigenvector
}

type class struct {
	basic int32   // the block that attains its radius
	rate  float64 // a lower bound for that, raised to those of the classes that reach it
	// priority is the rate, but the top class stays on top among equals. If they took turns, so would rows that both reach.
	priority float64
	upper    float64
	rank     int32
}

type liveBlock struct {
	id    int32
	upper float64
}

func (e *exact) reset() { e.current, e.warm = false, false }

// outranks reports whether class a goes above class b. Of two equal radii the later one does, as it may be reached from the other.
func (e *exact) outranks(a, b int32) int {
	return cmp.Or(cmp.Compare(e.classes[a].priority, e.classes[b].priority), cmp.Compare(a, b))
}

// updateBlocks brings the Frobenius form up to date with the rows that have changed.
func (s *Solver) updateBlocks() {
	e, n := &s.exact, s.Component.N()
	changed := s.sparse.takeChanged()
	if e.current && len(changed) < n/2 {
		e.blocks.Update(s.sparse.Rows, changed)
	} else {
		e.blocks.Reset(s.sparse.Rows)
	}
	if !e.current {
		e.classOf, e.inTopClass, e.vector = buffer.Resize(e.classOf, n), buffer.Filled(e.inTopClass, n, false), buffer.Filled(e.vector, n, wide.Float{})
	}
	e.current, e.form = true, perron.Form{Rows: s.sparse.Rows, Blocks: &e.blocks}
}

// classify settles each block whose radius is within the floor and that no live
// block reaches, puts the others in classes, and returns an upper bound for the radius of X.
func (s *Solver) classify(ctx context.Context, floor, tolerance float64) (upper float64) {
	e := &s.exact
	s.Steps++
	phase.Enter(ctx, phase.SCC)
	s.updateBlocks()
	phase.Enter(ctx, phase.Eigenvector)
	for _, v := range s.live {
		if !e.warm {
			e.vector[v] = s.key[v]
		}
		s.witness[v] = e.vector[v]
	}
	e.warm, e.classes, e.live = true, e.classes[:0], e.live[:0]
	for c := range int32(e.blocks.Count()) {
		members := e.blocks.Members(c)
		if !s.isLive(members[0]) {
			continue
		}
		id := s.classReaching(c)
		below, own := math.Nextafter(floor, math.Inf(1)), class{basic: c}
		if id >= 0 {
			below, own.rate, own.priority = e.classes[id].rate, e.classes[id].rate, e.classes[id].priority
		}
		b := s.perron.Radius(ctx, &e.form, c, s.witness, perron.Goal{Tolerance: tolerance, Below: below})
		switch {
		case b.Upper >= below && b.Upper > 0:
			id = int32(len(e.classes))
			own.rate, own.upper, own.priority = max(own.rate, b.Lower), b.Upper, max(own.priority, b.Lower)
			if e.inTopClass[members[0]] {
				own.priority = max(own.priority, b.Upper*(1+leastGain/4))
			}
			e.classes = append(e.classes, own)
		case id < 0:
			for _, v := range members {
				e.vector[v] = s.witness[v]
			}
			s.settle(members, b.Upper)
			continue
		}
		upper = max(upper, b.Upper)
		e.live = append(e.live, liveBlock{c, b.Upper})
		for _, v := range members {
			e.classOf[v] = id
		}
	}
	s.compact()
	return max(upper, s.upper)
}

// classReaching returns the highest class with an edge into block c from outside it, or -1.
func (s *Solver) classReaching(c int32) int32 {
	e, best := &s.exact, int32(-1)
	if len(e.classes) == 0 {
		return best
	}
	for _, v := range e.blocks.Members(c) {
		for _, j := range s.sparse.Col[s.sparse.Start[v]:s.sparse.End[v]] {
			if id := e.classOf[j]; id != best && s.isLive(j) && e.blocks.Of(j) != c && (best < 0 || e.outranks(id, best) > 0) {
				if best = id; len(e.classes) == 1 {
					return best
				}
			}
		}
	}
	return best
}

// extend carries each class's vector from its basic block to the rest of it, and makes the ranked vectors the key.
func (s *Solver) extend(ctx context.Context, tolerance float64) {
	e := &s.exact
	e.ranking = e.ranking[:0]
	for id := range int32(len(e.classes)) {
		e.ranking = append(e.ranking, id)
	}
	slices.SortFunc(e.ranking, func(a, b int32) int { return e.outranks(b, a) })
	for rank, id := range e.ranking {
		e.classes[id].rank = int32(rank)
	}
	for _, b := range e.live {
		members := e.blocks.Members(b.id)
		class := e.classes[e.classOf[members[0]]]
		if class.basic == b.id {
			for _, v := range members {
				s.key[v] = s.witness[v].Demote(class.rank)
			}
		} else {
			s.perron.Respond(ctx, &e.form, b.id, class.upper, nil, s.key, tolerance)
		}
		for _, v := range members {
			e.vector[v], e.inTopClass[v] = s.key[v].Demote(-class.rank), class.rank == 0
		}
	}
}

// settleBlocks accepts X as it was last classified.
func (s *Solver) settleBlocks() {
	for _, b := range s.exact.live {
		s.settle(s.exact.blocks.Members(b.id), b.upper)
	}
	s.compact()
}
