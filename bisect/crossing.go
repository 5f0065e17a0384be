package bisect

import (
	"math"

	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/root"
)

const (
	// slack is how roughly a probe may measure its distance from the target. The
	// secant steps gain about that factor each; exact values would cost more than they save.
	slack = 0.25
	// firstMargin is how far to each side of the target, relative to it, the last two probes aim.
	firstMargin = 2e-13
	// widestMargin is the most that still counts as converged.
	widestMargin = 1e-11
	// maxProbes is enough to bisect the whole range of a float64.
	maxProbes = 300
)

// crossing looks for the point where the least radius falls to its target, and
// ends with a proof from each side.
type crossing struct {
	root.Finder
	// probe runs Algorithm 1 at a point, and keeps what it proves.
	probe func(at float64) (ball.Outcome, error)
	// level is the radius that corresponds to the target.
	level float64
	// opt is told of progress.
	opt Options

	margin           float64
	loExcess, hiRoom float64 // how far from the target the radius is at each end
	doubted          bool    // whether a probe has been undecided
	found            bool    // whether a probe has met the target
}

func newCrossing(lo, hi, level float64, probe func(at float64) (ball.Outcome, error)) *crossing {
	return &crossing{
		Finder: root.Finder{Lo: lo, Hi: hi, Noise: 8 * firstMargin},
		probe:  probe, level: level, margin: firstMargin, loExcess: math.Inf(1), hiRoom: math.Inf(1),
	}
}

// try probes at a point and narrows the interval.
func (c *crossing) try(at float64) error {
	c.opt.report(c.Lo, c.Hi)
	out, err := c.probe(at)
	excess := out.Middle()/c.level - 1
	switch out.Verdict {
	case ball.Above:
		c.loExcess = max(excess, math.SmallestNonzeroFloat64)
		c.Observe(at, c.loExcess)
	case ball.Within:
		c.hiRoom, c.found = max(-excess, 0), true
		if c.Observe(at, -c.hiRoom); out.Upper == 0 {
			c.Forget() // the radius may have reached 0 long before
		}
	case ball.Undecided:
		// The first time, steps to either side may well decide. After that, rounding hides a whole stretch.
		c.margin = max(c.margin, out.Width())
		if c.Noise = 8 * c.margin; c.doubted {
			c.loExcess = math.SmallestNonzeroFloat64
			c.Observe(at, c.loExcess)
		} else {
			c.Note(at, excess)
		}
		c.doubted = true
	}
	return err
}

// close narrows the interval as far as rounding allows, and reports whether that was far enough.
func (c *crossing) close() (converged bool, err error) {
	for range maxProbes {
		nearLo, nearHi := c.loExcess <= 4*c.margin || c.Hi-c.Lo <= 4*c.margin*math.Abs(c.Hi), c.hiRoom <= 4*c.margin
		if converged = (nearLo && nearHi) || c.Exhausted(); converged {
			break
		}
		aim := -c.margin
		if nearHi {
			aim = c.margin
		}
		if err := c.try(c.Next(aim)); err != nil {
			return false, err
		}
	}
	if !c.found {
		err = c.try(c.Hi)
	}
	return converged && c.margin <= widestMargin, err
}
