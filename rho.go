package decycle

import (
	"context"

	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// Radius is a spectral radius with its proof.
type Radius struct {
	// Rho is the value, and Lower and Upper are a rigorous bracket for it.
	Rho, Lower, Upper float64
	// Converged says that the bracket has closed to a relative 1e-10.
	Converged bool
	// Vector proves Lower, and UpperVector proves Upper. Both have an entry for
	// each vertex; [result.Document] says how they are multiplied.
	Vector, UpperVector eigen.Vector
}

func radiusOf(r *eigen.Result) Radius {
	return Radius{r.Rho, r.Lower, r.Upper, r.Converged, r.Vector, r.UpperVector}
}

func (r *Radius) document(run *run) *result.Document {
	d := run.document()
	d.Rho, d.RhoLower, d.RhoUpper, d.Converged = r.Rho, r.Lower, r.Upper, r.Converged
	d.Vector, d.UpperVector = run.graph().nameEntries(r.Vector), run.graph().nameEntries(r.UpperVector)
	return d
}

func (g *Graph) nameEntries(v eigen.Vector) result.Vector {
	entries := pages.Make[result.Entry](len(v.Frac))[:0]
	for i, frac := range v.Frac {
		if frac == 0 {
			continue
		}
		entry := result.Entry{Name: g.names[i], Value: frac}
		if v.Exp != nil {
			entry.Exp = v.Exp[i]
		}
		entries = append(entries, entry)
	}
	return entries
}

// RhoOptions are the options of [Rho]. The zero value is a good default.
type RhoOptions struct {
	Engine
	// Unweighted makes every edge weigh 1.
	Unweighted bool
	// Side says which edges of a vertex its entry of the eigenvector sums over.
	Side Side
	// Hurwitz asks for the spectral abscissa, the largest real eigenvalue, of a matrix whose diagonal may be negative.
	Hurwitz bool
}

// RhoResult is the answer of [Rho]. Its Vector is a minimal leading eigenvector:
// Rho·v(b) is the sum of w·v(a) over the edges a → b. With Side Out, it is the right eigenvector
// of the matrix: Rho·v(a) is the sum of w·v(b), and "reaches" below is against the edges.
type RhoResult struct {
	Radius
	Stats
	// BasicSet is a strongly connected component that attains Rho and reaches no
	// other that does. Vector is positive on what it reaches.
	BasicSet []int32

	run *run
}

// Rho computes the spectral radius of a graph's adjacency matrix. It is 0
// exactly when the edges of positive weight form no cycle.
func Rho(ctx context.Context, g *Graph, opt RhoOptions) (*RhoResult, error) {
	run, err := begin(result.Rho, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	run.options.Hurwitz = opt.Hurwitz
	p, err := run.pose(Constraints{Unweighted: opt.Unweighted, Side: opt.Side})
	if err != nil {
		return nil, err
	}
	if opt.Side == In {
		p.options.Side = ""
	}
	solve := eigen.Leading
	if opt.Hurwitz {
		solve = eigen.Abscissa
	}
	leading, err := solve(ctx, p.matrix, opt.options())
	if err != nil {
		return nil, err
	}
	return &RhoResult{Radius: radiusOf(leading), Stats: p.finish(1), BasicSet: leading.Basic, run: p.run}, nil
}

// Document returns the result in the form that is saved and verified.
func (r *RhoResult) Document() *result.Document {
	d := r.document(r.run)
	d.BasicSet = r.run.graph().Names(r.BasicSet)
	return d
}
