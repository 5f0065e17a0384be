package damage

import (
	"context"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// A cut leaves many groups of vertices almost on the target, and on a large sparse matrix it can take minutes to
// tell which is highest. The search has its own proof of the target, so it gives up on such a radius.
const (
	briefProducts = 1000 // for a radius that only guides it
	finalProducts = 5000 // for one that it reports, or that decides on whole entries
)

func limited(opt eigen.Options, products int) eigen.Options {
	opt.MostProducts = products
	return opt
}

// measure returns the radius of a, or its abscissa. If the context ends, it returns the bracket so far.
func measure(ctx context.Context, a *csr.Matrix, hurwitz bool, opt eigen.Options) (*eigen.Result, error) {
	opt.Anytime = true
	if hurwitz {
		return eigen.Abscissa(ctx, a, opt)
	}
	return eigen.Leading(ctx, a, opt)
}

// meets measures a, and says whether that proves the target. If it does, UpperVector is the proof.
func meets(ctx context.Context, a *csr.Matrix, target float64, hurwitz bool, opt eigen.Options) (*eigen.Result, bool, error) {
	r, err := measure(ctx, a, hurwitz, opt)
	if err != nil {
		return nil, false, err
	}
	if r.Upper <= target || r.Lower > target || r.Interrupted || !r.Converged && opt.MostProducts != 0 {
		return r, r.Upper <= target, nil
	}
	// Ties are common, as with a plain cycle at a target of 1. Stabilize settles them to the last digits.
	opt.Anytime = true
	tie, err := bisect.Stabilize(ctx, a, target, hurwitz, bisect.Options{Options: opt})
	if err != nil {
		return nil, false, err
	}
	if tie.Distance > 0 {
		r.Vector, r.Interrupted = tie.DistanceVector, tie.Interrupted
		return r, false, nil
	}
	r.Upper, r.UpperVector = tie.Upper, tie.UpperVector
	return r, true, nil
}

// meetsTarget is [meets] for what a cut keeps.
func (in *instance) meetsTarget(ctx context.Context, kept []float64, opt eigen.Options) (*eigen.Result, bool, error) {
	x, err := in.matrixOf(kept)
	if err != nil {
		return nil, false, err
	}
	return meets(ctx, x, in.target, in.hurwitz, opt)
}

// matrixOf returns what a cut keeps, where nil is all ones. A paired instance has its vertices joined again,
// since their halves make it periodic, which slows the search for its radius.
func (in *instance) matrixOf(kept []float64) (*csr.Matrix, error) {
	if !in.paired {
		return submatrix.WithValues(in.a, kept)
	}
	n := in.a.N() / 2
	ptr, values := make([]int32, n+1), make([]float64, len(kept)-n)
	for v := range n {
		ptr[v+1] = in.a.End[n+v] - int32(n)
		for k := ptr[v]; k < ptr[v+1]; k++ {
			values[k] = kept[v] * kept[n+int(k)]
		}
	}
	return csr.New(ptr, in.a.Col[n:], values)
}

// describe completes the radius of a result, which holds the search's own proof of the target.
// That proof stays if the measurement was stopped, or did not get as far.
func (r *Result) describe(ctx context.Context, hurwitz bool, opt eigen.Options) error {
	measured, err := measure(ctx, r.Matrix, hurwitz, limited(opt, finalProducts))
	if err != nil {
		return err
	}
	if measured.Upper > r.Radius.Upper {
		measured.Upper, measured.UpperVector = max(r.Radius.Upper, measured.Lower), r.Radius.UpperVector
		measured.Rho = min(measured.Rho, measured.Upper)
		measured.Converged = measured.Converged || measured.Upper-measured.Lower <= eigen.Tolerance*math.Abs(measured.Upper)
	}
	r.Radius, r.Interrupted = *measured, r.Interrupted || measured.Interrupted
	return nil
}

// InfeasibleError says that what must stay is above the target by itself.
type InfeasibleError struct {
	// Vector proves that its radius is at least Lower.
	Vector eigen.Vector
	Lower  float64
}

func (e *InfeasibleError) Error() string {
	return fmt.Sprintf("what must stay has a radius of at least %v", e.Lower)
}

// CheckPins returns an [*InfeasibleError] if the entries that must stay leave no solution.
func CheckPins(ctx context.Context, p Problem, target float64, opt eigen.Options) error {
	if p.Pinned == nil && (!p.Hurwitz || !p.Relative && !p.Whole) {
		return nil
	}
	in := newInstance(p)
	least := in.inInputUnits(in.withTarget(target).least(0), p.Matrix.Rows())
	for i := range int32(in.a.N()) {
		// A row whose diagonal falls freely can outweigh whatever is pinned in it.
		if p.Hurwitz && in.fallsFreely(i, in.entry(i, i)) {
			clear(least[in.a.Start[i]:in.a.End[i]])
			least[in.entry(i, i)] = target
		}
	}
	x, err := submatrix.WithValues(in.a, least)
	if err != nil {
		return err
	}
	return checkLeast(ctx, x, target, p.Hurwitz, opt)
}

// checkLeast returns an [*InfeasibleError] if the least matrix that is allowed misses the target.
// No answer can be given before that is known, so it runs to the end whatever the context does.
func checkLeast(ctx context.Context, least *csr.Matrix, target float64, hurwitz bool, opt eigen.Options) error {
	r, ok, err := meets(context.WithoutCancel(ctx), least, target, hurwitz, opt)
	if err != nil || ok {
		return err
	}
	return &InfeasibleError{Vector: r.Vector, Lower: r.Lower}
}

// least returns the weights with everything cut that may be. Diagonal entries that
// fall freely go so far below the target.
func (in *instance) least(depth float64) []float64 {
	kept := in.weights()
	for i := range int32(in.a.N()) {
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			switch {
			case in.fallsFreely(i, k):
				kept[k] = min(kept[k], in.target-depth)
			case !in.isPinned(k):
				kept[k] = 0
			}
		}
	}
	return kept
}

// lastResort cuts everything that may be cut. It serves when no vector was found that leaves room for the pins.
func (in *instance) lastResort(ctx context.Context, opt eigen.Options) (*cut, error) {
	const deepest = 0x1p90 // far beyond any weight
	for depth := 0.0; depth < deepest; depth = 4*depth + 1 {
		kept := in.least(depth)
		r, ok, err := in.meetsTarget(context.WithoutCancel(ctx), kept, opt)
		if err != nil {
			return nil, err
		}
		if ok {
			return &cut{kept: kept, cost: in.cost(kept), witness: r.UpperVector}, nil
		}
	}
	return nil, fmt.Errorf("the entries that must stay sit on the target, and no finite change makes up for those that link them")
}
