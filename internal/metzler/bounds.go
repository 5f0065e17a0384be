package metzler

import (
	"math"
	"strconv"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/wide"
)

// Lower returns the bound on the abscissa of a that v ≥ 0 proves.
func Lower(a csr.Rows, v []wide.Float) float64 {
	lower := math.Inf(1)
	for i := range int32(len(v)) {
		if !v[i].IsZero() {
			least, _ := Ratio(&a, i, v)
			lower = min(lower, least)
		}
	}
	return lower
}

// Lone returns the bounds for a vertex that is a block by itself.
func Lone(a *csr.Rows, i int32) Bounds {
	diagonal, size, loops := 0.0, 0.0, 0
	for k := a.Start[i]; k < a.End[i]; k++ {
		if a.Col[k] == i {
			diagonal, size, loops = diagonal+a.Value(k), size+math.Abs(a.Value(k)), loops+1
		}
	}
	rounding := size * float64(max(loops-1, 0)) * 0x1p-52
	return Bounds{diagonal - rounding, diagonal + rounding, true}
}

// Estimate returns the middle of a bracket. If that is too wide for ten digits, it drops the digits that it can.
func Estimate(lower, upper float64) float64 {
	const printed = 10
	middle := lower + (upper-lower)/2
	if upper-lower <= narrow*math.Abs(upper) {
		return middle
	}
	if lower <= 0 && upper >= 0 {
		return 0
	}
	for digits := 1; digits <= printed; digits++ {
		round, err := strconv.ParseFloat(strconv.FormatFloat(middle, 'g', digits, 64), 64)
		if err == nil && lower <= round && round <= upper {
			return round
		}
	}
	return middle
}

// Ratio encloses the product of row i with v, over v[i].
func Ratio(a *csr.Rows, i int32, v []wide.Float) (least, most float64) {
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
		return diagonal, diagonal
	}
	ratio := min(others.Over(v[i]), math.MaxFloat64)
	rounding := (size/2 + ratio/2) * 2 * (wide.Rounding(len(a.Row(i))) + float64(max(loops-1, 0))*0x1p-52)
	return diagonal + ratio - rounding, diagonal + ratio + rounding
}
