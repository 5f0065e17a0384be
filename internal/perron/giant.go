package perron

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/wide"
)

// iterateGiant runs power iteration on a block that is nearly all of a large matrix without copying
// it out, by holding the other vertices at 0. If it fails, x is at least a good start.
func (s *Solver) iterateGiant(ctx context.Context, a *Form, c int32, x []wide.Float, goal Goal) (b Bracket, met bool) {
	const leastRows, outsideShare = 1 << 12, 16
	members, p := a.Blocks.Members(c), &s.power
	if outside := a.N() - len(members); a.N() < leastRows || outside == 0 || outside*outsideShare > a.N() {
		return b, false
	}
	defer func() { p.outside = p.outside[:0] }()
	wasted := 0
	for v := range int32(a.N()) {
		if a.Blocks.Of(v) != c {
			p.outside, wasted = append(p.outside, v), wasted+len(a.Row(v))
		}
	}
	if s.begin(a.Rows, goal); wasted*outsideShare > s.entries || !p.loadMembers(&a.Rows, x, members) {
		return b, false
	}
	if s.iterate(ctx); !p.inRange {
		return b, false
	}
	_, peak := s.machine.Range(p.x)
	for _, v := range members {
		x[v] = wide.From(p.x[v] / peak)
	}
	b = s.iterateBracket()
	return b, s.longest <= longRow && s.met(b)
}

// loadMembers starts from the members' entries of x, or guesses for zeros, and reports whether they fitted.
func (p *power) loadMembers(a *csr.Rows, x []wide.Float, members []int32) bool {
	p.x, p.y = buffer.Resize(p.x, len(x)), buffer.Resize(p.y, len(x))
	p.prepared, p.uses, p.inside = nil, 0, members[0]
	for _, v := range members {
		if x[v].IsZero() {
			p.x[v] = firstGuess(a, v)
		} else if p.x[v] = x[v].Float64(); p.x[v] < smallest || p.x[v] > 1 {
			return false
		}
	}
	p.clearOutside()
	return true
}

func (p *power) clearOutside() {
	for _, v := range p.outside {
		p.x[v] = 0
	}
}
