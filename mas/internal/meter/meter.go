// Package meter counts work, so that a search of a given effort always stops at the same step.
//
// A unit of work is about a nanosecond of one core. A timed meter reads the clock instead.
package meter

import (
	"context"
	"math"
	"sync/atomic"
	"time"
)

// pollEvery is the work between looks at the context and the clock.
const pollEvery = 50_000

// Meter is an allowance of work for one goroutine.
type Meter struct {
	*counter
	start, end int64
}

// counter is shared by a meter and its parts.
type counter struct {
	ctx         context.Context
	began       time.Time // zero unless timed
	limit, used int64
	unpolled    int64
	stopped     bool
	cutoff      *Cutoff
}

// New returns a meter that runs out after the given work, or when ctx ends.
func New(ctx context.Context, work int64) *Meter {
	return &Meter{&counter{ctx: ctx, limit: work, stopped: ctx.Err() != nil}, 0, work}
}

// Spend records work done.
func (c *counter) Spend(work int) {
	if c.began.IsZero() {
		c.used += int64(work)
	}
	c.unpolled += int64(work)
	if c.unpolled >= pollEvery {
		c.poll()
	}
}

func (c *counter) poll() {
	c.unpolled, c.stopped = 0, c.ctx.Err() != nil
	if !c.began.IsZero() {
		c.used = int64(time.Since(c.began))
		c.stopped = c.stopped || c.used >= c.limit
	}
	if c.cutoff != nil && c.used > math.MaxInt64-c.cutoff.spare.Load() {
		c.stopped = true
	}
}

// Done reports whether the meter has run out.
func (m *Meter) Done() bool { return m.stopped || m.used >= m.end }

// Halted reports whether to drop even a step that is under way: the context has ended, or the time of the whole meter is up.
// Counted work never halts a step, since one that is finished is worth more than the little that it overspends.
func (c *counter) Halted() bool { return c.stopped }

// Used returns the work done since the meter was made.
func (m *Meter) Used() int64 { return m.used - m.start }

// Left returns the work that remains.
func (m *Meter) Left() int64 {
	if m.Done() {
		return 0
	}
	return m.end - m.used
}

// Progress returns the share of the allowance that is gone, from 0 to 1.
func (m *Meter) Progress() float64 {
	if m.Done() {
		return 1
	}
	return float64(m.Used()) / float64(m.end-m.start)
}

// Part returns a meter for at most the given part of what remains. What it spends, m spends too.
func (m *Meter) Part(work int64) *Meter {
	return &Meter{m.counter, m.used, m.used + min(work, m.Left())}
}

// Fork returns a meter for another goroutine, with at most the given part of what remains. Its work is for m to spend.
// A timed one runs until m does.
func (m *Meter) Fork(work int64) *Meter {
	if m.began.IsZero() {
		return New(m.ctx, min(work, m.Left()))
	}
	return Budget{m.ctx, m.began.Add(time.Duration(m.end))}.Meter(math.MaxInt64)
}

// Cutoff lets meters that start together stop once one has succeeded. The winner is the one
// that needed the least work, which does not depend on how the goroutines were scheduled.
type Cutoff struct {
	// spare is how far the winner's work lies below the greatest int64, so it is 0 while there is none.
	spare atomic.Int64
}

// Enter makes m run out when it has done more work than a winner.
func (c *Cutoff) Enter(m *Meter) { m.cutoff = c }

// Finish records a success after the given work.
func (c *Cutoff) Finish(work int64) {
	for old := c.spare.Load(); math.MaxInt64-work > old && !c.spare.CompareAndSwap(old, math.MaxInt64-work); {
		old = c.spare.Load()
	}
}
