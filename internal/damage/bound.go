package damage

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/eigen"
)

// lowerBound returns a distance that no solution of a symmetric instance goes below, and the vector z
// that proves it, both in the units of the input.
func (in *instance) lowerBound(z []float64) (distance float64, proof []float64) {
	cost := in.dualValue(z)
	if in.whole {
		cost = math.Ceil(cost)
	}
	// z² is a cost for each unit of weight.
	unit := math.Sqrt(in.costUnit) / math.Sqrt(in.weightUnit)
	if in.squared {
		unit *= math.Sqrt(in.costUnit)
	}
	floats.Scale(unit, z)
	return in.distance(cost), z
}

// dualValue returns the cost that z proves necessary. It may lower entries of z, where that proves more.
//
// A stable symmetric X has zᵀXz ≤ target·zᵀz. Adding half of the difference to the cost cannot raise it,
// and leaves one term for each edge, which is least at a change that can be written down.
func (in *instance) dualValue(z []float64) float64 {
	sum, size := 0.0, 0.0
	for i := range int32(len(z)) {
		if in.hurwitz && !in.squared && in.fallsFreely(i, in.entry(i, i)) {
			// Beyond this, a diagonal that falls without bound would take the sum with it.
			z[i] = min(z[i], math.Sqrt(2*in.price(in.entry(i, i)))*(1-4*rounding))
		}
		row := -in.target * z[i] * z[i] / 2
		size += math.Abs(row)
		for k := in.a.Start[i]; k < in.a.End[i] && in.a.Col[k] <= i; k++ {
			term := in.leastTerm(i, k, z)
			row, size = row+term, size+math.Abs(term)
		}
		sum += row
	}
	const summingError = 1e-13
	return max(0, sum-summingError*size)
}

// leastTerm returns the least of cost(d) + (w − d)·zᵢ·zⱼ over the changes d to entry k. A loop has half that product.
func (in *instance) leastTerm(i, k int32, z []float64) float64 {
	weight, product := in.weight(k), z[i]*z[in.a.Col[k]]
	if in.a.Col[k] == i {
		product /= 2
	}
	price, change := in.price(k), 0.0
	switch {
	case in.isPinned(k):
		return weight * product
	case in.squared:
		change = product / (2 * price * price)
	case product > price:
		change = math.Inf(1)
	}
	if !in.fallsFreely(i, k) {
		change = min(change, weight)
	}
	if change == 0 {
		return weight * product
	}
	return in.costOf(k, change) + (weight-change)*product
}

// cutEverything solves a symmetric instance at a target of 0, where every edge is a cycle.
func (in *instance) cutEverything() *cut {
	dearest := 0.0
	for k := range int32(len(in.a.Col)) {
		if ease := in.ease(k, in.weight(k)); ease > 0 {
			dearest = max(dearest, 1/ease)
		}
	}
	// With this z every entry scores above 1.
	dual := ones(in.a.N())
	for i := range dual {
		dual[i] = 2 * math.Sqrt(dearest)
	}
	return &cut{kept: in.least(0), witness: eigen.Vector{Frac: ones(in.a.N())}, dual: dual}
}
