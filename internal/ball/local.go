package ball

import (
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

// local updates rows one at a time as their neighbours settle. Where vertices
// can only settle in a long sequence, a whole step for each would be quadratic.
type local struct {
	columns submatrix.Columns
	indexed bool
	queue   []int32
	// wait is the cost that must settle out of a row before it is tried again,
	// so that a hub is tried only a few times. It is negative in the queue.
	wait []float64
}

// settleLocally makes rows minimal against the key as it stands, less the
// vertices that settle meanwhile, until none is left with only loops within the floor.
func (s *Solver) settleLocally(floor float64) {
	if s.x != &s.sparse {
		s.sparse.load(true)
		s.x = &s.sparse
	}
	const nearly = 1 - 1e-6 // subtraction must not hide a row that is ready
	l, x := &s.local, &s.sparse
	if !l.indexed {
		l.columns.Index(s.Component.Rows)
		l.indexed = true
	}
	l.wait, l.queue = buffer.Filled(l.wait, s.Component.N(), -1), append(l.queue[:0], s.live...)
	scratch := <-x.scratch
	for next := 0; next < len(l.queue); next++ {
		v := l.queue[next]
		own := s.key[v]
		s.key[v] = wide.One().Demote(int32(s.Component.N()) + 1) // loops go last
		x.minimizeRow(v, scratch, false, 0)
		s.key[v] = own
		loop, terms := perron.LoopWeight(&x.Rows, v)
		if terms > 1 {
			loop *= 1 + float64(terms)*0x1p-52
		}
		if excess, linked := x.liveCost(v); linked || loop > floor {
			l.wait[v] = (excess + max(0, min(loop-floor, x.cost(loop)))) * nearly
			continue
		}
		s.settleAlone(v, loop)
		for _, use := range l.columns.Of(v) {
			if i := use.Row; s.isLive(i) && l.wait[i] >= 0 {
				if l.wait[i] -= x.cost(s.Component.Value(use.Entry)) * x.scaleOf(i); l.wait[i] < 0 {
					l.queue = append(l.queue, i)
				}
			}
		}
	}
	x.scratch <- scratch
	s.compact()
}
