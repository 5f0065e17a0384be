package verify

import (
	"fmt"
	"strings"

	"github.com/decycle-go/decycle/result"
)

// noteAssumptions lists the options that shape the question. They come from the result itself,
// so one that was solved under more pins than its reader intends still verifies, and must say so.
func (c *checker) noteAssumptions() error {
	o := &c.doc.Options
	assume := func(holds bool, format string, args ...any) {
		if holds {
			c.report.Assumed = append(c.report.Assumed, fmt.Sprintf(format, args...))
		}
	}
	pin := func(p result.Pin) string { return fmt.Sprintf("%q -> %q", p.From, p.To) }
	amount := func(b result.Budget) string { return fmt.Sprintf("%q %v", b.Vertex, b.Amount) }
	name := func(name string) string { return fmt.Sprintf("%q", name) }

	assume(o.Unweighted, "Every edge weighs 1.")
	assume(o.Undirected, "Every edge goes both ways.")
	assume(o.WholeEdges, "Only whole edges may be cut.")
	assume(o.Whole, "Only whole vertices may be immunized.")
	assume(o.Relative, "A change counts as a share of its entry.")
	assume(len(o.Pins) > 0, "Pinned edges: %s.", firstFew(o.Pins, pin))
	if o.Budget != nil {
		assume(true, "A vertex with no budget of its own may lose %v.", *o.Budget)
	}
	assume(len(o.Budgets) > 0, "Vertices with budgets of their own: %s.", firstFew(o.Budgets, amount))
	assume(len(o.Costs) > 0, "Vertices with a cost of their own: %s.", firstFew(o.Costs, amount))
	assume(len(o.Keep) > 0, "Vertices that must stay: %s.", firstFew(o.Keep, name))
	assume(o.Side == result.SideOut, "A vertex's row holds the edges out of it.")
	assume(o.Norm != "", "Changes are measured in the norm %q.", o.Norm)
	assume(c.is(result.Stabilize) || c.is(result.Immunize), "The target for the %s is %v.", c.quantity(), o.Target)
	if o.Spend != nil {
		assume(true, "The cost may be %v.", *o.Spend)
	}
	assume(o.Decay != 0, "Diagonal entries that are not negative become %v.", -o.Decay)
	return nil
}

// firstFew words the start of a list, and counts the rest.
func firstFew[T any](items []T, word func(T) string) string {
	const shown = 3
	var words []string
	for _, item := range items[:min(len(items), shown)] {
		words = append(words, word(item))
	}
	if len(items) > shown {
		words = append(words, fmt.Sprintf("and %d more", len(items)-shown))
	}
	return strings.Join(words, ", ")
}
