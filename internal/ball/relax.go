package ball

import (
	"github.com/decycle-go/decycle/internal/buffer"
)

// worklist is a queue of rows whose ratios may have fallen.
type worklist struct {
	ring        []int32
	queued      []bool
	head, count int
}

func (w *worklist) reset(n int) {
	w.ring, w.queued, w.head, w.count = buffer.Resize(w.ring, n), buffer.Filled(w.queued, n, false), 0, 0
}

func (w *worklist) push(i int32) {
	if !w.queued[i] {
		w.queued[i], w.ring[(w.head+w.count)%len(w.ring)] = true, i
		w.count++
	}
}

func (w *worklist) pop() int32 {
	i := w.ring[w.head]
	w.head, w.count, w.queued[i] = (w.head+1)%len(w.ring), w.count-1, false
	return i
}

// relax is worklist relaxation. It lowers one entry of v at a time, until its minimal row's ratio is the upper bound, and then
// visits the rows that use it. That keeps the bound, and lets one layer of rows after another turn round at a cost for its own length.
//
// Rows are left short by half the slack. On the bound itself they would tie with cycles that hold it up, and close them.
func (l *loop) relax(slack float64) {
	// It follows shortfalls down to this share of the worst, and gives up after so many rounds of the queue in which no row turns.
	const faintest, idleRounds = 0.01, 4
	list, v := &l.worklist, l.vector.v
	least, _ := l.machine.Range(l.x.Ratio)
	goal, short := l.upper*(1-slack/2), min(l.upper-(l.upper-least)*faintest, l.upper*(1-slack))
	list.reset(len(v))
	for _, i := range l.all {
		if l.x.Moved(i) && l.x.Ratio[i] < short {
			list.push(i)
		}
	}
	for work, idle := l.vector.spareWork(), 0; list.count > 0 && work > 0 && idle <= idleRounds*(list.count+16); idle++ {
		i := list.pop()
		work -= len(l.ball.Row(i)) + 4
		if l.x.Update(i, v) {
			idle = 0
		}
		if l.x.Ratio[i] < short {
			v[i] = v[i].Scale(max(l.x.Ratio[i]/goal, steepest))
			for _, use := range l.peeling.uses(i) {
				list.push(use.Row)
			}
		}
	}
}
