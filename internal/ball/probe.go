package ball

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/phase"
)

const (
	// finest is the last tolerance for eigenvectors, and leastGain the smallest
	// improvement that switches a row. It must exceed their noise, or ties would cycle.
	finest    = 1e-14
	leastGain = 1e-13
	// optimal is the relative gap between the bounds at which no step can help.
	optimal = 2e-13
	// maxSteps is far beyond the few dozen steps that a probe takes.
	maxSteps = 5000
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
	p := probe{goal, perron.Bracket{Upper: math.Inf(1)}}
	clear(s.proof)
	phase.Enter(ctx, phase.Rows)
	s.x.minimize(true, 0)
	if !s.roughSteps(ctx, &p) {
		s.exactSteps(ctx, &p)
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

// exactSteps runs the algorithm to its end, with eigenvectors that get more accurate as it nears.
func (s *Solver) exactSteps(ctx context.Context, p *probe) {
	tolerance := 0.02
	for step := 0; ctx.Err() == nil; step++ {
		s.Steps++
		p.Upper = s.classify(ctx, p.floor(), tolerance)
		if len(s.live) == 0 || p.above() {
			return
		}
		if p.within() || p.Width() <= optimal || step == maxSteps {
			break
		}
		s.extend(ctx, tolerance)
		phase.Enter(ctx, phase.Rows)
		changed := s.sparse.minimize(false, max(leastGain, tolerance/4))
		s.raiseLower(p, s.exact.inTopClass)
		if p.above() {
			return
		}
		if changed == 0 && (tolerance == finest || p.within()) {
			break
		}
		if changed == 0 {
			tolerance /= 100
			if p.Slack == 0 {
				tolerance = 0
			}
		}
		tolerance = max(finest, min(tolerance*0.7, p.Width()/16))
	}
	if p.Lower <= p.Target && ctx.Err() == nil {
		s.settleBlocks()
	}
}

// raiseLower takes the bound that the key proves on the chosen live rows, if it is the best so far.
// No matrix in the ball has a radius below the least ratio of a minimal row's product to its key.
func (s *Solver) raiseLower(p *probe, chosen []bool) {
	lower := math.Inf(1)
	for _, v := range s.live {
		if chosen == nil || chosen[v] {
			lower = min(lower, s.sparse.ratio[v])
		}
	}
	if lower = (perron.Bracket{Lower: lower}).Widen(s.sparse.rounding).Lower; lower <= p.Lower {
		return
	}
	p.Lower = lower
	clear(s.proof)
	for _, v := range s.live {
		if chosen == nil || chosen[v] {
			s.proof[v] = s.key[v]
		}
	}
}
