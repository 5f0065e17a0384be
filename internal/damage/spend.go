package damage

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/mas"
)

// A question is a matrix with a way to bring it to any target.
type question struct {
	matrix         *csr.Matrix
	hurwitz, whole bool
	solve          func(context.Context, Options) (*Result, error)
}

// answer solves for the target or the amount to spend, and measures what remains.
func (q question) answer(ctx context.Context, opt Options) (r *Result, err error) {
	if opt.Spend == nil {
		r, err = q.solve(ctx, opt)
	} else {
		r, err = q.spend(ctx, opt, *opt.Spend)
	}
	if err != nil {
		return nil, err
	}
	return r, r.describe(ctx, q.hurwitz, opt.Engine)
}

// spend finds the lowest target that it can reach at a cost, by solving for one target after another.
func (q question) spend(ctx context.Context, opt Options, budget float64) (*Result, error) {
	const mostProbes, tolerance = 40, 1e-4
	before, err := measure(ctx, q.matrix, q.hurwitz, limited(opt.Engine, finalProducts))
	if err != nil {
		return nil, err
	}
	opt.Target = before.Upper
	best, err := q.solve(ctx, opt)
	if err != nil {
		return nil, err
	}
	search := bracket{level: budget * (1 - tolerance/2), above: point{math.Inf(-1), math.Inf(1)}, below: point{before.Upper, 0}}
	for range mostProbes {
		spent := !q.whole && budget > 0 && best.Cost >= budget*(1-tolerance)
		narrow := search.below.x-search.above.x < tolerance*(before.Upper-search.above.x)
		if spent || narrow || !q.hurwitz && best.Target == 0 || ctx.Err() != nil {
			break
		}
		opt.Target = q.nextTarget(&search, before.Upper)
		r, err := q.probe(ctx, opt)
		if pinned, infeasible := errors.AsType[*InfeasibleError](err); infeasible {
			search.moveAbove(point{max(opt.Target, min(pinned.Lower, best.Target)), math.Inf(1)})
			continue
		}
		if err != nil {
			return nil, err
		}
		if r.Cost > budget {
			search.moveAbove(point{r.Target, r.Cost})
			continue
		}
		best = r
		search.moveBelow(point{r.Target, r.Cost})
	}
	best.Interrupted = best.Interrupted || ctx.Err() != nil
	return best, nil
}

// probe solves for one target, in a part of the time that is left.
func (q question) probe(ctx context.Context, opt Options) (*Result, error) {
	const probesToCome = 5
	limited := ctx
	if deadline, ok := ctx.Deadline(); ok {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, time.Until(deadline)/probesToCome)
		defer cancel()
	}
	if opt.Target == 0 && !q.hurwitz && opt.Effort == mas.Default {
		opt.Effort = mas.Fast // this probe mostly serves as the far end of the bracket
	}
	opt.Progress = nil
	r, err := q.solve(limited, opt)
	if err != nil || !q.whole || r.Cost > *opt.Spend {
		return r, err
	}
	// Whole entries overshoot, and what they reach is the answer.
	err = r.describe(ctx, q.hurwitz, opt.Engine)
	r.Target = r.Radius.Upper
	return r, err
}

// nextTarget returns the target to try. Until one is known to cost too much, it tries 0, or for an abscissa ever lower ones.
func (q question) nextTarget(b *bracket, top float64) float64 {
	switch {
	case !math.IsInf(b.above.x, -1) && q.whole:
		return (b.above.x + b.below.x) / 2 // the cost comes in steps
	case !math.IsInf(b.above.x, -1):
		return b.next()
	case q.hurwitz:
		return b.below.x - max(3*(top-b.below.x), math.Abs(top), smallestStep(q.matrix))
	}
	return 0
}

// smallestStep returns the least size of an entry that is not 0, or else 1.
func smallestStep(a *csr.Matrix) float64 {
	smallest := math.Inf(1)
	a.DoNonZero(func(_, _ int, value float64) { smallest = min(smallest, math.Abs(value)) })
	if math.IsInf(smallest, 1) {
		return 1
	}
	return smallest
}
