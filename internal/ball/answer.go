package ball

import (
	"context"
	"math"
	"strconv"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/wide"
)

// draft makes the rows minimal against the best vector for a budget, and writes them to the answer. It gives back
// what that takes in vain: entries from earlier blocks, and the loops of lone vertices up to the level.
func (s *Solver) draft(ctx context.Context, budget, level float64) {
	l, b := &s.loop, &s.ball
	b.Budget = budget
	copy(l.vector.v, l.best)
	l.update(ctx)
	s.answer = buffer.Resize(s.answer, len(b.Col))
	l.x.Write(s.answer)
	s.blocks = l.vector.form(ctx).Blocks
	if s.blocks.Count() == 1 && b.N() > 1 {
		return
	}
	s.eachRow(func(i int32) { s.giveBack(i, level) })
}

func (s *Solver) giveBack(i int32, level float64) {
	b, own := &s.ball, s.blocks.Of(i)
	lone := len(s.blocks.Members(own)) == 1
	for k := b.Start[i]; k < b.End[i]; k++ {
		if s.blocks.Of(b.Col[k]) < own {
			s.answer[k] = b.Value(k)
		} else if lone && b.Col[k] == i {
			s.giveBackLoop(i, k, level)
		}
	}
}

func (s *Solver) giveBackLoop(i, k int32, level float64) {
	switch weight, _, loose := s.loops(i); {
	case loose > 0 && weight <= level:
		s.answer[k] = s.ball.Value(k)
	case s.ball.Rule >= rows.Schur:
		s.answer[k] = min(s.ball.Value(k), level)
	}
}

// commit makes the answer the core's part of the result, with the loop's vector as the witness.
func (s *Solver) commit() {
	b, v := &s.ball, s.loop.vector.v
	s.eachRow(func(i int32) {
		for k := b.Start[i]; k < b.End[i]; k++ {
			s.Kept[b.Entry(k)] = s.answer[k]
		}
	})
	for c := range int32(s.blocks.Count()) {
		members := s.blocks.Members(c)
		unit := v[largest(members, v)].PowerOfTwo() // so that whole numbers keep their exact proportions
		for _, i := range members {
			s.Witness[b.Vertices[i]] = v[i].Div(unit)
		}
	}
}

// draftStable drafts the matrix that a search has found, and returns a bound on its radius or abscissa.
func (s *Solver) draftStable(ctx context.Context, search *search) (upper float64, err error) {
	target, lo, hi := s.ball.Target, search.lo.budget, search.hi.budget
	// The search ends a hair on the stable side. If the answer is a round number, that hair would be listed as a cut.
	if round, ok := roundest(lo, hi); ok && round < hi {
		if s.draft(ctx, round, target); s.meetsExactly() {
			return target, nil
		}
	}
	s.draft(ctx, hi, target)
	if dust := s.leastReduction(); dust <= hi-lo && dust < 1e-10*hi {
		if s.draft(ctx, hi-dust, target); s.meetsExactly() {
			return target, nil
		}
		s.draft(ctx, hi, target)
	}
	switch excess := s.loop.upper/search.level - 1; {
	case excess <= 0 && !search.raised:
		return target, nil
	case excess > 0 && hi > 0:
		return 0, ErrNoStableMatrix
	default:
		x, level := s.loop.x, s.ball.Level()
		for i, ratio := range x.Ratio {
			upper = max(upper, (ratio*(1+2*x.Rounding)-level)/x.Scale(int32(i)))
		}
		return math.Nextafter(target+upper, math.Inf(1)), nil
	}
}

// roundest returns the number between lo and hi that has far fewer digits than chance would give, if there is one.
func roundest(lo, hi float64) (round float64, ok bool) {
	const fewerDigits = 3
	digits := int(min(-math.Log10(1-lo/hi), 15)) - fewerDigits
	if digits < 1 {
		return 0, false
	}
	round, err := strconv.ParseFloat(strconv.FormatFloat(hi, 'g', digits, 64), 64)
	return round, err == nil && round >= lo*(1-0x1p-49) && round <= hi
}

// leastReduction returns the least that any row takes from an entry that it keeps in part.
func (s *Solver) leastReduction() float64 {
	least := math.Inf(1)
	for i := range int32(s.ball.N()) {
		if amount := s.loop.x.Reduction(i); amount > 0 {
			least = min(least, amount)
		}
	}
	return least
}

// meetsExactly reports whether every block of the answer is proved to meet the target. One that
// sits on it needs a vector of whole numbers, which then replaces the loop's.
func (s *Solver) meetsExactly() bool {
	l := &s.loop
	x, level := csr.Rows{Start: s.ball.Start, End: s.ball.End, Col: s.ball.Col, Val: s.answer}, s.ball.Level()
	for c := range int32(s.blocks.Count()) {
		members, clear := s.blocks.Members(c), true
		for _, i := range members {
			clear = clear && l.x.Ratio[i]*(1+l.x.Rounding) <= level
		}
		if clear || len(members) == 1 {
			continue
		}
		if !makeWhole(l.vector.plain, l.vector.v, members) {
			return false
		}
		for _, i := range members {
			var excess exactSum
			excess.addProduct(-s.ball.Target, l.vector.plain[i])
			for k := x.Start[i]; k < x.End[i]; k++ {
				if s.blocks.Of(x.Col[k]) == c {
					excess.addProduct(x.Val[k], l.vector.plain[x.Col[k]])
				}
			}
			if _, most := excess.bounds(); !(most <= 0) {
				return false
			}
		}
		s.keepWhole(members)
	}
	return true
}

// keepWhole makes the whole numbers the witness of a block.
func (s *Solver) keepWhole(members []int32) {
	for _, i := range members {
		s.loop.vector.v[i] = wide.From(s.loop.vector.plain[i])
	}
}

// makeWhole sets the members' entries of whole to small whole numbers in about the proportions of v, if there are any.
func makeWhole(whole []float64, v []wide.Float, members []int32) bool {
	const largest, mostParts, tolerance = 1 << 24, 64, 1e-9
	unit := v[members[0]]
	for _, i := range members {
		parts, share := 1.0, v[i].Over(unit)
		for ; !(math.Abs(share*parts-math.Round(share*parts)) <= tolerance*share*parts); parts++ {
			if parts == mostParts {
				return false
			}
		}
		unit = unit.Div(wide.From(parts))
	}
	for _, i := range members {
		if whole[i] = math.Round(v[i].Over(unit)); whole[i] < 1 || whole[i] > largest {
			return false
		}
	}
	return true
}
