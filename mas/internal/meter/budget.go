package meter

import (
	"context"
	"time"
)

// Budget is what a whole search may spend: either counted work, of which each stage knows its
// own allowance, or the time up to a deadline.
type Budget struct {
	ctx      context.Context
	deadline time.Time // zero unless timed
}

// NewBudget returns a budget that ends with ctx. It counts work unless limit is positive.
func NewBudget(ctx context.Context, limit time.Duration) Budget {
	if limit > 0 {
		return Budget{ctx, time.Now().Add(limit)}
	}
	return Budget{ctx: ctx}
}

// Timed reports whether the budget has a deadline.
func (b Budget) Timed() bool { return !b.deadline.IsZero() }

// Interrupted reports whether the context has ended.
func (b Budget) Interrupted() bool { return b.ctx.Err() != nil }

// Over reports whether the context has ended or the deadline has passed.
func (b Budget) Over() bool { return b.Interrupted() || b.Left(1) <= 0 }

// Left returns the work that one thread can still do: all that fits before the deadline, or if there is none, the allowance.
func (b Budget) Left(allowance Work) Work {
	if b.Timed() {
		return workIn(time.Until(b.deadline))
	}
	return allowance
}

// Meter returns a meter for so much work, which also runs out at the deadline.
func (b Budget) Meter(work Work) *Meter {
	m := New(b.ctx, min(work, b.Left(work)))
	if b.Timed() {
		m.began = time.Now()
	}
	return m
}

// Counted returns the budget without its deadline.
func (b Budget) Counted() Budget { return Budget{ctx: b.ctx} }

// Less returns the budget with its deadline so much work earlier.
func (b Budget) Less(work Work) Budget {
	if b.Timed() {
		b.deadline = b.deadline.Add(-work.duration())
	}
	return b
}

// AtLeast returns the budget with its deadline put off, if need be, so that so much work fits before it.
func (b Budget) AtLeast(work Work) Budget { return b.Less(min(0, b.Left(work)-work)) }
