package bisect

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/ball"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// stabilityMargin returns y = (target·I - a)⁻¹e for a stable a, scaled to a largest
// entry of 1, and the reciprocal of that entry: adding so much to its column reaches the target.
func stabilityMargin(ctx context.Context, solver *perron.Solver, a csr.Rows, parts *scc.Partition, target float64, hurwitz bool) (y []wide.Float, margin float64, converged bool) {
	const tolerance = 1e-14
	form, source := &perron.Form{Rows: submatrix.WithoutZeros(a), Blocks: parts}, ball.Ones(a.N())
	if hurwitz {
		// Dividing each row by its distance from the target removes the diagonal, whatever its sign.
		off, diagonal := withoutDiagonal(a)
		for i := range source {
			room := target - diagonal[i]
			source[i] = source[i].Div(wide.From(room))
			for k := off.Start[i]; k < off.End[i]; k++ {
				off.Val[k] /= room
			}
		}
		form.Rows, target = off, 1
	}
	y, converged = make([]wide.Float, a.N()), true
	for c := range int32(parts.Count()) {
		converged = solver.Respond(ctx, form, c, target, source, y, tolerance) && converged
	}
	margin = wide.One().Over(y[wide.ArgMax(y)])
	wide.Normalize(y)
	return y, margin, converged
}
