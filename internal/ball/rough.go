package ball

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/wide"
)

var (
	// roughProducts is the number of products in a rough eigenvector, which starts from the last one.
	roughProducts = 3
	// roughShift damps periodic blocks, and keeps the vector positive on rows that were emptied.
	roughShift = 0.25
	// slowSteps is the number of steps that may each settle under a slowShare of
	// the live vertices, before rows are updated locally instead.
	slowSteps = 12
	slowShare = 16
	// maxRoughSteps bounds the rough steps of a probe that exact ones will finish.
	maxRoughSteps = 30
)

// rough is a few products' worth of power iteration on all live vertices at
// once. Any positive vector gives valid bounds, so early steps need no more.
type rough struct {
	v, y     []float64
	products int

	visited []bool
	path    []visit
}

type visit struct{ vertex, cursor int32 }

func (r *rough) reset(n int) {
	r.v, r.y, r.visited = buffer.Filled(r.v, n, 1), buffer.Resize(r.y, n), buffer.Resize(r.visited, n)
}

// smooth moves the rough vector towards the leading eigenvector of X, and makes it the key.
func (s *Solver) smooth() {
	const least = 1e-70 // a live vertex must count for something
	r := &s.rough
	s.Steps++
	for range roughProducts {
		r.products++
		s.x.multiply(r.y, r.v)
		_, peak := s.machine.Range(r.y)
		_, own := s.machine.Range(r.v)
		if scale := 1 / peak; scale > 0 && !math.IsInf(scale, 0) {
			s.machine.Combine(r.v, r.y, roughShift/own, scale)
		}
	}
	for _, v := range s.live {
		r.v[v] = max(r.v[v], least)
		s.key[v] = wide.From(r.v[v])
	}
}

// roughSteps alternates rough eigenvectors with row updates while they make
// quick progress, and reports whether that has decided the probe.
func (s *Solver) roughSteps(ctx context.Context, p *probe) (decided bool) {
	slow, changed := 0, 0
	for step := 0; ctx.Err() == nil; step++ {
		phase.Enter(ctx, phase.SCC)
		settled := s.settleAcyclic()
		switch {
		case len(s.live) == 0:
			return true
		case s.rule == Acyclic && settled == 0:
			return true // every minimal row keeps a live entry, so each matrix in the ball has a cycle
		case s.rule != Acyclic && (step == maxRoughSteps || (settled == 0 && changed*slowShare < len(s.live) && (step > 0 || s.exact.warm))):
			return false
		}
		if settled*slowShare < len(s.live) {
			if slow++; slow%slowSteps == 0 {
				phase.Enter(ctx, phase.Rows)
				if s.settleLocally(p.floor()); len(s.live) == 0 {
					return true
				}
			}
		}
		phase.Enter(ctx, phase.Eigenvector)
		s.smooth()
		phase.Enter(ctx, phase.Rows)
		changed = s.x.minimize(false, 0.001)
		if s.rule != Acyclic {
			s.exact.warm = false
			s.raiseLower(p, nil)
			if p.Upper = s.sparse.largestRatio(); p.above() {
				return true
			}
		}
	}
	return true
}

// settleAcyclic settles the vertices that no cycle of X reaches, and returns
// their number. It walks back along edges, and gives up a path as soon as it
// meets itself or an earlier one, so it reads about one entry of a row that stays.
func (s *Solver) settleAcyclic() int {
	r, before := &s.rough, len(s.order)
	clear(r.visited)
	for _, first := range s.live {
		if r.visited[first] {
			continue
		}
		r.visited[first] = true
		r.path = append(r.path[:0], visit{first, 0})
		for len(r.path) > 0 {
			last := &r.path[len(r.path)-1]
			from, cursor := s.x.nextLive(last.vertex, last.cursor)
			last.cursor = cursor
			if from < 0 {
				s.settleAlone(last.vertex, 0)
				r.path = r.path[:len(r.path)-1]
				continue
			}
			if r.visited[from] {
				break
			}
			r.visited[from] = true
			r.path = append(r.path, visit{from, 0})
		}
	}
	s.compact()
	return len(s.order) - before
}
