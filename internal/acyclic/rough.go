package acyclic

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	// roughProducts is the number of products in a rough eigenvector, which starts from the last one.
	roughProducts = 2
	// roughShift damps periodic blocks, and keeps the vector positive on rows that were emptied.
	roughShift = 0.5
)

// rough is a few products' worth of power iteration on all live vertices at
// once. Any positive vector gives a valid verdict, so no step needs more.
type rough struct {
	v, y []float64

	ranks   rows.Ranker
	visited []bool
	path    []visit
}

type visit struct{ vertex, cursor int32 }

func (r *rough) reset(n int) {
	r.v, r.y, r.visited = buffer.Resize(r.v, n), buffer.Resize(r.y, n), buffer.Resize(r.visited, n)
}

// smooth moves the key towards the leading eigenvector of X.
func (s *Solver) smooth(ctx context.Context) {
	const least = 1e-70 // a live vertex must count for something
	phase.Enter(ctx, phase.Eigenvector)
	r := &s.rough
	s.Steps++
	clear(r.v)
	for _, v := range s.live {
		r.v[v] = min(max(s.key[v].Float64(), least), 1/least)
	}
	for range roughProducts {
		s.Work += int64(s.Ball.End[len(r.v)-1])
		s.x.Multiply(r.y, r.v)
		if s.x == &s.bits {
			for _, settled := range s.order {
				r.y[settled] = 0
			}
		}
		_, peak := s.machine.Range(r.y)
		_, own := s.machine.Range(r.v)
		if scale := 1 / peak; scale > 0 && !math.IsInf(scale, 0) {
			s.machine.Combine(r.v, r.y, roughShift/own, scale)
		}
	}
	for _, v := range s.live {
		s.key[v] = wide.From(max(r.v[v], least))
	}
}

// settleAcyclic settles the vertices that no cycle of X reaches, and returns
// their number. It walks back along edges, and gives up a path as soon as it
// meets itself or an earlier one, so it reads about one entry of a row that stays.
func (s *Solver) settleAcyclic() int {
	r, before := &s.rough, len(s.order)
	clear(r.visited)
	// Any topological order of X would do, but Algorithm 2 keeps more edges if small entries of the eigenvector go first.
	for _, first := range r.ranks.Ascending(s.live, s.key) {
		if r.visited[first] {
			continue
		}
		r.visited[first] = true
		r.path = append(r.path[:0], visit{first, 0})
		for len(r.path) > 0 {
			last := &r.path[len(r.path)-1]
			from, cursor := s.x.NextLive(last.vertex, last.cursor)
			last.cursor = cursor
			if from < 0 {
				s.settle(last.vertex)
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
