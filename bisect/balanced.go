package bisect

import (
	"math"

	"github.com/decycle-go/decycle/internal/wide"
)

// lowerBalanced solves the component in hand if all its rows have one sum, as those of a Markov
// chain or a Laplacian do, and reports whether it did. Each row must then lose its excess, and
// it matters not where. All choices tie, which is the worst case for Algorithm 1.
func (s *stabilizer) lowerBalanced() bool {
	block := &s.solver.Component
	least, most, largest := math.Inf(1), math.Inf(-1), math.Abs(s.target)
	longest := 0
	for i := range int32(block.N()) {
		diagonal, others := splitRow(block.Rows, i)
		longest = max(longest, len(block.Row(i)))
		least, most, largest = min(least, diagonal+others), max(most, diagonal+others), max(largest, -diagonal)
		if !s.hurwitz && most > 2*least {
			return false
		}
	}
	// Longer rows round too coarsely for a converged bracket.
	const longestRow = 1 << 14
	if excess := least - s.target; longest > longestRow || !(excess > 1e-9*largest && most-least <= 1e-10*excess+1e-13*largest) {
		return false
	}
	for i := range int32(block.N()) {
		diagonal, others := splitRow(block.Rows, i)
		rounding := float64(block.End[i]-block.Start[i]+4) * 0x1p-52
		for k := block.Start[i]; k < block.End[i]; k++ {
			switch kept := &s.kept[block.Entry(k)]; {
			case !s.hurwitz:
				*kept = *kept / (diagonal + others) * s.target * (1 - rounding)
			case block.Col[k] == i:
				*kept = s.target - others - rounding*(others+math.Abs(s.target))
			}
		}
		s.witness[block.Vertices[i]] = wide.One()
	}
	s.latest.SetUnit(block.Vertices...)
	s.upper = max(s.upper, s.target)
	return true
}
