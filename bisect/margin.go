package bisect

import (
	"context"

	"github.com/decycle-go/decycle/internal/metzler"
	"github.com/decycle-go/decycle/internal/perron"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/wide"
)

// findMargin solves (target·I - a)y = e for a matrix that is below its target. Adding
// the reciprocal of y's largest entry to all of that entry's column reaches the target.
func (s *stabilizer) findMargin(ctx context.Context, r *Stable) {
	const tolerance = 1e-14
	form, rate := &perron.Form{Rows: submatrix.WithoutZeros(s.a), Blocks: s.parts}, s.target
	source := func(int32) wide.Float { return wide.One() }
	if s.hurwitz {
		// Dividing each row by its distance from the target removes the diagonal, whatever its sign.
		var m metzler.Matrix
		m.Load(s.a)
		form.Rows, rate = m.Jacobi(s.target, 0), 1
		source = func(i int32) wide.Float { return wide.Inverse(s.target - m.Diagonal[i]) }
	}
	solver, y := perron.New(s.machine), make([]wide.Float, s.a.N())
	for c := range int32(s.parts.Count()) {
		r.Converged = solver.Respond(ctx, form, c, rate, source, y, tolerance) && r.Converged
	}
	if ctx.Err() != nil {
		r.Converged = false
		return
	}
	r.Margin = wide.One().Over(y[wide.ArgMax(y)])
	wide.Normalize(y)
	r.MarginVector.Frac, r.MarginVector.Exp = wide.Split(y)
	r.Products += perron.Products(solver.Work(), len(s.a.Col))
}
