package verify

import (
	"cmp"
	"slices"
)

// leastRows finds the least that a row can make of a vector within a budget.
type leastRows struct{ loose []entry }

// growth returns the least (Xx)ᵢ/xᵢ over the rows within a budget of row i. Edges
// between components are left whole, since cutting them changes no radius.
//
// exhausted says that the budget ran out before the entries that may be cut, so that any smaller one gives more growth.
func (l *leastRows) growth(c *checker, i int, x vector, budget float64) (growth sum, exhausted bool) {
	term := func(weight float64, e entry) float64 { return share(weight, x[e.other], x[i]) }
	l.loose = l.loose[:0]
	for e := range c.modes[0].row(int32(i)) {
		if c.isFixed(i, e) {
			growth.add(term(e.weight, e))
		} else if x[e.other].positive() {
			l.loose = append(l.loose, e)
		}
	}
	whole, bottomless := c.wholeEdges(), c.hurwitz()
	slices.SortFunc(l.loose, func(e, f entry) int {
		if whole {
			return cmp.Compare(term(f.weight, f), term(e.weight, e))
		}
		return x[f.other].compare(x[e.other])
	})
	var spent sum
	for _, e := range l.loose {
		if exhausted {
			growth.add(term(e.weight, e))
			continue
		}
		if whole {
			spent.add(1)
		} else {
			spent.add(e.weight)
		}
		// An entry that fits goes entirely. Any trace of it could be made to look
		// large by a steep vector, so only an entry cut in part gets room for rounding.
		if spent.value <= budget*(1+budgetSlack) && (int(e.other) != i || !bottomless) {
			continue
		}
		exhausted = true
		if whole {
			growth.add(term(e.weight, e))
		} else {
			// What the entries before overspent comes back here, at a key no larger than theirs.
			left := spent.value - budget
			growth.add(term(max(left, min(e.weight, left+spent.rounding())), e))
		}
	}
	return growth, exhausted
}

// isFixed reports whether a least row leaves entry e of row i whole.
func (c *checker) isFixed(i int, e entry) bool {
	return e.pinned || c.component[e.other] != c.component[i]
}
