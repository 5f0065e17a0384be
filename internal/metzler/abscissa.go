package metzler

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
)

const (
	// narrow is the relative width at which a bracket needs no more work.
	narrow = 5e-11
	// finest is the relative width asked of a radius. A shift takes some of its digits.
	finest = 1e-14
	// stiff is the ratio between the rates of two rows beyond which they need scales of their own.
	stiff = 16
	// mostProbes is enough to bisect over the whole range of a float64, and then over its digits.
	mostProbes = 100
)

// Bounds enclose the abscissa of a block.
type Bounds struct {
	Lower, Upper float64
	// Settled says that they are as close as was asked, or as rounding in the block's own rows allows.
	Settled bool
}

// Block finds the abscissa of one irreducible matrix after another, in storage that it reuses.
//
// For t above every diagonal entry, let J(t) be the entries off the diagonal, with each row divided by t less its
// diagonal entry. Then Av ≤ tv exactly when J(t)v ≤ v, and likewise for ≥. So the abscissa is the t at which J(t) has
// radius 1. Each row is measured against its own rate, and a fast row takes no digits from a slow one.
type Block struct {
	Solver *perron.Solver
	// LowerVector and UpperVector prove the last bounds.
	LowerVector, UpperVector []wide.Float

	bounds        Bounds
	isEigenvector bool // whether LowerVector is one
	rows          csr.Rows
	matrix        Matrix
	slowest       float64 // the largest diagonal entry
	x             []wide.Float
}

// Abscissa bounds the abscissa of a, which has two rows or more. It stops early once that is under the floor.
func (b *Block) Abscissa(ctx context.Context, a csr.Rows, floor float64) Bounds {
	b.rows, b.bounds = a, Bounds{Lower: math.Inf(-1), Upper: math.Inf(1)}
	b.isEigenvector = false
	b.matrix.Load(a)
	b.slowest = slices.Max(b.matrix.Diagonal)
	b.x = buffer.Filled(b.x, a.N(), wide.One())
	b.keepBounds()
	if b.bounds.Upper >= floor && floor > b.slowest {
		b.probe(ctx, floor-b.slowest, perron.Goal{Tolerance: finest, Below: 1 - narrow, Apart: 1})
	}
	if b.bounds.Upper < floor {
		return b.bounds
	}

	// One shift for all rows needs just one radius, and is enough if their rates are alike.
	fastest := slices.Min(b.matrix.Diagonal)
	shifted := b.matrix.Shifted(fastest)
	// If they are not, the shift also crowds the slow modes together, and only factors are quick.
	brief := b.slowest-fastest > stiff*max(math.Abs(b.slowest), b.bounds.Lower)
	radius := b.Solver.Irreducible(ctx, shifted, b.x, perron.Goal{Tolerance: finest, Brief: brief})
	b.keepBounds()
	alike := b.bounds.Upper-fastest <= stiff*(max(b.bounds.Lower-b.slowest, 0)+min(math.Abs(b.bounds.Lower), math.Abs(b.bounds.Upper)))
	settled := b.isNarrow() || alike && radius.Width() <= perron.Noise || b.findRoot(ctx)
	b.bounds.Settled = settled
	return b.bounds
}

func (b *Block) isNarrow() bool {
	return b.isEigenvector && b.bounds.Upper-b.bounds.Lower <= narrow*math.Abs(b.bounds.Upper)
}

// keepBounds keeps each bound that the vector in hand improves. The lower vector is also the answer's
// eigenvector, so one whose rows all grow alike, each to within its own terms, goes before any other.
func (b *Block) keepBounds() {
	lower, upper, ceiling := math.Inf(1), math.Inf(-1), math.Inf(-1)
	for i, diagonal := range b.matrix.Diagonal {
		least, most := Ratio(&b.rows, int32(i), b.x)
		terms := math.Abs(diagonal) + math.Abs(most-diagonal)
		lower, upper, ceiling = min(lower, least), max(upper, most), max(ceiling, most-4*narrow*terms)
	}
	isEigenvector := ceiling <= lower
	if isEigenvector && !b.isEigenvector || isEigenvector == b.isEigenvector && lower >= b.bounds.Lower {
		b.bounds.Lower, b.LowerVector, b.isEigenvector = lower, append(b.LowerVector[:0], b.x...), isEigenvector
	}
	if upper <= b.bounds.Upper {
		b.bounds.Upper, b.UpperVector = upper, append(b.UpperVector[:0], b.x...)
	}
}

// probe returns a bracket for the radius of J(t), where t exceeds the largest diagonal entry by so much.
func (b *Block) probe(ctx context.Context, excess float64, goal perron.Goal) perron.Bracket {
	radius := b.Solver.Irreducible(ctx, b.matrix.Jacobi(b.slowest, excess), b.x, goal)
	b.keepBounds()
	return radius
}

// findRoot moves t until J(t) has a radius just above 1 and then just below, and reports whether it got there.
// Only a radius clear of 1 makes the rounding of the fast rows fall on the harmless side.
func (b *Block) findRoot(ctx context.Context) bool {
	// The bounds are rounded at the size of the diagonal, which may be far above the excess.
	rounding := math.Abs(b.slowest) * 0x1p-50
	root := newRoot(max(b.bounds.Lower-b.slowest-rounding, 0), b.bounds.Upper-b.slowest+rounding)
	longest := 0
	for i := range int32(b.rows.N()) {
		longest = max(longest, len(b.rows.Row(i)))
	}
	for k := 0; k < mostProbes && ctx.Err() == nil; k++ {
		excess := root.next()
		radius := b.probe(ctx, excess, perron.Goal{Tolerance: finest, Apart: 1, SamePattern: true})
		radius = radius.Widen(2 * wide.Rounding(longest)) // as the rows of A will be, in Ratio
		if root.observe(excess, radius) || b.isNarrow() {
			return true
		}
	}
	return false
}
