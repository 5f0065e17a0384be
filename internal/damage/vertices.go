package damage

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// Vertices scales each row of a, which is in merged form, by 1 − share, at the least sum of share × cost.
// A cost of +Inf marks a vertex that must stay. With whole, each share is 0 or 1.
// If the vertices that must stay leave no solution, the error is an [*InfeasibleError].
func Vertices(ctx context.Context, a *csr.Matrix, costs []float64, whole bool, opt Options) (*Result, error) {
	machine, err := kernel.Select(opt.Engine.Kernel, opt.Engine.Threads)
	if err != nil {
		return nil, err
	}
	p := &vertexProblem{machine: machine, a: a.Rows(), costs: costs, whole: whole}
	r, err := question{a, false, whole, p.solve}.answer(ctx, opt)
	if err != nil {
		return nil, err
	}
	r.compareWithBound()
	return r, nil
}

type vertexProblem struct {
	machine *kernel.Machine
	a       csr.Rows
	costs   []float64
	whole   bool
}

func (p *vertexProblem) solve(ctx context.Context, opt Options) (r *Result, err error) {
	if err := p.checkKept(ctx, opt); err != nil {
		return nil, err
	}
	r = &Result{Target: opt.Target, Shares: make([]float64, p.a.N())}
	if opt.Target == 0 {
		err = p.breakAllCycles(ctx, opt, r)
	} else {
		err = p.search(ctx, opt, r)
	}
	if err != nil {
		return nil, err
	}
	for v, share := range r.Shares {
		if share > 0 {
			r.Cost += share * p.costs[v]
		}
	}
	r.Radius.Upper = opt.Target
	r.Matrix, err = p.scaled(r.Shares)
	return r, err
}

// scaled returns the matrix that the shares leave.
func (p *vertexProblem) scaled(shares []float64) (*csr.Matrix, error) {
	values := make([]float64, len(p.a.Col))
	for i, share := range shares {
		for k := p.a.Start[i]; k < p.a.End[i]; k++ {
			values[k] = p.a.Value(k) * (1 - share)
		}
	}
	return submatrix.WithValues(p.a, values)
}

func (p *vertexProblem) checkKept(ctx context.Context, opt Options) error {
	if !slices.Contains(p.costs, math.Inf(1)) {
		return nil
	}
	most := ones(p.a.N())
	for v, cost := range p.costs {
		if math.IsInf(cost, 1) {
			most[v] = 0
		}
	}
	least, err := p.scaled(most)
	if err != nil {
		return err
	}
	return checkLeast(ctx, least, opt.Target, false, opt.Engine)
}

func (p *vertexProblem) search(ctx context.Context, opt Options, r *Result) error {
	found, err := p.split(opt.Target).search(ctx, p.machine, opt)
	if err != nil {
		return err
	}
	n := p.a.N()
	for v, kept := range found.kept[:n] {
		r.Shares[v] = 1 - kept
		if 1-r.Shares[v] > kept { // the row must not get back what rounding took from its share
			r.Shares[v] = math.Nextafter(r.Shares[v], 1)
		}
	}
	r.Interrupted, r.Radius.UpperVector.Frac = found.interrupted, found.witness.Frac[:n]
	if found.witness.Exp != nil {
		r.Radius.UpperVector.Exp = found.witness.Exp[:n]
	}
	return nil
}

// split turns the vertices into edges. Row v has one entry, of weight 1, which leads to row n + v. That
// holds the vertex's own row, pinned, and divided by the target. So the target of the instance is 1.
func (p *vertexProblem) split(target float64) *instance {
	n, entries := p.a.N(), len(p.a.Col)
	in := &instance{target: 1, whole: p.whole, paired: true, weightUnit: 1, costUnit: 1, prices: make([]float64, n+entries)}
	cheapest, dearest := math.Inf(1), 0.0
	for _, cost := range p.costs {
		if cost > 0 && !math.IsInf(cost, 1) {
			cheapest, dearest = min(cheapest, cost), max(dearest, cost)
		}
	}
	if dearest == 0 {
		cheapest, dearest = 1, 1
	}
	in.costUnit = dearest
	// A vertex that is free has a token price, so that no more of it goes than helps.
	const token = 1e-7
	ptr, col, val := make([]int32, 2*n+1), make([]int32, n, n+entries), make([]float64, n+entries)
	for v := range int32(n) {
		ptr[v+1], ptr[int32(n)+v+1] = v+1, int32(n)+p.a.End[v]
		col[v], val[v], in.prices[v] = int32(n)+v, 1, max(p.costs[v], token*cheapest)/dearest
	}
	for k := range int32(entries) {
		val[int32(n)+k], in.prices[int32(n)+k] = min(p.a.Value(k)/target, widest), math.Inf(1)
	}
	in.a = csr.Rows{Start: ptr[:2*n], End: ptr[1:], Col: append(col, p.a.Col...), Val: val}
	return in
}
