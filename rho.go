package decycle

import (
	"context"
	"time"

	"github.com/decycle-go/decycle/csr"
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
	// Undirected makes each edge go both ways, as in [StabilizeOptions].
	Undirected bool
	// Elasticities asks for [RhoResult.Elasticities].
	Elasticities bool
	// Time, if set, stops the work by then, with the bracket that is proved.
	Time time.Duration
	// Anytime makes the end of the context do the same, in place of an error.
	Anytime bool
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
	// Elasticities says how the radius of the basic set follows each entry of the matrix, largest
	// first. It is nil unless it was asked for, and both eigenvectors converged.
	Elasticities []Elasticity
	// Interrupted says that the time or the context ended before the work did.
	Interrupted bool

	run *run
}

// Rho computes the spectral radius of a graph's adjacency matrix. It is 0
// exactly when the edges of positive weight form no cycle.
func Rho(ctx context.Context, g *Graph, opt RhoOptions) (*RhoResult, error) {
	run, err := begin(result.Rho, opt.Engine, g)
	if err != nil {
		return nil, err
	}
	p, err := run.poseRadius(opt)
	if err != nil {
		return nil, err
	}
	limited, cancel, err := run.within(ctx, opt.Time)
	if err != nil {
		return nil, err
	}
	defer cancel()
	leading, err := opt.solve(limited, p.matrix)
	if err != nil {
		return nil, err
	}
	r := &RhoResult{Radius: radiusOf(leading), BasicSet: leading.Basic, Interrupted: leading.Interrupted, run: run}
	if opt.Elasticities && leading.Converged {
		err = r.addElasticities(limited, p, opt)
	}
	if err == nil && !opt.Anytime {
		err = ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	r.Stats = p.finish(1)
	return r, nil
}

func (r *run) poseRadius(opt RhoOptions) (*problem, error) {
	r.options.Hurwitz, r.options.Undirected = opt.Hurwitz, opt.Undirected
	p, err := r.outline(Constraints{Unweighted: opt.Unweighted, Side: opt.Side})
	if err != nil {
		return nil, err
	}
	if opt.Side == In {
		p.options.Side = ""
	}
	if !opt.Undirected && !opt.Elasticities {
		return p, p.fill()
	}
	p.matrix, err = r.mergedMatrix(opt.Side, false)
	return p, err
}

func (opt RhoOptions) solve(ctx context.Context, a *csr.Matrix) (*eigen.Result, error) {
	solver := opt.options()
	solver.Anytime = opt.Anytime || opt.Time > 0
	if opt.Hurwitz {
		return eigen.Abscissa(ctx, a, solver)
	}
	return eigen.Leading(ctx, a, solver)
}

// Document returns the result in the form that is saved and verified.
func (r *RhoResult) Document() *result.Document {
	d, g := r.document(r.run), r.run.graph()
	d.BasicSet, d.Interrupted = g.Names(r.BasicSet), r.Interrupted
	if r.Elasticities != nil {
		d.Elasticities = make([]result.Elasticity, len(r.Elasticities))
	}
	for i, e := range r.Elasticities {
		d.Elasticities[i] = result.Elasticity{From: g.names[e.From], To: g.names[e.To], Sensitivity: e.Sensitivity, Elasticity: e.Elasticity}
	}
	return d
}
