package ball

import (
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// solution is a matrix in the ball, in Frobenius form. An entry from an earlier
// stage is whole, one from a later stage is cut, and those within a stage are listed.
type solution struct {
	order   []int32 // the vertices as they settled
	stage   []int32
	inside  []keptEntry
	witness []wide.Float // on each block, a vector that proves its upper bound
	upper   float64      // the largest of those bounds
}

type keptEntry struct {
	entry int32
	value float64
}

// progress is the solution so far, and the vertices still to place.
type progress struct {
	solution
	settled []uint8 // 1 or 0; small enough to stay in cache
	live    []int32 // in increasing order; may hold settled vertices until compact
}

func (p *progress) unsettleAll(n int) {
	p.order, p.inside, p.upper = p.order[:0], p.inside[:0], 0
	p.stage, p.settled = buffer.Resize(p.stage, n), buffer.Filled(p.settled, n, 0)
	p.listLive()
}

func (p *progress) isLive(v int32) bool { return p.settled[v] == 0 }

func (p *progress) listLive() {
	p.live = buffer.Resize(p.live, len(p.stage))
	for v := range p.live {
		p.live[v] = int32(v)
	}
	p.compact()
}

func (p *progress) compact() {
	live := p.live[:0]
	for _, v := range p.live {
		if p.isLive(v) {
			live = append(live, v)
		}
	}
	p.live = live
}

// settle places a block of X next. Its rows must keep nothing from other live
// vertices, and the witness must prove the upper bound on it.
func (s *Solver) settle(block []int32, upper float64) {
	stage := int32(len(s.order))
	s.order = append(s.order, block...)
	s.upper = max(s.upper, upper)
	for _, v := range block {
		s.stage[v], s.settled[v] = stage, 1
	}
	for _, v := range block {
		if s.rule != Acyclic {
			s.inside = s.sparse.appendInside(s.inside, v)
		}
		s.key[v] = wide.Float{}
		s.x.retire(v)
	}
}

// settleAlone places a vertex that keeps nothing from live vertices but loops of the given weight.
func (s *Solver) settleAlone(v int32, loop float64) {
	if s.rule != Acyclic {
		s.witness[v] = wide.One()
	}
	s.settle([]int32{v}, loop)
}

// checkpoint is the state that each probe starts from.
type checkpoint struct {
	settled, inside int
	upper, budget   float64
	key             []wide.Float
}

// Keep makes later probes start where the last one ended, with its settled
// vertices gone. It suits probes with no less budget and no lower target.
func (s *Solver) Keep() {
	c := &s.restart
	c.settled, c.inside, c.upper, c.budget = len(s.order), len(s.inside), s.upper, s.budget
	c.key = append(c.key[:0], s.key...)
	if s.x == &s.sparse {
		s.sparse.keep()
	}
}

// recentKey is the last exact key. A probe with much the same budget starts from it, not from the checkpoint's.
type recentKey struct {
	budget float64
	key    []wide.Float
	least  wide.Float // of the live vertices
}

func (s *Solver) rememberKey() {
	r := &s.recent
	r.budget, r.key, r.least = s.budget, append(r.key[:0], s.key...), wide.One()
	for _, v := range s.live {
		if s.key[v].Less(r.least) {
			r.least = s.key[v]
		}
	}
}

func (s *Solver) rewind() {
	c := &s.restart
	for _, v := range s.order[c.settled:] {
		s.settled[v] = 0
	}
	s.order, s.inside, s.upper = s.order[:c.settled], s.inside[:c.inside], c.upper
	copy(s.key, c.key)
	s.listLive()
	if r := &s.recent; len(r.key) > 0 && math.Abs(s.budget-r.budget) < math.Abs(s.budget-c.budget)/8 {
		for _, v := range s.live {
			if s.key[v] = r.key[v]; r.key[v].IsZero() { // it settled early, so it counts for least
				s.key[v] = r.least.Scale(0.5)
			}
		}
	}
	s.x.revive()
}

// Live returns the vertices that the last probe could not settle.
func (s *Solver) Live() []int32 { return s.live }

// Save remembers the matrix of the last probe, which must have left no vertex live.
func (s *Solver) Save() {
	to := &s.saved
	to.order, to.stage = append(to.order[:0], s.order...), append(to.stage[:0], s.stage...)
	to.inside, to.witness, to.upper = append(to.inside[:0], s.inside...), append(to.witness[:0], s.witness...), s.upper
}

// Order returns the vertices in the Frobenius order of the saved matrix, or none if there is none.
func (s *Solver) Order() []int32 { return s.saved.order }

// Stages returns numbers that rise along [Solver.Order], and are equal within a block.
func (s *Solver) Stages() []int32 { return s.saved.stage }

// Apply writes the saved matrix over the component's entries of kept, which
// start as those of A, and its blocks' vectors over the component's vertices of witness.
func (s *Solver) Apply(kept []float64, witness []wide.Float) {
	a, stage := &s.Component, s.saved.stage
	for i, v := range a.Vertices {
		witness[v] = s.saved.witness[i]
		for k := a.Start[i]; k < a.End[i]; k++ {
			if stage[a.Col[k]] >= stage[i] {
				kept[a.Entry(k)] = 0
			}
		}
	}
	for _, e := range s.saved.inside {
		kept[a.Entry(e.entry)] = e.value
	}
}
