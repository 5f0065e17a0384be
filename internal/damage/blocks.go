package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/scc"
)

// A block is a strongly connected component whose radius is above the target.
type block struct {
	instance
	// vertices and entries hold the places of its rows and its entries in the whole instance.
	vertices, entries []int32
	// excess is how far above the target its radius is.
	excess float64
}

// unstableBlocks returns the blocks that need a search. It enters all others in whole, with their
// witnesses: those that meet the target stay as they are, and a single vertex only has its loop to lose.
func (in *instance) unstableBlocks(ctx context.Context, whole *cut, opt eigen.Options) (blocks []*block, err error) {
	parts := scc.Find(submatrix.WithoutZeros(in.a))
	local := make([]int32, in.a.N())
	for c := range int32(parts.Count()) {
		members := parts.Members(c)
		if len(members) == 1 {
			in.lowerLoop(members[0], whole)
			continue
		}
		b := in.extract(parts, slices.Sorted(slices.Values(members)), local)
		radius, stable, err := b.meetsTarget(ctx, b.a.Val, opt)
		if err != nil {
			return nil, err
		}
		if stable {
			b.enterWitness(radius.UpperVector, whole)
			continue
		}
		b.excess = radius.Upper - in.target
		blocks = append(blocks, b)
	}
	return blocks, nil
}

// lowerLoop brings the loop of a vertex that is on no other cycle to the target.
func (in *instance) lowerLoop(i int32, whole *cut) {
	k := in.entry(i, i)
	if k == in.a.End[i] || in.a.Col[k] != i || in.weight(k) <= in.target || in.isPinned(k) {
		return
	}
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
	b := &block{instance: *in, vertices: vertices, entries: make([]int32, 0, size)}
	ptr, col := make([]int32, 1, len(vertices)+1), make([]int32, 0, size)
	for _, v := range vertices {
		for k := in.a.Start[v]; k < in.a.End[v]; k++ {
			j := in.a.Col[k]
			if parts.Of(j) == parts.Of(v) && (in.weight(k) != 0 || in.hurwitz && j == v) {
				col, b.entries = append(col, local[j]), append(b.entries, k)
			}
		}
		ptr = append(ptr, int32(len(col)))
	}
	b.a = csr.Rows{Start: ptr[:len(vertices)], End: ptr[1:], Col: col, Val: gather(in.a.Val, b.entries)}
	b.prices = gather(in.prices, b.entries)
	return b
}

// gather returns the values at some places, or nil for nil values.
func gather(values []float64, places []int32) []float64 {
	if values == nil {
		return nil
	}
	gathered := make([]float64, len(places))
	for at, place := range places {
		gathered[at] = values[place]
	}
	return gathered
}

// enter copies the block's cut into that of the whole instance.
func (b *block) enter(own, whole *cut) {
	for k, place := range b.entries {
		whole.kept[place] = own.kept[k]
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
