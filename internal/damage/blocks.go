package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/scc"
)

// A block is a strongly connected component whose radius is above the target.
type block struct {
	instance
	// vertices holds the places of its rows in the whole instance, in rising order.
	vertices []int32
	// excess is how far above the target its radius is, as witness proves.
	excess  float64
	witness eigen.Vector
}

// unstableBlocks returns the blocks that need a search. Those that meet the target stay as
// they are, and it enters their witnesses in whole. It also returns the vertices that have only a loop to lose.
func (in *instance) unstableBlocks(ctx context.Context, whole *cut, opt eigen.Options) (blocks []*block, loops []int32, err error) {
	parts := scc.Find(submatrix.WithoutZeros(in.a))
	local := make([]int32, in.a.N())
	for c := range int32(parts.Count()) {
		members := parts.Members(c)
		if len(members) == 1 {
			if in.hasLoopAboveTarget(members[0]) {
				loops = append(loops, members[0])
			}
			continue
		}
		b := in.extract(parts, slices.Sorted(slices.Values(members)), local)
		radius, stable, err := b.meetsTarget(ctx, b.a.Val, limited(opt, briefProducts))
		if err == nil && !stable && radius.Lower <= in.target && !radius.Converged {
			radius, stable, err = b.meetsTarget(ctx, b.a.Val, opt) // a stable block must not be cut, whatever it takes to tell
		}
		if err != nil {
			return nil, nil, err
		}
		if stable {
			b.enterWitness(radius.UpperVector, whole)
			continue
		}
		b.excess, b.witness = radius.Upper-in.target, radius.UpperVector
		blocks = append(blocks, b)
	}
	return blocks, loops, nil
}

// hasLoopAboveTarget is false for a pinned loop, which can be there only by rounding.
func (in *instance) hasLoopAboveTarget(i int32) bool {
	k := in.entry(i, i)
	return k < in.a.End[i] && in.a.Col[k] == i && in.weight(k) > in.target && !in.isPinned(k)
}

// lowerLoop brings the loop of a vertex that is on no other cycle to the target.
func (in *instance) lowerLoop(i int32, whole *cut) {
	k := in.entry(i, i)
	whole.kept[k] = in.target
	if in.whole {
		whole.kept[k] = 0
	}
	if in.symmetric {
		// At this value the loop's term of the lower bound is its cost.
		marginalCost := in.price(k)
		if in.squared {
			marginalCost *= 2 * in.price(k) * (in.weight(k) - in.target)
		}
		whole.dual[i] = math.Sqrt(2 * marginalCost)
	}
}

// extract copies the component with the given vertices, which are sorted. Local is scratch space.
func (in *instance) extract(parts *scc.Partition, vertices, local []int32) *block {
	size := 0
	for place, v := range vertices {
		local[v] = int32(place)
		size += len(in.a.Row(v))
	}
	b := &block{instance: *in, vertices: vertices}
	ptr, col, entries := make([]int32, 1, len(vertices)+1), pages.Make[int32](size)[:0], pages.Make[int32](size)[:0]
	defer pages.Release(entries)
	for _, v := range vertices {
		for k := in.a.Start[v]; k < in.a.End[v]; k++ {
			j := in.a.Col[k]
			if parts.Of(j) == parts.Of(v) && (in.weight(k) != 0 || in.hurwitz && j == v) {
				col, entries = append(col, local[j]), append(entries, k)
			}
		}
		ptr = append(ptr, int32(len(col)))
	}
	b.a = csr.Rows{Start: ptr[:len(vertices)], End: ptr[1:], Col: col, Val: pages.Gather(in.a.Val, entries)}
	b.prices = pages.Gather(in.prices, entries)
	return b
}

// enter copies a block's cut into that of the whole instance.
func (in *instance) enter(b *block, own, whole *cut) {
	for i, v := range b.vertices {
		place := in.a.Start[v]
		for k := b.a.Start[i]; k < b.a.End[i]; k++ {
			for in.a.Col[place] != b.vertices[b.a.Col[k]] {
				place++
			}
			whole.kept[place] = own.kept[k]
		}
	}
	for i, z := range own.dual {
		whole.dual[b.vertices[i]] = z
	}
	b.enterWitness(own.witness, whole)
}

func (b *block) enterWitness(witness eigen.Vector, whole *cut) {
	if witness.Exp != nil && whole.witness.Exp == nil {
		whole.witness.Exp = make([]int32, len(whole.witness.Frac))
	}
	// The witness of a paired block may cover only the first halves, which is all that is needed.
	for i, v := range b.vertices[:len(witness.Frac)] {
		whole.witness.Frac[v] = witness.Frac[i]
		if witness.Exp != nil {
			whole.witness.Exp[v] = witness.Exp[i]
		}
	}
}
