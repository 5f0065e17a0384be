package perron

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
	"github.com/decycle-go/decycle/scc"
)

// Form is a non-negative matrix without stored zeros, with its Frobenius form.
type Form struct {
	csr.Rows
	Blocks *scc.Partition
}

// Radius returns a bracket for the radius of block c, and leaves on the block's
// entries of x the positive vector that proves it. Those entries are also the
// starting guess; zeros among them mean that there is none.
func (s *Solver) Radius(ctx context.Context, a *Form, c int32, x []wide.Float, goal Goal) Bracket {
	members := a.Blocks.Members(c)
	if len(members) == 1 {
		x[members[0]] = wide.One()
		loop, terms := LoopWeight(&a.Rows, members[0])
		if terms <= 1 || a.Val == nil {
			return Bracket{loop, loop}
		}
		return Bracket{loop, loop}.Widen(float64(terms) * 0x1p-52)
	}
	s.power.cold = x[members[0]].IsZero()
	block := s.extractor.Extract(a.Rows, members)
	members = block.Vertices
	s.local = buffer.Resize(s.local, len(members))
	local := s.local
	for k, v := range members {
		if local[k] = x[v]; x[v].IsZero() {
			local[k] = wide.From(firstGuess(&block.Rows, int32(k)))
		}
	}
	b := s.Irreducible(ctx, block.Rows, local, goal)
	s.power.cold = false
	wide.Normalize(local)
	for k, v := range members {
		x[v] = local[k]
	}
	return b
}

// Radii is [Solver.Radius] for all blocks, each of which is dropped once it is below another. It returns
// their brackets, in the storage of those given, and one for the whole matrix.
func (s *Solver) Radii(ctx context.Context, a *Form, x []wide.Float, goal Goal, brackets []Bracket) (_ []Bracket, whole Bracket) {
	count, largest, most := int32(a.Blocks.Count()), int32(0), 0
	for c := range count {
		if size := len(a.Blocks.Members(c)); size > most {
			largest, most = c, size
		}
	}
	brackets = buffer.Resize(brackets, int(count))
	measure := func(c int32) {
		b := s.Radius(ctx, a, c, x, goal)
		brackets[c] = b
		if b.Upper != 0 { // most blocks of a network are lone vertices with no loop
			whole, goal.Below = Bracket{max(whole.Lower, b.Lower), max(whole.Upper, b.Upper)}, max(goal.Below, b.Lower)
		}
	}
	for c := range count {
		if c != largest {
			measure(c)
		}
	}
	measure(largest) // last, when it has the best chance of being dropped early
	return brackets, whole
}

// firstGuess returns an entry of a starting vector, from 0 to 1. For unit weights it is one product ahead of all ones.
func firstGuess(a *csr.Rows, v int32) float64 {
	if a.Val != nil {
		return 1
	}
	return float64(a.End[v]-a.Start[v]) * 0x1p-31
}

// Respond fills block c of x so that rate·x = a·x + source there, from the
// entries of x on earlier blocks. The source is added to every row, and the
// rate must exceed the block's radius. It reports whether it met the relative tolerance.
// The block's entries of x are the starting guess, and may be 0.
func (s *Solver) Respond(ctx context.Context, a *Form, c int32, rate float64, source func(v int32) wide.Float, x []wide.Float, tolerance float64) bool {
	members := a.Blocks.Members(c)
	inflowTo := func(v int32) wide.Float {
		if source == nil {
			return RowDot(&a.Rows, v, x)
		}
		return RowDot(&a.Rows, v, x).Add(source(v))
	}
	if len(members) == 1 {
		v := members[0]
		x[v] = wide.Float{}
		if inflow := inflowTo(v); !inflow.IsZero() {
			loop, _ := LoopWeight(&a.Rows, v)
			x[v] = inflow.Div(gap(rate, loop))
		}
		return true
	}
	block := s.extractor.Extract(a.Rows, members)
	members = block.Vertices
	s.local = buffer.Resize(s.local, len(members))
	s.inflow = buffer.Resize(s.inflow, len(members))
	for k, v := range members {
		s.local[k], x[v] = x[v], wide.Float{}
	}
	for k, v := range members {
		s.inflow[k] = inflowTo(v)
	}
	converged := s.respond(ctx, block.Rows, rate, s.inflow, s.local, tolerance)
	for k, v := range members {
		x[v] = s.local[k]
	}
	return converged
}

// gap returns rate - loop, kept positive when rounding has made them equal.
func gap(rate, loop float64) wide.Float {
	if rate > loop {
		return wide.From(rate - loop)
	}
	return wide.From(max(loop, 0x1p-1000)).Scale(0x1p-53)
}

// LoopWeight returns the sum of the diagonal entries of row v, and their number.
func LoopWeight(a *csr.Rows, v int32) (weight float64, terms int) {
	start := a.Start[v]
	for k, j := range a.Col[start:a.End[v]] {
		if j == v {
			weight += a.Value(start + int32(k))
			terms++
		}
	}
	return weight, terms
}
