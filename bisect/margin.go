package bisect

import (
	"context"
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// stabilityMargin returns y = (target·I - a)⁻¹e for a stable a, scaled to a largest
// entry of 1, and the reciprocal of that entry: adding so much to its column reaches the target.
func stabilityMargin(ctx context.Context, solver *perron.Solver, a csr.Rows, parts *scc.Partition, target float64) (y []wide.Float, margin float64, converged bool) {
	const tolerance = 1e-14
	// Dividing each row by its distance from the target removes the diagonal, whatever its sign.
	off, diagonal := withoutDiagonal(a)
	source := make([]wide.Float, a.N())
	for i := range source {
		room := target - diagonal[i]
		source[i] = wide.One().Div(wide.From(room))
		for k := off.Start[i]; k < off.End[i]; k++ {
			off.Val[k] = max(math.SmallestNonzeroFloat64, min(off.Val[k]/room, math.MaxFloat64))
		}
	}
	y, converged = make([]wide.Float, a.N()), true
	for c := range int32(parts.Count()) {
		converged = solver.Respond(ctx, &perron.Form{Rows: off, Blocks: parts}, c, 1, source, y, tolerance) && converged
	}
	margin = wide.One().Over(y[wide.ArgMax(y)])
	wide.Normalize(y)
	return y, margin, converged
}
