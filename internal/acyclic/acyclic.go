// Package acyclic decides whether a ball of matrices holds one without a cycle, by Algorithm 1
// of Cvetković and Protasov, "Maximal acyclic subgraphs and closest stable matrices".
//
// A step finds a leading eigenvector of X and makes every row minimal against it. A vertex
// that no cycle of X reaches then settles: it goes before all the rest, so no row need spend on it again.
package acyclic

import (
	"context"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

// After slowSteps that each settle under one in slowShare of the live vertices, rows are updated locally.
const slowSteps, slowShare = 12, 16

// Solver holds one strongly connected component at a time, and reuses its storage for the next.
type Solver struct {
	// Steps counts the eigenvectors computed, and Work the entries that their products read.
	Steps int
	Work  int64
	// Ball is the component in hand. The solver's vertices are its rows.
	Ball rows.Ball

	machine   *kernel.Machine
	extractor submatrix.Extractor
	x         matrix
	sparse    *rows.Sparse
	bits      bitMatrix

	// key is the vector that rows are minimised against; 0 on settled vertices.
	key     []wide.Float
	order   []int32 // the vertices as they settled
	settled []uint8 // 1 or 0; small enough to stay in cache
	live    []int32 // in increasing order; may hold settled vertices until compact
	rough   rough
	local   local

	// Each probe starts with this key, and so many vertices settled.
	keptKey []wide.Float
	kept    int
}

// matrix is X, as [rows.Sparse] or [bitMatrix].
type matrix interface {
	Multiply(y, v []float64)
	Minimize(live []int32, key []wide.Float) (changed int)
	NextLive(i, cursor int32) (column, next int32)
	Retire(v int32)
	Keep()
	Revive(live []int32)
}

// New returns a solver for blocks with the given limits.
func New(machine *kernel.Machine, limits constraint.Set) *Solver {
	s := &Solver{machine: machine, Ball: rows.Ball{Limits: limits, Rule: rows.Acyclic}, sparse: rows.NewSparse(machine)}
	s.extractor.Trace = limits.Pinned != nil
	return s
}

// Load takes up the block of a on the given vertices. Unit weights stay implicit if
// integral is set, which promises that every budget to come is a whole number.
func (s *Solver) Load(ctx context.Context, a csr.Rows, vertices []int32, integral bool) {
	defer phase.Leave(ctx)
	s.Ball.Block = s.extractor.Extract(a, vertices)
	n := s.Ball.N()
	s.order, s.settled, s.key = s.order[:0], buffer.Filled(s.settled, n, 0), buffer.Filled(s.key, n, wide.One())
	s.listLive()
	s.rough.reset(n)
	s.local.indexed = false
	if s.x = &s.bits; !integral || !s.bits.Load(s.machine, &s.Ball) {
		s.useSparse(integral)
	}
	s.smooth(ctx)
	s.Keep()
}

func (s *Solver) useSparse(integral bool) {
	s.sparse.Load(&s.Ball, integral)
	s.sparse.Follow(s.settled)
	s.x = s.sparse
}

// Probe reports whether the given budget for each free row can remove every cycle. If it can,
// [Solver.Order] shows how, and otherwise [Solver.Live] shows why not.
func (s *Solver) Probe(ctx context.Context, budget float64) (acyclic bool, err error) {
	defer phase.Leave(ctx)
	s.Ball.Budget = budget
	s.rewind()
	for slow := 0; ctx.Err() == nil; s.smooth(ctx) {
		phase.Enter(ctx, phase.Rows)
		s.x.Minimize(s.live, s.key)
		phase.Enter(ctx, phase.SCC)
		settled := s.settleAcyclic()
		if settled == 0 {
			break // every minimal row keeps a live entry, so each matrix in the ball has a cycle
		}
		if settled*slowShare < len(s.live) {
			if slow++; slow%slowSteps == 0 {
				phase.Enter(ctx, phase.Rows)
				s.settleLocally()
			}
		}
		if len(s.live) == 0 {
			break
		}
	}
	return len(s.live) == 0, ctx.Err()
}

// Keep makes later probes start where the last one ended, with its settled vertices gone. It suits probes with no less budget.
func (s *Solver) Keep() {
	s.kept, s.keptKey = len(s.order), append(s.keptKey[:0], s.key...)
	s.x.Keep()
}

func (s *Solver) rewind() {
	for _, v := range s.order[s.kept:] {
		s.settled[v] = 0
	}
	s.order = s.order[:s.kept]
	copy(s.key, s.keptKey)
	s.listLive()
	s.x.Revive(s.live)
}

// Live returns the vertices that the last probe could not settle.
func (s *Solver) Live() []int32 { return s.live }

// Order returns the vertices that it settled, in turn. The next probe overwrites it.
func (s *Solver) Order() []int32 { return s.order }

func (s *Solver) settle(v int32) {
	s.order, s.settled[v], s.key[v] = append(s.order, v), 1, wide.Float{}
	s.x.Retire(v)
}

func (s *Solver) listLive() {
	s.live = buffer.Resize(s.live, len(s.settled))
	for v := range s.live {
		s.live[v] = int32(v)
	}
	s.compact()
}

func (s *Solver) compact() {
	live := s.live[:0]
	for _, v := range s.live {
		if s.settled[v] == 0 {
			live = append(live, v)
		}
	}
	s.live = live
}
