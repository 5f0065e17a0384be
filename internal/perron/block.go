package perron

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// Noise is a bracket width that rounding alone can explain, so that a stall there is final.
const Noise = 2e-12

// Bracket bounds a spectral radius.
type Bracket struct{ Lower, Upper float64 }

// Width returns the bracket's width relative to its upper end.
func (b Bracket) Width() float64 {
	if b.Upper == b.Lower {
		return 0
	}
	return 1 - b.Lower/b.Upper
}

// Middle returns the best estimate of the radius.
func (b Bracket) Middle() float64 { return b.Lower + (b.Upper-b.Lower)/2 }

// Widen allows for a relative rounding error.
func (b Bracket) Widen(rounding float64) Bracket {
	const tiny = 4 * math.SmallestNonzeroFloat64 // denormals round by an absolute amount
	return Bracket{max(0, min(b.Lower, math.MaxFloat64)*(1-rounding)-tiny), b.Upper*(1+rounding) + tiny}
}

// Goal says when a radius is known well enough.
type Goal struct {
	// Tolerance is the relative width to reach.
	Tolerance float64
	// Below ends the work early once the radius is known to be under it.
	Below float64
	// Apart, if not 0, ends the work early once the distance of the radius from it is known to three digits.
	Apart float64
	// UpperOnly lets a converged estimate of the radius stand in for the lower bound. The small
	// entries may then stay too large.
	UpperOnly bool
	// Brief limits the work without factors to one short turn.
	Brief bool
	// SamePattern says that the matrix stores its entries where the last one did, though it may lack some.
	SamePattern bool
}

func (g *Goal) met(b Bracket) bool {
	apart := g.Apart > 0 && b.Upper-b.Lower <= 1e-3*max(b.Lower-g.Apart, min(g.Apart-b.Upper, b.Upper))
	return b.Width() <= g.Tolerance || b.Upper < g.Below || apart
}

// widthAt returns the relative width that would meet the goal, for a radius of about the given value.
func (g *Goal) widthAt(radius float64) float64 {
	width := max(g.Tolerance, min(g.Below/radius-1, 0.1))
	if g.Apart > 0 {
		width = max(width, 5e-4*min(math.Abs(g.Apart/radius-1), 1))
	}
	return width
}

// block is the matrix in hand with the best vector for it so far. The methods offer it theirs.
type block struct {
	csr.Rows
	machine *kernel.Machine
	entries int
	longest int // entries in its longest row
	goal    Goal

	x        []wide.Float
	bracket  Bracket   // of x
	estimate float64   // of the radius, if that may stand in for the lower bound
	ratio    []float64 // of each row, for the vector that was measured last
	passes   int       // over the entries, by all methods
}

func (b *block) load(a csr.Rows, x []wide.Float, goal Goal) {
	*b = block{Rows: a, machine: b.machine, ratio: b.ratio, goal: goal, x: x, bracket: Bracket{0, math.Inf(1)}}
	for i, start := range a.Start {
		length := int(a.End[i] - start)
		b.entries += length
		b.longest = max(b.longest, length)
	}
	b.goal.Tolerance = max(goal.Tolerance, 6*wide.Rounding(b.longest))
}

func (b *block) done() bool { return b.goal.met(b.credit(b.bracket)) }

// credit returns a bracket with the estimate as its lower end, if there is one and it is higher.
func (b *block) credit(own Bracket) Bracket {
	return Bracket{max(own.Lower, min(b.estimate, own.Upper)), own.Upper}
}

// thin reports whether the block is small or mostly chains, so that factors are likely to be cheap.
func (b *block) thin() bool { return b.N() <= tuning.SmallBlock || 2*b.entries <= 5*b.N() }

// resembles reports whether the block is about as large as an earlier one. It is then likely the same with a few changes.
func (b *block) resembles(entries int) bool { return b.entries <= 2*entries && entries <= 2*b.entries }

// affords reports whether a turn of so many passes is within the limits on one solve.
func (b *block) affords(turn int) bool {
	work := float64(turn) * float64(b.entries+20*b.N())
	return turn <= 4*tuning.FirstTurn || turn <= tuning.LastTurn && work <= tuning.MostWork
}

// measure returns the bracket that x > 0 proves.
func (b *block) measure(x []wide.Float) Bracket {
	b.passes++
	b.ratio = buffer.Resize(b.ratio, len(x))
	b.machine.Split(len(x), 3*b.entries, func(lo, hi int) {
		for i := int32(lo); i < int32(hi); i++ {
			b.ratio[i] = RowDot(&b.Rows, i, x).Over(x[i])
		}
	})
	var own Bracket
	own.Lower, own.Upper = b.machine.Range(b.ratio)
	return own.Widen(wide.Rounding(b.longest))
}

// offer takes a positive vector in place of x if it proves more, and returns its bracket.
func (b *block) offer(x []wide.Float) Bracket {
	own := b.measure(x)
	if b.prefers(own) {
		b.bracket = own
		copy(b.x, x)
	}
	return own
}

func (b *block) prefers(other Bracket) bool {
	if b.goal.UpperOnly {
		return b.goal.met(b.credit(other)) || other.Upper <= b.bracket.Upper
	}
	return b.goal.met(other) || other.Width() < b.bracket.Width() || other.Width() == b.bracket.Width() && other.Upper <= b.bracket.Upper
}

// RowDot returns the product of row i of a with x.
func RowDot(a *csr.Rows, i int32, x []wide.Float) wide.Float {
	start, end := a.Start[i], a.End[i]
	if a.Val == nil {
		return wide.Dot(a.Col[start:end], nil, x)
	}
	return wide.Dot(a.Col[start:end], a.Val[start:end], x)
}
