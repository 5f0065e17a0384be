// Package meter counts work, so that a search of a given effort always stops at the same step.
// A timed meter reads the clock instead.
package meter

import (
	"context"
	"math"
	"sync/atomic"
	"time"
)

// Work is what a budget is counted in. A unit takes about a nanosecond of one core.
type Work int64

// Unlimited is more work than any search does.
const Unlimited Work = math.MaxInt64

// workIn and [Work.duration] are the only ways between work and time.
func workIn(d time.Duration) Work { return Work(d.Nanoseconds()) }

func (w Work) duration() time.Duration { return time.Duration(w) * time.Nanosecond }

// pollEvery is the work between looks at the context and the clock.
const pollEvery = 50_000

// Meter is an allowance of work for one goroutine.
type Meter struct {
	*counter
	start, end Work
}

// counter is shared by a meter and its parts.
type counter struct {
	ctx         context.Context
	began       time.Time // zero unless timed
	limit, used Work
	unpolled    Work
	stopped     bool
	cutoff      *Cutoff
}

// New returns a meter that runs out after the given work, or when ctx ends.
func New(ctx context.Context, work Work) *Meter {
	return &Meter{&counter{ctx: ctx, limit: work, stopped: ctx.Err() != nil}, 0, work}
}

// Spend records work done.
func (c *counter) Spend(work int) {
	if c.began.IsZero() {
		c.used += Work(work)
	}
	c.unpolled += Work(work)
	if c.unpolled >= pollEvery {
		c.Poll()
	}
}

// Poll looks at the context and the clock now.
func (c *counter) Poll() {
	c.unpolled, c.stopped = 0, c.ctx.Err() != nil
	if !c.began.IsZero() {
		c.used = workIn(time.Since(c.began))
		c.stopped = c.stopped || c.used >= c.limit
	}
	if c.cutoff != nil && c.used > Unlimited-Work(c.cutoff.spare.Load()) {
		c.stopped = true
	}
}

// Done reports whether the meter has run out.
func (m *Meter) Done() bool { return m.stopped || m.used >= m.end }

// Halted reports whether to drop even a step that is under way: the context has ended, or the time of the whole meter is up.
// Counted work never halts a step, since one that is finished is worth more than the little that it overspends.
func (c *counter) Halted() bool { return c.stopped }

// Used returns the work done since the meter was made.
func (m *Meter) Used() Work { return m.used - m.start }

// Left returns the work that remains.
func (m *Meter) Left() Work {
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
func (m *Meter) Part(work Work) *Meter {
	return &Meter{m.counter, m.used, m.used + min(work, m.Left())}
}

// Fork returns a meter for another goroutine, with at most the given part of what remains. Its work is for m to spend.
// A timed one runs until m does.
func (m *Meter) Fork(work Work) *Meter {
	if m.began.IsZero() {
		return New(m.ctx, min(work, m.Left()))
	}
	return Budget{m.ctx, m.began.Add(m.end.duration())}.Meter(Unlimited)
}

// Cutoff lets meters that start together stop once one has succeeded. The winner is the one
// that needed the least work, which does not depend on how the goroutines were scheduled.
type Cutoff struct {
	// spare is how far the winner's work lies below [Unlimited], so it is 0 while there is none.
	spare atomic.Int64
}

// Enter makes m run out when it has done more work than a winner.
func (c *Cutoff) Enter(m *Meter) { m.cutoff = c }

// Finish records a success after the given work.
func (c *Cutoff) Finish(work Work) {
	spare := int64(Unlimited - work)
	for old := c.spare.Load(); spare > old && !c.spare.CompareAndSwap(old, spare); {
		old = c.spare.Load()
	}
}
