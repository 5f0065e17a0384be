package metzler

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Lower returns the bound on the abscissa of a that v ≥ 0 proves.
func Lower(a csr.Rows, v []wide.Float) float64 {
	lower := math.Inf(1)
	for i := range int32(len(v)) {
		if !v[i].IsZero() {
			ratio, rounding := rowRatio(&a, i, v)
			lower = min(lower, ratio-rounding)
		}
	}
	return lower
}

// Upper returns the bound on the abscissa of a that u > 0 proves on the blocks of its Frobenius form.
func Upper(a csr.Rows, blocks *scc.Partition, u []wide.Float) float64 {
	upper, onBlock := math.Inf(-1), make([]wide.Float, len(u))
	for c := range int32(blocks.Count()) {
		members := blocks.Members(c)
		for _, v := range members {
			onBlock[v] = u[v]
		}
		for _, v := range members {
			ratio, rounding := rowRatio(&a, v, onBlock)
			upper = max(upper, ratio+rounding)
		}
		for _, v := range members {
			onBlock[v] = wide.Float{}
		}
	}
	return upper
}

// rowRatio returns the product of row i with v, over v[i], and a bound on its error.
func rowRatio(a *csr.Rows, i int32, v []wide.Float) (ratio, rounding float64) {
	var others wide.Float
	diagonal, size, loops, from := 0.0, 0.0, 0, a.Start[i]
	addRun := func(to int32) {
		if a.Val == nil {
			others = others.Add(wide.Dot(a.Col[from:to], nil, v))
		} else {
			others = others.Add(wide.Dot(a.Col[from:to], a.Val[from:to], v))
		}
	}
	for k, j := range a.Row(i) {
		if j == i {
			at := a.Start[i] + int32(k)
			addRun(at)
			diagonal, size, loops, from = diagonal+a.Value(at), size+math.Abs(a.Value(at)), loops+1, at+1
		}
	}
	if addRun(a.End[i]); others.IsZero() && loops <= 1 {
		return diagonal, 0
	}
	ratio = min(others.Over(v[i]), math.MaxFloat64)
	return diagonal + ratio, (size/2 + ratio/2) * 2 * (wide.Rounding(len(a.Row(i))) + float64(max(loops-1, 0))*0x1p-52)
}
