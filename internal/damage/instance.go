package damage

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/pages"
)

// An instance is a problem, or one block of it, as the solver takes it. Very large or small
// weights are scaled by a power of two, which keeps their products in range.
type instance struct {
	a      csr.Rows // sorted, and back to back
	target float64
	// prices holds the cost of lowering each entry by 1, or +Inf if it must stay. Nil means all ones.
	prices []float64

	squared, whole, symmetric, hurwitz bool
	// paired marks an instance from [vertexProblem.split], or a block of one.
	paired bool
	// These take a weight, and a distance, back to the units of the input.
	weightUnit, costUnit float64
}

// A cut is a solution of an instance.
type cut struct {
	kept []float64 // for each entry
	cost float64
	// witness proves the target on each diagonal block of what is kept.
	witness eigen.Vector
	// estimate, unless nil, is about the radius of what is kept.
	estimate *float64
	// dual is the vector of [instance.lowerBound], for a symmetric instance.
	dual        []float64
	interrupted bool
}

func newInstance(p Problem) *instance {
	in := &instance{a: p.Matrix.Rows(), squared: p.Squared, whole: p.Whole, symmetric: p.Symmetric, hurwitz: p.Hurwitz, weightUnit: 1}
	if in.a.Val != nil {
		in.a.Val, in.weightUnit = normalized(in.a.Val)
	}
	in.costUnit = in.weightUnit
	byShare := p.Relative || p.Whole
	if byShare {
		in.costUnit = 1
	}
	if p.Pinned == nil && (!byShare || in.a.Val == nil) {
		return in
	}
	in.prices = pages.Make[float64](len(in.a.Col))
	for k := range int32(len(in.prices)) {
		switch weight := in.weight(k); {
		case p.Pinned != nil && p.Pinned[k], p.Whole && weight < 0:
			in.prices[k] = math.Inf(1)
		case byShare:
			in.prices[k] = 1 / math.Abs(weight)
		default:
			in.prices[k] = 1
		}
	}
	return in
}

// normalized divides values by a power of two near the largest size, which changes no digit.
// It spares that copy if they are of a usual size, or if it would take the smallest out of range.
func normalized(values []float64) (scaled []float64, unit float64) {
	const usual, leastRatio = 1e9, 1e-290
	smallest, largest := math.Inf(1), 0.0
	for _, value := range values {
		if value != 0 {
			smallest, largest = min(smallest, math.Abs(value)), max(largest, math.Abs(value))
		}
	}
	if largest == 0 || largest > 1/usual && largest < usual || smallest < leastRatio*largest {
		return values, 1
	}
	_, exponent := math.Frexp(largest)
	scaled, unit = pages.Make[float64](len(values)), math.Ldexp(1, exponent-1)
	for k, value := range values {
		scaled[k] = value / unit
	}
	return scaled, unit
}

// withTarget takes the target in the units of the input.
func (in *instance) withTarget(target float64) *instance {
	copied := *in
	copied.target = target / in.weightUnit
	return &copied
}

// inInputUnits converts what is kept, in place.
func (in *instance) inInputUnits(kept []float64, input csr.Rows) []float64 {
	for k := range int32(len(kept)) {
		kept[k] = min(kept[k]*in.weightUnit, input.Value(k))
	}
	return kept
}

func (in *instance) weight(k int32) float64 {
	if in.a.Val == nil {
		return 1
	}
	return in.a.Val[k]
}

func (in *instance) price(k int32) float64 {
	if in.prices == nil {
		return 1
	}
	return in.prices[k]
}

func (in *instance) isPinned(k int32) bool { return in.prices != nil && math.IsInf(in.prices[k], 1) }

// fallsFreely says whether entry k of row i may go below 0.
func (in *instance) fallsFreely(i, k int32) bool {
	return in.hurwitz && !in.whole && in.a.Col[k] == i && !in.isPinned(k)
}

// weights returns a copy of all the weights.
func (in *instance) weights() []float64 {
	if in.a.Val == nil {
		return ones(len(in.a.Col))
	}
	return pages.Clone(in.a.Val)
}

// costOf returns what it costs to lower entry k by a positive amount.
func (in *instance) costOf(k int32, change float64) float64 {
	cost := in.price(k) * change
	switch {
	case in.squared:
		return cost * cost
	case in.whole && in.countsEntries(k):
		return 1
	}
	return cost
}

// countsEntries says whether entry k costs 1 as a whole, which its price gives only to rounding.
func (in *instance) countsEntries(k int32) bool { return in.price(k) == 1/in.weight(k) }

// cost adds up the costs of all changes. A symmetric instance pays for its lower triangle.
func (in *instance) cost(kept []float64) (total float64) {
	for i := range int32(in.a.N()) {
		row := 0.0
		for k := in.a.Start[i]; k < in.a.End[i]; k++ {
			if change := in.weight(k) - kept[k]; change > 0 && (!in.symmetric || in.a.Col[k] <= i) {
				row += in.costOf(k, change)
			}
		}
		total += row
	}
	return total
}

// distance turns a sum of costs into the norm that the caller asked for.
func (in *instance) distance(cost float64) float64 {
	if in.squared {
		cost = math.Sqrt(cost)
	}
	return cost * in.costUnit
}

// entry returns the place of the stored entry (i, j).
func (in *instance) entry(i, j int32) int32 {
	offset, _ := slices.BinarySearch(in.a.Row(i), j)
	return in.a.Start[i] + int32(offset)
}

// set keeps so much of entry k of row i, and of its mirror image in a symmetric instance.
func (in *instance) set(kept []float64, i, k int32, value float64) {
	kept[k] = value
	if in.symmetric {
		kept[in.entry(in.a.Col[k], i)] = value
	}
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }
