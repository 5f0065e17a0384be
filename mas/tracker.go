package mas

import (
	"math"
	"sync"
	"time"
)

// tracker adds up the parts' cuts and bounds while lanes improve them, and tells the caller.
type tracker struct {
	tell  func(cut, bound float64) // may be nil
	unit  float64
	loops float64

	mutex      sync.Mutex
	cut, bound float64
	counted    map[*part]bool // the open parts that are in the sums
	told       finding
	toldAt     time.Time
}

// tellEvery spaces out the reports within a round.
const tellEvery = 50 * time.Millisecond

func newTracker(tell func(cut, bound float64), unit, loops float64) *tracker {
	return &tracker{tell: tell, unit: unit, loops: loops, counted: map[*part]bool{}, told: finding{cut: math.Inf(1)}}
}

// restart adds up afresh, between rounds.
func (t *tracker) restart(components []*component) {
	t.cut, t.bound = t.loops, t.loops
	for _, c := range components {
		for _, p := range c.parts() {
			p.shown = p.finding
		}
		parts, forced := c.summands()
		t.cut, t.bound = t.cut+forced, t.bound+forced
		for _, p := range parts {
			t.cut, t.bound = t.cut+p.cut, t.bound+p.bound
			if !p.solved() {
				t.counted[p] = true
			}
		}
	}
	t.publish(t.cut*t.unit, t.bound*t.unit)
}

// note records a lane's cut and bound, and returns the best of all lanes for that part.
func (t *tracker) note(p *part, cut, bound float64) finding {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	cut, bound = min(cut, p.shown.cut), max(bound, p.shown.bound)
	if t.counted[p] {
		t.cut, t.bound = t.cut+(cut-p.shown.cut), t.bound+(bound-p.shown.bound)
	}
	p.shown.cut, p.shown.bound = cut, bound
	if t.tell != nil && time.Since(t.toldAt) >= tellEvery {
		t.publish(t.cut*t.unit, t.bound*t.unit)
	}
	return p.shown
}

func (t *tracker) publish(cut, bound float64) {
	cut = min(cut, t.told.cut)
	bound = min(max(bound, t.told.bound), cut)
	if t.tell != nil && (cut < t.told.cut || bound > t.told.bound) {
		t.told, t.toldAt = finding{cut: cut, bound: bound}, time.Now()
		t.tell(cut, bound)
	}
}
