package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
)

// tighten gives back part of a cut that ends further below the target than a share of the excess, or of the target.
// It raises the entries that are cut in part, or if there are none all that are cut, until the true radius is on the target.
func (b *block) tighten(ctx context.Context, c *cut, slack float64, opt eigen.Options) error {
	const mostRounds = 12
	if err := b.tryRounding(ctx, c, opt); err != nil {
		return err
	}
	if b.hurwitz {
		slack *= b.excess
	} else {
		slack *= min(b.excess, b.target)
	}
	if c.estimate != nil && *c.estimate >= b.target-slack {
		return nil
	}
	now, _, err := b.meetsTarget(ctx, c.kept, opt)
	if err != nil || !now.Converged || now.Upper >= b.target-slack {
		return err
	}
	start, raised := c.kept, b.withoutPartialCuts(c.kept)
	search := bracket{level: b.target - slack/2, above: point{0, b.target + b.excess}, below: point{1, now.Upper}}
	for round, share := 0, 0.0; round < mostRounds && ctx.Err() == nil; round, share = round+1, search.next() {
		kept := slices.Clone(raised)
		for k := range kept {
			kept[k] = start[k] + (1-share)*(raised[k]-start[k])
			if share == 0 || kept[k] > raised[k] {
				kept[k] = raised[k]
			}
		}
		radius, ok, err := b.meetsTarget(ctx, kept, opt)
		if err != nil || !ok && !radius.Converged {
			return err
		}
		if !ok {
			search.moveAbove(point{share, radius.Upper})
			continue
		}
		c.kept, c.cost, c.witness = kept, b.cost(kept), radius.UpperVector
		if share == 0 || radius.Upper >= b.target-slack {
			break
		}
		search.moveBelow(point{share, radius.Upper})
	}
	return nil
}

// tryRounding replaces the cut by one without its slightest changes and remainders, if that is stable and
// costs no more. Annealing only tends to an optimum at which each entry stays or goes.
func (b *block) tryRounding(ctx context.Context, c *cut, opt eigen.Options) error {
	const slight = 1e-3
	rounded := slices.Clone(c.kept)
	for k := range int32(len(rounded)) {
		switch weight := b.weight(k); {
		case rounded[k] == weight:
		case math.Abs(rounded[k]) < slight*weight:
			rounded[k] = 0
		case weight-rounded[k] < slight*weight:
			rounded[k] = weight
		default:
			return nil
		}
	}
	cost := b.cost(rounded)
	if cost >= c.cost {
		return nil
	}
	radius, ok, err := b.meetsTarget(ctx, rounded, opt)
	if ok {
		c.kept, c.cost, c.witness, c.estimate = rounded, cost, radius.UpperVector, &radius.Upper
	}
	return err
}

// withoutPartialCuts restores the entries that are cut in part, or all if there are none.
func (b *block) withoutPartialCuts(kept []float64) []float64 {
	raised := b.weights()
	for k, value := range kept {
		if value == 0 {
			raised[k] = 0
		}
	}
	if slices.Equal(raised, kept) {
		return b.weights()
	}
	return raised
}
