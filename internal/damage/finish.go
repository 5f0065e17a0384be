package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
)

// stepsForARound gives the stages after annealing a number of rounds that grows with the effort.
const stepsForARound = 20

// finish turns the annealed vectors into a cut that is proved stable.
func (an *annealer) finish(ctx context.Context, steps int, opt eigen.Options) (best *cut, err error) {
	var dual []float64
	if an.symmetric {
		best, dual = an.closeGap(ctx, steps)
	}
	if an.whole {
		if best, err = an.roundToWhole(ctx, steps, limited(opt, finalProducts)); err != nil {
			return nil, err
		}
	}
	an.columns = nil // no more steps follow, and this frees a copy of the block
	if best == nil {
		best = an.cutRows()
	}
	best = cheaper(best, an.shiftDiagonal())
	soft := an.softCut()
	if an.greedyMayWin(best, soft, steps/stepsForARound) {
		for _, kept := range [][]float64{soft, an.weights()} {
			completed, err := an.complete(ctx, kept, best, steps/stepsForARound, limited(opt, briefProducts))
			if err != nil {
				return nil, err
			}
			best = cheaper(best, completed)
		}
	}
	if best == nil {
		if best, err = an.lastResort(ctx, opt); err != nil {
			return nil, err
		}
	}
	best.dual = dual
	return best, nil
}

// cheaper returns the first cut unless the second costs less. Either may be nil.
func cheaper(first, second *cut) *cut {
	if first == nil || second != nil && second.cost < first.cost {
		return second
	}
	return first
}

// cutRows cuts each row against v, and estimates the radius that is left by the Rayleigh quotient of u and v.
func (an *annealer) cutRows() *cut {
	c := an.cutAgainst(an.v, an.weights())
	if c == nil {
		return nil
	}
	v := c.witness.Frac
	an.machine.MulRows(an.sum, v, kernel.Rows{Start: an.a.Start, End: an.a.End, Col: an.a.Col, Val: c.kept})
	c.estimate = new(an.machine.Dot(an.u, an.sum) / an.machine.Dot(an.u, v))
	return c
}

// shiftDiagonal lowers the whole diagonal by the excess, or returns nil if some of it cannot fall. In a stiff
// matrix this beats any cut against an annealed vector, whose errors are large beside the slow rates.
func (b *block) shiftDiagonal() *cut {
	if !b.hurwitz {
		return nil
	}
	kept := b.weights()
	for i := range int32(b.a.N()) {
		k := b.entry(i, i)
		if !b.fallsFreely(i, k) {
			return nil
		}
		kept[k] -= b.excess * (1 + rounding)
	}
	return &cut{kept: kept, cost: b.cost(kept), witness: b.witness}
}

// greedyMayWin says whether true eigenvectors are worth their cost. They are if the annealed vectors are still far
// from those of the soft cut, as on a matrix that mixes slowly. That shows in the equations, or in a cut that
// costs more than the soft one. They are also when a few rounds can reach a cut of this size.
func (an *annealer) greedyMayWin(best *cut, soft []float64, rounds int) bool {
	const surcharge, entriesEachRound = 0.02, 2
	if best == nil || best.cost > (1+surcharge)*an.cost(soft) || an.imbalance() > 1 {
		return true
	}
	changed := 0
	for k, kept := range best.kept {
		if kept != an.weight(int32(k)) {
			changed++
		}
	}
	return changed <= entriesEachRound*rounds
}

// closeGap anneals a symmetric block further, until its best cut in parts is close to what its best vector proves.
func (an *annealer) closeGap(ctx context.Context, steps int) (best *cut, dual []float64) {
	const closeEnough, mostRounds = 1e-3, 5
	inParts, bound := an.instance, math.Inf(-1)
	inParts.whole = false
	for round := 0; ; round++ {
		z := slices.Clone(an.v)
		if value := inParts.dualValue(z); value > bound {
			bound, dual = value, z
		}
		// The rows share their entries, so they start from the soft cut and only trim it.
		best = cheaper(best, inParts.cutAgainst(an.v, an.softParts()))
		if round == mostRounds || best != nil && best.cost <= (1+closeEnough)*bound {
			return best, dual
		}
		an.cut.Squarings, an.slack = an.cut.Squarings+round%2, an.slack/2
		for step := 0; step < steps/4<<round && ctx.Err() == nil; step++ {
			an.step()
		}
	}
}

// softParts returns what the soft cut keeps.
func (an *annealer) softParts() []float64 {
	const hardly = 1e-6 // a share this close to 0 or 1 comes from the tails of the cut
	kept := an.weights()
	an.eachScore(func(i, k int32, score float64) {
		share := an.cut.Kept(score)
		switch {
		case share > 1-hardly:
		case an.fallsFreely(i, k):
			kept[k] -= (1 - share) * an.loops[i].weight
		case share < hardly:
			kept[k] = 0
		default:
			kept[k] *= share
		}
	})
	return kept
}

// softCut is softParts, but rounded if entries only stay or go.
func (an *annealer) softCut() []float64 {
	kept := an.softParts()
	if !an.whole {
		return kept
	}
	for k := range int32(len(kept)) {
		if weight := an.weight(k); kept[k] != weight {
			kept[k] = weight * math.Round(kept[k]/weight)
		}
	}
	return kept
}
