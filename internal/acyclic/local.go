package acyclic

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// local updates rows one at a time as their neighbours settle. Where vertices
// can only settle in a long sequence, a whole step for each would be quadratic.
type local struct {
	columns submatrix.Columns
	indexed bool
	queue   []int32
	// wait is the weight that must settle out of a row before it is tried again,
	// so that a hub is tried only a few times. It is negative in the queue.
	wait []float64
}

// settleLocally makes rows minimal against the key as it stands, less the
// vertices that settle meanwhile, until each keeps something live.
func (s *Solver) settleLocally() {
	const nearly = 1 - 1e-6 // subtraction must not hide a row that is ready
	if s.x != s.sparse {
		s.useSparse(true)
	}
	l := &s.local
	if !l.indexed {
		l.columns.Index(s.machine, s.Ball.Rows)
		l.indexed = true
	}
	l.wait, l.queue = buffer.Filled(l.wait, s.Ball.N(), -1), append(l.queue[:0], s.live...)
	for next := 0; next < len(l.queue); next++ {
		v := l.queue[next]
		if live := s.sparse.MinimizeOne(v, s.key); live > 0 {
			l.wait[v] = live * nearly
			continue
		}
		s.settle(v)
		for _, use := range l.columns.Of(v) {
			if i := use.Row; s.settled[i] == 0 && l.wait[i] >= 0 {
				if l.wait[i] -= s.Ball.Value(use.Entry); l.wait[i] < 0 {
					l.queue = append(l.queue, i)
				}
			}
		}
	}
	s.compact()
}
