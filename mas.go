package decycle

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/result"
)

// Effort is a fixed amount of work for the search of [MAS], so that results repeat.
type Effort string

// The efforts. The zero value means DefaultEffort.
const (
	FastEffort    Effort = "fast"    // close to linear time
	DefaultEffort Effort = "default" // about 2 s up to 100,000 edges, and linear beyond
	HighEffort    Effort = "high"
)

// MASOptions are the options of [MAS]. The zero value is a good default.
type MASOptions struct {
	Constraints
	Engine
	// Method is Search, or Spectral, which only restores the forward edges of a
	// [MaxMAS] order and takes none of the options below.
	Method Method
	Effort Effort
	// Time, if set, is how long to search, in place of an Effort.
	Time time.Duration
	Seed uint64
	// Progress, if set, is told the weight of the best cut and the lower bound as they improve.
	Progress func(cut, bound float64)
	// Proof makes the search record a proof of its lower bound, which [MASResult.Document] then
	// holds for package verify. It does not change the answer.
	Proof bool
}

// MASResult is the answer of [MAS].
type MASResult struct {
	Ordering
	Stats
	// LowerBound is a weight below which no cut exists. The spectral method leaves it at 0.
	LowerBound float64
	// Optimal says that the search proved CutWeight least.
	Optimal bool
	// Interrupted says that the context ended before the search did.
	Interrupted bool

	proof *result.Proof
}

// MAS finds a light set of edges whose removal leaves no cycle: a minimum
// feedback arc set, the complement of a maximum acyclic subgraph. The problem is
// NP-hard, so the result says how far from the least weight it can be.
//
// A solution is found whenever the constraints allow one; if they do not, the
// error is an [*InfeasibleError]. When the context ends, the search returns its
// best result so far and no error.
func MAS(ctx context.Context, g *Graph, opt MASOptions) (*MASResult, error) {
	p, err := newProblem(result.MAS, g, opt.Constraints, opt.Engine)
	if err != nil {
		return nil, err
	}
	switch method := cmp.Or(opt.Method, Search); method {
	case Search:
		return p.search(ctx, opt)
	case Spectral:
		return p.keepForward(ctx, opt)
	default:
		return nil, fmt.Errorf("the method of MAS is %q or %q, not %q", Search, Spectral, method)
	}
}

func (p *problem) search(ctx context.Context, opt MASOptions) (*MASResult, error) {
	effort, err := p.chooseEffort(opt.Effort, opt.Time, opt.Seed)
	if err != nil {
		return nil, err
	}
	found, err := mas.Search(ctx, p.matrix, p.budgetedSet(), mas.Options{
		Effort: effort, Time: p.timeLeft(opt.Time), Seed: opt.Seed, Threads: opt.Threads, Progress: opt.Progress, Proof: opt.Proof,
		Kernel: opt.Kernel, Falling: p.side == Out,
	})
	if err != nil {
		return nil, err
	}
	if !found.Feasible {
		return nil, p.infeasible(found.Core, 0)
	}
	r := &MASResult{Ordering: p.ordering(found.Order), LowerBound: found.LowerBound, Interrupted: found.Interrupted, proof: found.Proof}
	// The search sums the cut in another order, so its total may differ in the last digit.
	if found.Optimal || r.LowerBound >= r.CutWeight {
		r.LowerBound, r.Optimal = r.CutWeight, true
	}
	r.Stats = p.finish(0)
	return r, nil
}

// keepForward is the paper's Algorithm 2: it keeps every edge that points
// forward in the order of the spectral max-MAS solution.
func (p *problem) keepForward(ctx context.Context, opt MASOptions) (*MASResult, error) {
	if opt.Effort != "" || opt.Time != 0 || opt.Seed != 0 {
		return nil, errors.New("the spectral method takes no effort, time or seed")
	}
	solved, err := p.leastLoss(ctx, Spectral, bisect.Options{Options: opt.options()})
	if err != nil {
		return nil, err
	}
	r := &MASResult{Ordering: p.ordering(solved.Order)}
	r.Stats = p.finish(solved.Steps)
	return r, nil
}

// Document returns the result in the form that is saved and verified.
func (r *MASResult) Document() *result.Document {
	d := r.document()
	d.LowerBound, d.Optimal, d.Interrupted, d.Proof = r.LowerBound, r.Optimal, r.Interrupted, r.proof
	return d
}
