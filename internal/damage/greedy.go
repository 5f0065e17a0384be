package damage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// A lever is an entry on a cycle that sets the radius.
type lever struct {
	row, k int32
	// gain is how much the radius falls for each unit of the entry, and worth how much for each unit of cost.
	gain, worth float64
}

// complete cuts kept further until it meets the target, by Newton's method on the true radius: each round
// lowers the entries of largest uᵢvⱼ by what the first-order estimate asks for. The last round
// cuts each row against the true vector instead. It returns nil once it costs more than the rival, which may be nil.
func (in *instance) complete(ctx context.Context, kept []float64, rival *cut, rounds int, opt eigen.Options) (*cut, error) {
	const overshoot = 1.002 // without it the radius would only tend to the target
	for ; rounds > 0 && ctx.Err() == nil; rounds-- {
		cost := in.cost(kept)
		if rival != nil && cost >= rival.cost {
			break
		}
		radius, ok, err := in.meetsTarget(ctx, kept, opt)
		if err != nil {
			return nil, err
		}
		if ok {
			return &cut{kept: kept, cost: cost, witness: radius.UpperVector}, nil
		}
		if !radius.Converged {
			break
		}
		if rounds == 1 && radius.UpperVector.Exp == nil && !in.paired {
			return in.cutAgainst(radius.UpperVector.Frac, kept), nil
		}
		allowance := math.Inf(1)
		if rival != nil {
			allowance = rival.cost - cost
		}
		if !in.canAfford(kept, allowance) {
			break
		}
		levers, err := in.levers(ctx, kept, radius, opt)
		if err != nil {
			return nil, err
		}
		excess := overshoot * (radius.Upper - in.target)
		if in.whole {
			levers = in.weighAsWholes(levers, excess, allowance)
		}
		if len(levers) == 0 {
			break
		}
		if in.squared {
			in.pullAll(kept, levers, excess)
		} else {
			in.pullBest(kept, levers, excess, cost)
		}
	}
	return nil, nil
}

// canAfford says whether any change costs less than an allowance.
func (in *instance) canAfford(kept []float64, allowance float64) bool {
	if !in.whole {
		return true
	}
	for k := range int32(len(kept)) {
		if kept[k] > 0 && in.costOf(k, kept[k]) < allowance {
			return true
		}
	}
	return false
}

// weighAsWholes drops the levers that cost too much, and credits none with more than the excess.
func (in *instance) weighAsWholes(levers []lever, excess, allowance float64) []lever {
	const likelyShortfall = 2 // the radius may fall by less than its first-order estimate
	for at, l := range levers {
		levers[at].worth = min(l.gain*in.weight(l.k), likelyShortfall*excess) / in.costOf(l.k, in.weight(l.k))
	}
	return slices.DeleteFunc(levers, func(l lever) bool { return in.costOf(l.k, in.weight(l.k)) >= allowance })
}

// levers lists the entries that can still be cut in the block that attains the radius.
func (in *instance) levers(ctx context.Context, kept []float64, right *eigen.Result, opt eigen.Options) (levers []lever, err error) {
	inBlock := make([]bool, in.a.N())
	for _, i := range right.Basic {
		inBlock[i] = true
	}
	left := right
	if !in.symmetric {
		if left, err = in.leftVector(ctx, kept, inBlock, right.Lower, opt); err != nil {
			return nil, err
		}
	}
	overlap := 0.0
	for _, i := range right.Basic {
		overlap += productOf(left.Vector, i, right.Vector, i)
	}
	add := func(i, k int32, product float64) {
		canFall := in.fallsFreely(i, k) || kept[k] > 0 && !in.isPinned(k)
		if gain := product / overlap; canFall && gain > 0 && !math.IsInf(gain, 1) {
			levers = append(levers, lever{i, k, gain, gain / in.price(k)})
		}
	}
	for _, i := range right.Basic {
		if in.paired { // entry i scales the whole of row i
			add(i, i, productOf(left.Vector, i, right.Vector, i)*right.Rho/kept[i])
			continue
		}
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			switch j := in.a.Col[k]; {
			case !inBlock[j], in.symmetric && j > i:
			case in.symmetric && j < i:
				add(i, k, 2*productOf(left.Vector, i, right.Vector, j))
			default:
				add(i, k, productOf(left.Vector, i, right.Vector, j))
			}
		}
	}
	return levers, nil
}

// leftVector finds the left eigenvector of one block of what is kept, whose radius is at least the given one.
func (in *instance) leftVector(ctx context.Context, kept []float64, inBlock []bool, radius float64, opt eigen.Options) (*eigen.Result, error) {
	x, err := in.matrixOf(kept)
	if err != nil {
		return nil, err
	}
	// The other blocks are cleared, or the vector might belong to one that ties with this.
	rows := x.Transpose().Rows()
	for i := range int32(rows.N()) {
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			switch j := rows.Col[k]; {
			case inBlock[i] && inBlock[j]:
			case in.hurwitz && i == j:
				rows.Val[k] = radius - 1 - math.Abs(radius)
			default:
				rows.Val[k] = 0
			}
		}
	}
	own, err := submatrix.WithValues(rows, rows.Val)
	if err != nil {
		return nil, err
	}
	return measure(ctx, own, in.hurwitz, opt)
}

func productOf(u eigen.Vector, i int32, v eigen.Vector, j int32) float64 {
	exponent := 0
	if u.Exp != nil {
		exponent += int(u.Exp[i])
	}
	if v.Exp != nil {
		exponent += int(v.Exp[j])
	}
	return math.Ldexp(u.Frac[i]*v.Frac[j], exponent)
}

// lower takes up to an amount from a lever's entry, or all of it if entries only stay or go, and returns what it took.
func (in *instance) lower(kept []float64, l lever, amount float64) float64 {
	if in.whole || amount > kept[l.k] && !in.fallsFreely(l.row, l.k) {
		amount = kept[l.k]
	}
	in.set(kept, l.row, l.k, kept[l.k]-amount)
	return amount
}

// pullBest lowers the levers of most worth. The vectors change as it goes, so it
// stops once it has added a part of what was spent before.
func (in *instance) pullBest(kept []float64, levers []lever, excess, spent float64) {
	const mostGrowth = 0.25
	slices.SortFunc(levers, func(a, b lever) int {
		return cmp.Or(cmp.Compare(b.worth, a.worth), cmp.Compare(b.gain, a.gain), cmp.Compare(a.k, b.k))
	})
	added := 0.0
	for _, l := range levers {
		wanted := excess / l.gain
		taken := in.lower(kept, l, wanted)
		excess, added = excess-taken*l.gain, added+in.costOf(l.k, taken)
		if taken >= wanted || added >= mostGrowth*spent {
			return
		}
	}
}

// pullAll lowers each lever in proportion to its worth, which is least for a sum of squares.
// Those that run out go first, and the rest make up for them.
func (in *instance) pullAll(kept []float64, levers []lever, excess float64) {
	for count := 0; count != len(levers); {
		count = len(levers)
		sum := 0.0
		for _, l := range levers {
			sum += l.worth * l.worth
		}
		scale := excess / sum
		wanted := func(l lever) float64 { return scale * l.worth / in.price(l.k) }
		levers = slices.DeleteFunc(levers, func(l lever) bool {
			runsOut := wanted(l) >= kept[l.k] && !in.fallsFreely(l.row, l.k)
			if runsOut {
				excess -= l.gain * in.lower(kept, l, kept[l.k])
			}
			return runsOut
		})
		for at := 0; count == len(levers) && at < count; at++ {
			in.lower(kept, levers[at], wanted(levers[at]))
		}
	}
}
