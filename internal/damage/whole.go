package damage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
)

const (
	// wholeSquarings is the sharpness at which parts of entries are traded for whole ones.
	wholeSquarings = 6
	// farBelow is a score at which that cut takes less than a billionth.
	farBelow = 0.7
	// fineEnough is the share of the cost that is not worth another eigenvalue.
	fineEnough = 5e-4
)

// An item is an entry that stays or goes.
type item struct {
	row, k      int32
	score, cost float64
}

// A rounder decides, with true eigenvalues, which of the items of highest score must go.
type rounder struct {
	*block
	engine eigen.Options
	items  []item // by falling score
	kept   []float64
	best   *cut
}

// roundToWhole returns a cut of whole entries, or nil if the context ended before it had one.
func (an *annealer) roundToWhole(ctx context.Context, steps int, opt eigen.Options) (*cut, error) {
	an.concentrate(ctx, steps)
	r := rounder{block: an.block, engine: opt, kept: an.weights()}
	expected := 0.0
	an.eachScore(func(i, k int32, score float64) {
		if score > farBelow && (!an.symmetric || an.a.Col[k] <= i) {
			r.items = append(r.items, item{i, k, score, an.costOf(k, an.weight(k))})
			expected += 1 - an.cut.Kept(score)
		}
	})
	slices.SortFunc(r.items, func(a, b item) int { return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.k, b.k)) })
	count, err := r.fewestThatSuffice(ctx, int(math.Ceil(expected)))
	if err != nil || r.best == nil {
		return nil, err
	}
	err = r.putBack(ctx, r.items[:count], steps/stepsForARound/3)
	return r.best, err
}

// concentrate makes each entry cheaper in proportion to the share of it that is cut, and lets the
// vectors follow. Many entries that are cut in part so give way to a few that are cut whole.
func (an *annealer) concentrate(ctx context.Context, steps int) {
	const stepsEach, firstGain, speedUp = 8, 0.4, 10
	rounds := max(4, steps/stepsForARound)
	an.cut.Squarings = wholeSquarings
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		gain := firstGain / an.sharpness() * math.Pow(speedUp, float64(round)/float64(rounds))
		discount := func(i, j int32, product float64, ease *float64) {
			if score := product * *ease; score > farBelow {
				kept := an.cut.Kept(score)
				*ease = min(*ease*(1+gain*(1-kept)*(1+kept*an.tieBreak(i, j))), widest)
			}
		}
		an.rows.eachEase(an.u, an.v, discount)
		if !an.symmetric {
			an.columns.eachEase(an.v, an.u, discount)
		}
		for i := range int32(len(an.loops)) {
			discount(i, i, an.u[i]*an.v[i], &an.loops[i].ease)
		}
		for range stepsEach {
			an.step()
		}
	}
}

func (h *half) eachEase(u, v []float64, visit func(i, j int32, product float64, ease *float64)) {
	for i := range int32(len(u)) {
		for k := h.Start[i]; k < h.End[i]; k++ {
			visit(i, h.Col[k], u[i]*v[h.Col[k]], &h.ease[k])
		}
	}
}

// tieBreak returns a fixed number below 0.2 for the pair, in either order. It tells apart entries that are otherwise alike.
func (an *annealer) tieBreak(i, j int32) float64 {
	hash := (uint64(min(i, j))<<32 + uint64(max(i, j)) + an.salt) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>29) * 0xbf58476d1ce4e5b9
	return 0.2 * float64(hash>>40) / (1 << 24)
}

// try says whether kept meets the target, and then makes it the best cut.
func (r *rounder) try(ctx context.Context) (bool, error) {
	radius, ok, err := r.meetsTarget(ctx, r.kept, r.engine)
	if ok {
		r.best = &cut{kept: slices.Clone(r.kept), cost: r.cost(r.kept), witness: radius.UpperVector}
	}
	return ok, err
}

// fewestThatSuffice finds how many items must go, by doubling steps from a guess and then by bisection.
func (r *rounder) fewestThatSuffice(ctx context.Context, guess int) (int, error) {
	precision := max(1, int(fineEnough*float64(guess)))
	tooFew, enough := 0, len(r.items)+1
	for count, stride := guess, precision; enough-tooFew > precision && ctx.Err() == nil; stride *= 2 {
		if count <= tooFew || count >= enough {
			count = (tooFew + enough) / 2
		}
		for at, it := range r.items {
			if at < count {
				r.set(r.kept, it.row, it.k, 0)
			} else {
				r.set(r.kept, it.row, it.k, r.weight(it.k))
			}
		}
		ok, err := r.try(ctx)
		if err != nil {
			return 0, err
		}
		if ok {
			enough, count = count, count-stride
		} else {
			tooFew, count = count, count+stride
		}
	}
	return enough, nil
}

// putBack tries to restore some of the removed items, from the lowest score up, or to swap them for cheaper ones.
func (r *rounder) putBack(ctx context.Context, removed []item, tries int) error {
	const roundsOfSwap = 4
	for at := len(removed) - 1; at >= 0 && tries > 0; at-- {
		it := removed[at]
		if it.cost < fineEnough*r.best.cost {
			continue
		}
		tries--
		kept := slices.Clone(r.best.kept)
		r.set(kept, it.row, it.k, r.weight(it.k))
		swapped, err := r.complete(ctx, kept, r.best, roundsOfSwap, r.engine)
		if err != nil {
			return err
		}
		r.best = cheaper(r.best, swapped)
	}
	return nil
}
