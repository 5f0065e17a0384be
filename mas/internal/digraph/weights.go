package digraph

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
)

// Weights sums up the weights of a graph, pins aside.
type Weights struct {
	Min, Max, Total float64
	Pins            int
	// Integers reports that the weights are whole numbers whose sums are all exact.
	Integers bool
	// Whole reports that they are so because they count one unit, which lets a proof round its bounds up.
	Whole bool
}

// Tolerance is the relative gap at which a bound meets a cut, unless the weights are whole.
const Tolerance = 1e-10

// Raise returns the least possible cut that is no lower than bound.
func (s Weights) Raise(bound float64) float64 {
	if s.Whole {
		return math.Ceil(bound)
	}
	return bound
}

// Goal returns the greatest cut that meets a bound.
func (s Weights) Goal(bound float64) float64 {
	if s.Whole {
		return math.Ceil(bound)
	}
	return bound * (1 + Tolerance)
}

// Weights returns the summary of g's weights. The first call computes it, and must come before goroutines share g.
func (g *Graph) Weights() Weights {
	if g.weights != nil {
		return *g.weights
	}
	s := Weights{Min: math.Inf(1), Integers: true}
	if g.In.Val == nil {
		s.Min, s.Max, s.Total = 1, 1, float64(g.M())
	}
	for _, w := range g.In.Val {
		if IsPin(w) {
			s.Pins++
			continue
		}
		if w < s.Min {
			s.Min = w
		}
		if w > s.Max {
			s.Max = w
		}
		if w != math.Trunc(w) {
			s.Integers = false
		}
		s.Total += w
	}
	s.Integers = s.Integers && s.Total < 1<<53
	s.Whole = s.Integers && !g.Real
	g.weights = &s
	return s
}

// PinWeight returns a finite weight that stands for a pin, where a method cannot keep pins.
func (s Weights) PinWeight() float64 {
	return min(max(4*s.Max, math.SmallestNonzeroFloat64), math.MaxFloat64)
}

// Unpinned returns g with heavy edges in place of its pins.
func (g *Graph) Unpinned() *Graph {
	if g.Weights().Pins == 0 {
		return g
	}
	soft, heavy := &Graph{In: g.In, Out: g.Out}, g.Weights().PinWeight()
	for _, rows := range []*csr.Rows{&soft.In, &soft.Out} {
		rows.Val = pages.Clone(rows.Val)
		for k, w := range rows.Val {
			rows.Val[k] = min(w, heavy)
		}
	}
	return soft
}
