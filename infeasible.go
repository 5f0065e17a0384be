package decycle

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/damage"
	"github.com/decycle-go/decycle/peel"
	"github.com/decycle-go/decycle/result"
)

// InfeasibleError says that no solution exists, and why. Exactly one of
// PinCycle, KeptCycle, Shortfalls, Diagonals and Excess is set.
type InfeasibleError struct {
	// Core lists the vertices that prove it.
	Core []int32
	// PinCycle is a cycle of pinned edges: each vertex has one to the next, and the last to the first.
	PinCycle []string
	// KeptCycle is the same for a cycle of vertices that [FVS] must keep.
	KeptCycle []string
	// Shortfalls has an entry for each vertex of the core. One of them has to come
	// before all the others (after them, with side Out), and none can.
	Shortfalls []Shortfall
	// Diagonals are the entries that keep the modes of a switching system from decaying.
	Diagonals []Diagonal
	// Excess says that what must stay misses the target of [Stabilize] or [Immunize] by itself.
	Excess *Excess

	run *run
}

// Excess is a proof that the entries which must stay, among the vertices of the core, are above the target.
type Excess struct {
	// Their spectral radius, or abscissa, is at least Radius, as Vector proves.
	Radius, Target float64
	Vector         eigen.Vector
}

// Shortfall is why a vertex cannot lose all its edges within the core.
type Shortfall struct {
	Vertex string
	// Pin is one of those edges that must stay, or else nil.
	Pin *Pin
	// Loss is their weight and Budget what the vertex may lose, when Pin is nil.
	Loss, Budget float64
}

// Diagonal is a diagonal entry of a mode.
type Diagonal struct {
	Mode   int // the index among the modes
	Vertex string
	Value  float64
}

// namedInError bounds the vertices that an error's text names.
const namedInError = 8

func (e *InfeasibleError) Error() string {
	if e.Excess != nil {
		return fmt.Sprintf("no solution: what must stay reaches %v by itself, which is above the target of %v", e.Excess.Radius, e.Excess.Target)
	}
	var parts []string
	cycle := slices.Concat(e.PinCycle, e.KeptCycle)
	for _, name := range cycle[:min(len(cycle), namedInError)] {
		parts = append(parts, fmt.Sprintf("%q", name))
	}
	for _, s := range e.Shortfalls[:min(len(e.Shortfalls), namedInError)] {
		if s.Pin != nil {
			parts = append(parts, fmt.Sprintf("%q would lose the pinned edge %q -> %q", s.Vertex, s.Pin.From, s.Pin.To))
		} else {
			parts = append(parts, fmt.Sprintf("%q would lose %v but may lose %v", s.Vertex, s.Loss, s.Budget))
		}
	}
	for _, d := range e.Diagonals[:min(len(e.Diagonals), namedInError)] {
		parts = append(parts, fmt.Sprintf("%v at %q in mode %d", d.Value, d.Vertex, d.Mode+1))
	}
	if more := len(cycle) + len(e.Shortfalls) + len(e.Diagonals) - len(parts); more > 0 {
		parts = append(parts, fmt.Sprintf("%d more", more))
	}
	switch {
	case len(e.PinCycle) > 0:
		return "no solution: the pins hold the cycle " + strings.Join(append(parts, parts[0]), " -> ")
	case len(e.KeptCycle) > 0:
		return "no solution: the vertices that must stay hold the cycle " + strings.Join(append(parts, parts[0]), " -> ")
	case len(e.Diagonals) > 0:
		return "no solution: diagonal entries must be negative, but are " + strings.Join(parts, ", ")
	}
	return "no solution: one of these vertices must lose all its edges among them, but " + strings.Join(parts, ", ")
}

// Document returns the proof in the form that is saved and verified.
func (e *InfeasibleError) Document() *result.Document {
	d := e.run.document()
	d.Feasible, d.Core = false, e.run.graph().Names(e.Core)
	if e.Excess != nil {
		d.Vector = e.run.graph().nameEntries(e.Excess.Vector)
	}
	return d
}

// explainPins turns a solver's proof that too much must stay into an [*InfeasibleError], and passes other errors on.
func (r *run) explainPins(err error) error {
	proof, ok := errors.AsType[*damage.InfeasibleError](err)
	if !ok {
		return err
	}
	e := &InfeasibleError{Excess: &Excess{Radius: proof.Lower, Target: r.options.Target, Vector: proof.Vector}, run: r}
	for v, entry := range proof.Vector.Frac {
		if entry > 0 {
			e.Core = append(e.Core, int32(v))
		}
	}
	r.finish(0)
	return e
}

// infeasible trims a solver's core and explains it.
func (p *problem) infeasible(core []int32, steps int) *InfeasibleError {
	set := p.budgetedSet()
	e := &InfeasibleError{Core: peel.TrimCore(p.matrix, set, core), run: p.run}
	losses, pinnedTo := p.lossesWithin(e.Core, set)
	names := p.graph().names
	if cycle := followPins(e.Core, pinnedTo); cycle != nil {
		if p.side == In {
			slices.Reverse(cycle[1:])
		}
		e.Core, e.PinCycle = cycle, p.graph().Names(cycle)
	} else {
		for i, v := range e.Core {
			s := Shortfall{Vertex: names[v]}
			switch other, pinned := pinnedTo[v]; {
			case !pinned:
				s.Loss, s.Budget = losses[i], set.Budget(v, 0)
			case p.side == In:
				s.Pin = &Pin{names[other], names[v]}
			default:
				s.Pin = &Pin{names[v], names[other]}
			}
			e.Shortfalls = append(e.Shortfalls, s)
		}
	}
	p.finish(steps)
	return e
}

// lossesWithin returns the weight that each vertex of the core has in its row
// from the core, and for those that have a pinned entry there, its column.
func (p *problem) lossesWithin(core []int32, set constraint.Set) (losses []float64, pinnedTo map[int32]int32) {
	inCore := make([]bool, p.matrix.N())
	for _, v := range core {
		inCore[v] = true
	}
	rows := p.matrix.Rows()
	losses, pinnedTo = make([]float64, len(core)), map[int32]int32{}
	for i, v := range core {
		for k := rows.Start[v]; k < rows.End[v]; k++ {
			if j := rows.Col[k]; inCore[j] {
				losses[i] += rows.Value(k)
				if set.IsPinned(k) {
					pinnedTo[v] = j
				}
			}
		}
	}
	return losses, pinnedTo
}

// followPins returns a cycle of next, starting at its lowest vertex, if every vertex of the core has a next.
func followPins(core []int32, next map[int32]int32) []int32 {
	if len(core) == 0 || len(next) < len(core) {
		return nil
	}
	start := core[0]
	for range core {
		start = next[start]
	}
	cycle := []int32{start}
	for v := next[start]; v != start; v = next[v] {
		cycle = append(cycle, v)
	}
	lowest := slices.Index(cycle, slices.Min(cycle))
	return slices.Concat(cycle[lowest:], cycle[:lowest])
}
