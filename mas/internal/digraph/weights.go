package digraph

import "math"

// Weights sums up the weights of a graph, pins aside.
type Weights struct {
	Max, Total float64
	Pins       int
	// Integers reports that the weights are whole numbers whose sums are all exact.
	Integers bool
}

// Weights returns the summary of g's weights. The first call computes it, and must come before goroutines share g.
func (g *Graph) Weights() Weights {
	if g.weights != nil {
		return *g.weights
	}
	s := Weights{Integers: true}
	for _, w := range g.In.Val {
		if IsPin(w) {
			s.Pins++
			continue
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
	g.weights = &s
	return s
}
