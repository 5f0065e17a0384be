package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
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
		if best, err = an.roundToWhole(ctx, steps, opt); err != nil {
			return nil, err
		}
	}
	if best == nil {
		best = an.settle(ctx, &an.instance)
	}
	// On a matrix that mixes slowly, the vectors may still be far from those of the soft cut. That shows
	// in the equations, or in a cut that costs more than the soft one. True eigenvectors do better there.
	const surcharge = 0.02
	soft := an.softCut()
	if best == nil || best.cost > (1+surcharge)*an.cost(soft) || an.imbalance() > 1 {
		for _, kept := range [][]float64{soft, an.weights()} {
			completed, err := an.complete(ctx, kept, best, steps/stepsForARound, opt)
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

// settle cuts each row against v. That is dear in a row that exceeds the target only by the error
// of v, and has nothing that is worth cutting. So it also tries after letting the vectors rise, which
// passes such excess on to the rows that cut. It returns nil if no vector left room for the pins.
func (an *annealer) settle(ctx context.Context, in *instance) (best *cut) {
	const rounds, movesEach = 3, 8
	for round := 0; ; round++ {
		// Rows that are cut independently do best from the input. Those of a symmetric block share their entries.
		if an.symmetric && !in.whole {
			best = cheaper(best, in.cutAgainst(an.v, an.softParts()))
		} else {
			best = cheaper(best, in.cutAgainst(an.v, in.weights()))
		}
		if round == rounds || ctx.Err() != nil {
			return best
		}
		for range movesEach {
			an.move(an.rows, an.columns, an.u, an.v, true)
		}
	}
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
		best = cheaper(best, an.settle(ctx, &inParts))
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
	for k := range int32(len(kept)) {
		if weight := an.weight(k); an.whole && kept[k] != weight {
			kept[k] = weight * math.Round(kept[k]/weight)
		}
	}
	return kept
}
