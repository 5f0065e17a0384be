package ball

import (
	"github.com/decycle-go/decycle/internal/buffer"
)

// front is a queue of rows whose ratios may have fallen.
type front struct {
	ring        []int32
	queued      []bool
	head, count int
}

func (f *front) reset(n int) {
	f.ring, f.queued, f.head, f.count = buffer.Resize(f.ring, n), buffer.Filled(f.queued, n, false), 0, 0
}

func (f *front) push(i int32) {
	if !f.queued[i] {
		f.queued[i], f.ring[(f.head+f.count)%len(f.ring)] = true, i
		f.count++
	}
}

func (f *front) pop() int32 {
	i := f.ring[f.head]
	f.head, f.count, f.queued[i] = (f.head+1)%len(f.ring), f.count-1, false
	return i
}

// march lowers one entry of v at a time, until its minimal row's ratio is the upper bound, and then visits the rows
// that use it. That keeps the bound, and moves a front of rows that are turning round at a cost for its own length.
//
// Rows are left short by half the slack. On the bound itself they would tie with cycles that hold it up, and close them.
func (l *loop) march(slack float64) {
	// It follows shortfalls down to this share of the worst, and gives up after so many rounds of the queue in which no row turns.
	const faintest, idleRounds = 0.01, 4
	f, v := &l.front, l.vector.v
	least, _ := l.machine.Range(l.x.Ratio)
	goal, short := l.upper*(1-slack/2), min(l.upper-(l.upper-least)*faintest, l.upper*(1-slack))
	f.reset(len(v))
	for _, i := range l.all {
		if l.x.Moved(i) && l.x.Ratio[i] < short {
			f.push(i)
		}
	}
	for work, idle := l.vector.spareWork(), 0; f.count > 0 && work > 0 && idle <= idleRounds*(f.count+16); idle++ {
		i := f.pop()
		if work -= len(l.ball.Row(i)) + 4; l.x.Update(i, v) {
			idle = 0
		}
		if l.x.Ratio[i] < short {
			v[i] = v[i].Scale(max(l.x.Ratio[i]/goal, steepest))
			for _, use := range l.peeling.uses(i) {
				f.push(use.Row)
			}
		}
	}
}
