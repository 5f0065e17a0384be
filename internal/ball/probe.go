package ball

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	// Eigenvectors go from the loosest tolerance to the finest.
	loosest, finest = 0.02, 1e-14
	startTolerance  = 1e-11
	// leastGain is the smallest improvement that switches a row. It must exceed the noise, or ties would cycle.
	leastGain = 1e-13
	// optimal is the relative gap between the bounds at which no step can help, and acceptable one that has converged.
	optimal, acceptable = 2e-13, 9e-11
	// maxStalled is far beyond the few dozen steps that a whole probe takes.
	maxStalled = 2000
	// polishEvery so many steps that leave a narrow bracket as it was, the proof is polished.
	polishEvery = 5
	// A probe whose budget is farBudget from that of its start takes up to roughSteps, while they change one row in roughShare.
	// An exact eigenvector peaks at the worst spot alone, where a rough one mends them all at once.
	farBudget, roughSteps, roughShare = 0.05, 24, 32
	// After creepingSteps that change few rows and leave the bracket as it was, the rows start over.
	creepingSteps = 6
	// After slowSteps that each settle under one in slowShare of the live vertices, rows are updated locally.
	slowSteps, slowShare = 12, 16
)

// Goal says what a probe must find out about the least radius in the ball.
type Goal struct {
	// Target is the value to compare it with. With +Inf, the probe minimises in full.
	Target float64
	// Slack ends the probe once the bracket is on one side of the target, and
	// no wider than this share of its distance from it.
	Slack float64
	// Enough is a radius that no block need go below.
	Enough float64
}

// Verdict says on which side of the target the least radius is.
type Verdict int

const (
	// Undecided means that the bracket holds the target and would not narrow. No vertex is left live.
	Undecided Verdict = iota
	// Above means that no matrix in the ball meets the target, as the live vertices and the proof show.
	Above
	// Within means that X meets the target. No vertex is left live.
	Within
)

// Outcome is what a probe found. The radius of X is at most Upper, and none in
// the ball is below Lower. Under [Hurwitz] both are for a scaled matrix, whose
// radius is 1 when the abscissa is at the target; under [Acyclic] they are unused.
type Outcome struct {
	Verdict Verdict
	perron.Bracket
}

// probe is the state of one run of the algorithm.
type probe struct {
	Goal
	perron.Bracket
	tolerance   float64 // for the next exact eigenvector
	rough       int     // rough steps left before the exact ones
	startedOver bool
	slow        int     // steps that settled few vertices
	narrowest   float64 // the width when the bracket last halved
	stalled     int     // exact steps since then
	creeping    int     // the last of those in a row that changed few rows
}

// floor is the radius up to which a block can settle at no loss.
func (p *probe) floor() float64 { return min(max(p.Lower, p.Enough), p.Target) }

func (p *probe) above() bool {
	return p.Lower > p.Target && p.Upper-p.Lower <= p.Slack*(p.Lower-p.Target)
}

func (p *probe) within() bool {
	return p.Slack > 0 && p.Upper <= p.Target && p.Upper-p.Lower <= p.Slack*(p.Target-p.Upper)
}

// Probe runs Algorithm 1 with the given budget for each free row, until the goal is met.
func (s *Solver) Probe(ctx context.Context, budget float64, goal Goal) (Outcome, error) {
	defer phase.Leave(ctx)
	s.budget, s.target = budget, goal.Target
	s.rewind()
	if s.rule == Hurwitz {
		s.sparse.shiftAndScale()
		goal.Target = 1
	}
	p := probe{Goal: goal, Bracket: perron.Bracket{Upper: math.Inf(1)}, tolerance: loosest, narrowest: 1}
	if s.rule != Acyclic && budget != 0 && (!s.started || math.Abs(budget-s.restart.budget) > farBudget*budget) {
		p.rough = roughSteps
	}
	clear(s.proof)
	if !s.started {
		s.start(ctx)
	}
	phase.Enter(ctx, phase.Rows)
	s.x.minimize(true, 0)
	for ctx.Err() == nil && s.step(ctx, &p) {
	}
	out := Outcome{Above, p.Bracket}
	if len(s.live) == 0 {
		out.Upper = s.upper
		if out.Verdict = Undecided; out.Upper <= p.Target {
			out.Verdict = Within
		}
	}
	return out, ctx.Err()
}

// start makes a rough leading eigenvector of A the key.
func (s *Solver) start(ctx context.Context) {
	s.smooth(ctx)
	s.Keep()
	s.restart.budget = 0
	s.started = true
}

// startOver chooses the live rows afresh, against an exact eigenvector of A. On a uniform path or
// grid, rows chosen by a rough one face the wrong way, and each step turns only the next of them round.
func (s *Solver) startOver(ctx context.Context, p *probe) {
	p.startedOver, s.exact.warm = true, false
	for _, v := range s.live {
		s.sparse.restore(v)
		s.key[v] = wide.One()
	}
	s.classify(ctx, p.floor(), startTolerance)
	s.extend(ctx, startTolerance)
	s.sparse.minimize(true, 0)
	p.tolerance = min(p.tolerance, startTolerance)
}

// step takes X with minimal rows to the next such, and reports whether there is more to do.
// Its eigenvector is rough while many vertices settle, since the next X will be much smaller.
func (s *Solver) step(ctx context.Context, p *probe) bool {
	phase.Enter(ctx, phase.SCC)
	settled := s.settleAcyclic()
	if s.rule == Acyclic && settled == 0 {
		return false // every minimal row keeps a live entry, so each matrix in the ball has a cycle
	}
	quick := settled*slowShare >= len(s.live)
	if !quick && settled > 0 {
		if p.slow++; p.slow%slowSteps == 0 {
			phase.Enter(ctx, phase.Rows)
			s.settleLocally(p.floor())
		}
	}
	if len(s.live) == 0 {
		return false
	}
	if s.rule != Acyclic && !quick && p.rough == 0 {
		return s.exactStep(ctx, p)
	}
	s.smooth(ctx)
	phase.Enter(ctx, phase.Rows)
	if p.rough == 0 {
		s.x.minimize(true, 0)
	} else if p.rough--; s.x.minimize(false, loosest)*roughShare < len(s.live) {
		p.rough = 0
	}
	return true
}

// exactStep improves the rows against minimal leading eigenvectors, which get more accurate as the end nears.
func (s *Solver) exactStep(ctx context.Context, p *probe) bool {
	p.Upper = s.classify(ctx, p.floor(), p.tolerance)
	if len(s.live) == 0 || p.above() {
		return false
	}
	finished := p.within() || p.Width() <= optimal || p.stuck()
	if !finished {
		s.extend(ctx, p.tolerance)
		s.rememberKey()
		phase.Enter(ctx, phase.Rows)
		gain := p.gain()
		changed := s.sparse.minimize(false, gain)
		s.raiseLower(p)
		if p.Width() < 1e-7 && (p.stalled%polishEvery == polishEvery-1 || (changed == 0 && gain > leastGain && p.tolerance == finest)) {
			s.polish(ctx, p)
		} else if p.stalled%certifyEvery == certifyEvery-1 {
			s.certify(ctx, p)
		}
		if p.above() {
			return false
		}
		finished = changed == 0 && (p.within() || (p.tolerance == finest && (gain == leastGain || p.Width() <= acceptable)))
		p.tighten(changed)
		if p.creeping++; p.stalled == 0 || changed == 0 || changed*changed > 4*len(s.live) {
			p.creeping = 0
		}
		if p.creeping == creepingSteps && !p.startedOver {
			s.startOver(ctx, p)
		}
	}
	if finished && p.Lower <= p.Target {
		s.settleBlocks()
	}
	return !finished
}

// stuck counts a step, and reports whether the bracket has stopped narrowing. Rounding can
// make rows take turns for ever when blocks have all but equal radii.
func (p *probe) stuck() bool {
	if p.stalled++; p.Width() < p.narrowest/2 {
		p.narrowest, p.stalled = p.Width(), 0
	}
	return p.stalled >= maxStalled || (p.stalled >= 2*polishEvery && p.Width() <= acceptable)
}

// gain returns the least improvement that switches a row. Where blocks have equal radii, noise above it
// can break a tie and undo other rows, so a stalled probe tries larger ones in turn.
func (p *probe) gain() float64 {
	const stepsEach, decades = 8, 6
	return max(leastGain*math.Pow10(p.stalled/stepsEach%decades), p.tolerance/4)
}

// tighten sets the next tolerance, after a step that changed so many rows.
func (p *probe) tighten(changed int) {
	next := min(p.tolerance*0.7, p.Width()/16)
	if changed == 0 {
		next *= min(p.Slack, 0.01) // with no slack, only the last digits are left to find
	}
	p.tolerance = max(finest, next)
}

// raiseLower takes the bound that the key proves on the top class, if it is the best so far.
// No matrix in the ball has a radius below the least ratio of a minimal row's product to its key.
func (s *Solver) raiseLower(p *probe) {
	lower, top := math.Inf(1), s.exact.inTopClass
	for _, v := range s.live {
		if top[v] {
			lower = min(lower, s.sparse.ratio[v])
		}
	}
	if lower = (perron.Bracket{Lower: lower}).Widen(s.sparse.rounding).Lower; lower <= p.Lower {
		return
	}
	p.Lower = lower
	clear(s.proof)
	for _, v := range s.live {
		if top[v] {
			s.proof[v] = s.key[v]
		}
	}
}

// polish raises a lower bound that noise in the eigenvector holds down. It lowers
// the key wherever a minimal row falls short of the rate, and leaves X as it is.
func (s *Solver) polish(ctx context.Context, p *probe) {
	const passes = 64
	rate := p.Upper * (1 - optimal/2)
	for k := 0; k < passes && p.Width() > optimal && ctx.Err() == nil; k++ {
		for _, v := range s.live {
			if ratio := s.sparse.ratio[v]; s.exact.inTopClass[v] && ratio < rate && ratio > 0 {
				s.key[v] = s.key[v].Scale((1 + ratio/rate) / 2)
			}
		}
		s.sparse.minimize(false, 1)
		s.raiseLower(p)
	}
}
