package damage

import (
	"context"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/mas"
)

// breakAllCycles hands a target of 0 to package mas, since it asks for a feedback arc set.
func breakAllCycles(ctx context.Context, p Problem, opt Options) (*Result, error) {
	distance := func(cost float64) float64 { return cost }
	if p.Squared {
		distance = math.Sqrt
	}
	costs, pins, err := p.costsOfRemoval()
	if err != nil {
		return nil, err
	}
	search := opt.forOrder(distance)
	search.Falling = true // rows hold the edges out of a vertex, so the caller reverses the order
	order, err := mas.Search(ctx, costs, pins, search)
	if err != nil {
		return nil, err
	}
	a := p.Matrix.Rows()
	placed, kept := make([]bool, a.N()), make([]float64, len(a.Col))
	for _, i := range order.Order {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if placed[a.Col[k]] {
				kept[k] = a.Value(k)
			}
		}
		placed[i] = true
	}
	r := &Result{Cost: distance(order.Cut), Bound: distance(order.LowerBound), Interrupted: order.Interrupted, Acyclic: &mas.VertexResult{Result: *order}}
	r.Radius.UpperVector = eigen.Vector{Frac: ones(a.N())}
	r.Matrix, err = submatrix.WithValues(a, kept)
	return r, err
}

// costsOfRemoval returns the positive entries, each with what it costs to remove, and their pins.
func (p *Problem) costsOfRemoval() (costs *csr.Matrix, pins constraint.Set, err error) {
	a := p.Matrix.Rows()
	for k, pinned := range p.Pinned {
		if a.Value(int32(k)) > 0 {
			pins.Pinned = append(pins.Pinned, pinned)
		}
	}
	positive := submatrix.WithoutZeros(a)
	values := positive.Val
	switch {
	case p.Relative || p.Whole:
		values = nil
	case p.Squared && values != nil:
		values = make([]float64, len(values))
		for k, weight := range positive.Val {
			values[k] = weight * weight
			if values[k] < 0x1p-1022 || values[k] > math.MaxFloat64 {
				return nil, pins, fmt.Errorf("the square of the weight %v is beyond the range of a float64; scale the weights", weight)
			}
		}
	}
	costs, err = submatrix.WithValues(positive, values)
	return costs, pins, err
}

// breakAllCycles hands a target of 0 to package mas, since it asks for a feedback vertex set.
func (p *vertexProblem) breakAllCycles(ctx context.Context, opt Options, r *Result) error {
	positive := submatrix.WithoutZeros(p.a)
	edges, err := submatrix.WithValues(positive, nil)
	if err != nil {
		return err
	}
	r.Acyclic, err = mas.Vertices(ctx, edges.Transpose(), p.costs, opt.forOrder(func(cost float64) float64 { return cost }))
	if err != nil {
		return err
	}
	for _, v := range r.Acyclic.Removed {
		r.Shares[v] = 1
	}
	r.Bound, r.Interrupted = r.Acyclic.LowerBound, r.Acyclic.Interrupted
	r.Radius.UpperVector = eigen.Vector{Frac: ones(p.a.N())}
	return nil
}

// forOrder returns the options for handing the whole problem to package mas.
func (opt Options) forOrder(distance func(cost float64) float64) mas.Options {
	order := mas.Options{Effort: opt.Effort, Seed: opt.Seed, Threads: opt.Engine.Threads, Kernel: opt.Engine.Kernel, Proof: true}
	if opt.Progress != nil {
		order.Progress = func(cost, _ float64) { opt.Progress(distance(cost)) }
	}
	return order
}
