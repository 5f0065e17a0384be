package decycle

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/result"
)

// Constraints limit what may be cut. The zero value allows anything.
type Constraints struct {
	// Budget is what each vertex without a budget of its own may lose, such as new(2.0).
	Budget *float64
	// Budgets holds what the named vertices may lose; 0 makes one untouchable.
	Budgets map[string]float64
	// Pins are edges that must stay.
	Pins []Pin
	// Side says whose loss a cut edge is.
	Side Side
	// Unweighted makes every edge weigh 1.
	Unweighted bool
}

// Pin names an edge that must stay, and with it all that are parallel to it.
type Pin struct{ From, To string }

// Side is the end of its edges at which a vertex's loss is counted.
type Side int

// A vertex loses the cut edges that come In to it, or those that go Out of it.
const (
	In Side = iota
	Out
)

// PinError reports a pin that names no edge of the graph.
type PinError struct {
	Index  int // in Constraints.Pins
	Pin    Pin
	Reason string
}

func (e *PinError) Error() string {
	return fmt.Sprintf("the pin %q -> %q names no edge: %s", e.Pin.From, e.Pin.To, e.Reason)
}

// BudgetError reports an entry of [Constraints.Budgets] that names no vertex, or is not an amount.
type BudgetError struct {
	Vertex string
	Reason string
}

func (e *BudgetError) Error() string { return fmt.Sprintf("the budget of %q %s", e.Vertex, e.Reason) }

func isAmount(x float64) bool { return x >= 0 && !math.IsInf(x, 0) }

// constrain resolves the constraints' names, and records them for the document.
func (p *problem) constrain(c Constraints) error {
	if c.Budget != nil {
		if !isAmount(*c.Budget) {
			return fmt.Errorf("the budget is %v; it must be finite and not negative", *c.Budget)
		}
		p.options.Budget = new(*c.Budget)
	}
	if err := p.setBudgets(c.Budgets); err != nil {
		return err
	}
	return p.setPins(c.Pins)
}

func (p *problem) setBudgets(budgets map[string]float64) error {
	if len(budgets) == 0 {
		return nil
	}
	p.set.Budgets = slices.Repeat([]float64{constraint.Free}, p.graph().Vertices())
	for _, name := range slices.Sorted(maps.Keys(budgets)) {
		amount := budgets[name]
		v, ok := p.graph().Vertex(name)
		if !ok {
			return &BudgetError{name, "names no vertex of the graph"}
		}
		if !isAmount(amount) {
			return &BudgetError{name, fmt.Sprintf("is %v; it must be finite and not negative", amount)}
		}
		p.set.Budgets[v] = amount
		p.options.Budgets = append(p.options.Budgets, result.Budget{Vertex: name, Amount: amount})
	}
	return nil
}

// A place is a row and a column of a problem's matrix.
type place struct{ row, col int32 }

func (p *problem) setPins(pins []Pin) error {
	if len(pins) == 0 {
		return nil
	}
	if err := p.fill(); err != nil {
		return err
	}
	// Vertex -1 stands for an unknown name, so that the first bad pin is the one reported.
	number := func(name string) int32 {
		if v, ok := p.graph().Vertex(name); ok {
			return int32(v)
		}
		return -1
	}
	places := make([]place, len(pins))
	found := make(map[place]bool, len(pins))
	hasPin := make([]bool, p.matrix.N())
	for i, pin := range pins {
		at := place{number(pin.To), number(pin.From)}
		if p.side == Out {
			at = place{at.col, at.row}
		}
		if at.row >= 0 {
			hasPin[at.row] = true
		}
		places[i], found[at] = at, false
	}
	rows := p.matrix.Rows()
	p.set.Pinned = make([]bool, p.matrix.NNZ())
	for i := range int32(rows.N()) {
		for k := rows.Start[i]; hasPin[i] && k < rows.End[i]; k++ {
			at := place{i, rows.Col[k]}
			if _, pinned := found[at]; pinned {
				p.set.Pinned[k], found[at] = true, true
			}
		}
	}
	for i, pin := range pins {
		if !found[places[i]] {
			return &PinError{i, pin, p.whyNoEdge(pin)}
		}
		p.options.Pins = append(p.options.Pins, result.Pin(pin))
	}
	return nil
}

func (p *problem) whyNoEdge(pin Pin) string {
	g := p.graph()
	for _, name := range []string{pin.From, pin.To} {
		if _, ok := g.Vertex(name); !ok {
			return fmt.Sprintf("the graph has no vertex %q", name)
		}
	}
	from, _ := g.Vertex(pin.From)
	to, _ := g.Vertex(pin.To)
	for k := range g.from {
		if int(g.from[k]) == to && int(g.to[k]) == from {
			return "the graph has only the edge the other way"
		}
	}
	return "the graph has both vertices, but no edge between them"
}

// budgetedSet returns the constraints with the common budget, if there is one, given to every free vertex.
func (p *problem) budgetedSet() constraint.Set {
	if p.options.Budget == nil {
		return p.set
	}
	budgets := make([]float64, p.matrix.N())
	for v := range budgets {
		budgets[v] = p.set.Budget(int32(v), *p.options.Budget)
	}
	return constraint.Set{Budgets: budgets, Pinned: p.set.Pinned}
}
