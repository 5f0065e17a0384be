package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/result"
)

// removal is an item of the document's cut.
type removal struct {
	mode, row, other int32
	amount, kept     float64
}

// readCut returns the cut in the order of the matrices' entries.
func (c *checker) readCut() ([]removal, error) {
	cut := make([]removal, len(c.doc.Cut))
	for k, item := range c.doc.Cut {
		row, other, err := c.locate("cut", item.From, item.To)
		if err != nil {
			return nil, err
		}
		if c.is(result.Switching) {
			item.Mode--
		}
		if item.Mode < 0 || item.Mode >= len(c.modes) {
			return nil, wrong("cut", "%s is cut in mode %d, which the input does not have", c.edge(row, other), c.doc.Cut[k].Mode)
		}
		if !finite(item.Weight) || !finite(item.Kept) || item.Weight < 0 || (item.Kept < 0 && (row != other || !c.hurwitz())) {
			return nil, wrong("cut", "%s cannot lose %v and keep %v", c.edge(row, other), item.Weight, item.Kept)
		}
		if len(c.modes[item.Mode].find(row, other)) == 0 {
			return nil, wrong("cut", "%s is cut, but the input has no such edge", c.edge(row, other))
		}
		cut[k] = removal{int32(item.Mode), row, other, item.Weight, item.Kept}
	}
	slices.SortFunc(cut, func(x, y removal) int {
		if x.mode != y.mode || x.row != y.row {
			return cmp.Or(cmp.Compare(x.mode, y.mode), cmp.Compare(x.row, y.row))
		}
		return cmp.Or(cmp.Compare(x.other, y.other), cmp.Compare(x.amount+x.kept, y.amount+y.kept))
	})
	return cut, nil
}

// checkMayCut checks that entry e of row i is not pinned and lies on a cycle.
func (c *checker) checkMayCut(i int32, e entry) error {
	if e.pinned {
		return wrong("cut", "%s is pinned, but it is cut", c.edge(i, e.other))
	}
	if c.component[i] != c.component[e.other] {
		return wrong("cut", "%s lies on no cycle, but it is cut", c.edge(i, e.other))
	}
	return nil
}

// applyReductions matches each item of the cut to an edge of its own, and records what is kept and lost.
func (c *checker) applyReductions() error {
	cut, err := c.readCut()
	if err != nil {
		return err
	}
	c.component = components(c.modes, hasWeight)
	c.losses = make([]sum, len(c.names))
	var unmatched []entry // parallel to the item at hand, and no lighter than the last match
	for k, r := range cut {
		if k == 0 || r.row != cut[k-1].row || r.other != cut[k-1].other {
			unmatched = c.modes[0].find(r.row, r.other)
		}
		var whole sum
		whole.add(r.amount)
		whole.add(r.kept)
		at := slices.IndexFunc(unmatched, func(e entry) bool { return whole.equals(e.weight) })
		if at < 0 {
			return wrong("cut", "%s loses %v and keeps %v, but no such edge of the input is left that weighs their sum",
				c.edge(r.row, r.other), r.amount, r.kept)
		}
		if err := c.reduce(&unmatched[at], r); err != nil {
			return err
		}
		unmatched = unmatched[at+1:]
	}
	c.established("The cut reduces only edges of the input, each on a cycle and none pinned.")
	return nil
}

func (c *checker) reduce(e *entry, r removal) error {
	if err := c.checkMayCut(r.row, *e); err != nil {
		return err
	}
	e.kept = r.kept
	loss := &c.losses[r.row]
	if !c.wholeEdges() {
		loss.add(r.amount)
		// The amount can be no finer than the last digit of what is kept.
		loss.size += math.Abs(r.kept) / 16
		return nil
	}
	if r.kept != 0 {
		return wrong("cut", "%s keeps %v, but only whole edges may go", c.edge(r.row, r.other), r.kept)
	}
	loss.add(1)
	return nil
}

func (c *checker) checkBudgets() error {
	for v, loss := range c.losses {
		if budget, _ := c.budget(int32(v)); !loss.fits(budget) {
			return wrong("cut", "%q loses %v, but its budget is %v", c.names[v], loss.value, budget)
		}
	}
	if c.doc.Options.Budget != nil || len(c.budgets) > 0 {
		c.established("Every vertex stays within its budget.")
	}
	return nil
}
