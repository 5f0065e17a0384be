package verify

import (
	"cmp"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// removal is an item of the document's cut.
type removal struct {
	mode, row, other int32
	item             int32 // its index there
}

// readCut returns the cut in the order of the matrices' entries, each of which it must name.
func (c *checker) readCut() ([]removal, error) {
	cut, err := c.sortedCut()
	if err != nil {
		return nil, err
	}
	var row []int32 // what is left of it
	for k, r := range cut {
		if k == 0 || r.row != cut[k-1].row || r.mode != cut[k-1].mode {
			m := c.modes[r.mode]
			row = m.others[m.start[r.row]:m.end[r.row]]
		}
		for len(row) > 0 && row[0] < r.other {
			row = row[1:]
		}
		if len(row) == 0 || row[0] != r.other {
			return nil, wrong("cut", "%s is cut, but the input has no such edge", c.edge(r.row, r.other))
		}
	}
	return cut, nil
}

// sortCut needs only the names, and so can run while the matrices are read.
func (c *checker) sortCut() ([]removal, error) {
	items, n := c.doc.Cut, len(c.names)
	if len(items) > math.MaxInt32 {
		return nil, wrong("cut", "it lists more edges than an input can have")
	}
	from := c.index.findAll(len(items), func(k int) string { return items[k].From })
	to := c.index.findAll(len(items), func(k int) string { return items[k].To })
	modeOf := func(item *result.Cut) int {
		if c.is(result.Switching) {
			return item.Mode - 1
		}
		return item.Mode
	}
	next := pages.Make[int32](len(c.inputs)*n + 1) // the place in the cut for each row of each mode
	for k := range items {
		item := &items[k]
		row, other := c.orient(from[k], to[k])
		switch mode := modeOf(item); {
		case from[k] == unknown:
			return nil, noVertex("cut", item.From)
		case to[k] == unknown:
			return nil, noVertex("cut", item.To)
		case mode < 0 || mode >= len(c.inputs):
			return nil, wrong("cut", "%s is cut in mode %d, which the input does not have", c.edge(row, other), item.Mode)
		case !finite(item.Weight) || !finite(item.Kept) || item.Weight < 0 || (item.Kept < 0 && (row != other || !c.hurwitz())):
			return nil, wrong("cut", "%s cannot lose %v and keep %v", c.edge(row, other), item.Weight, item.Kept)
		default:
			next[mode*n+int(row)+1]++
		}
	}
	defer pages.Release(from)
	defer pages.Release(to)
	for i := range next[1:] {
		next[i+1] += next[i]
	}
	cut := pages.Make[removal](len(items))
	for k := range items {
		row, other := c.orient(from[k], to[k])
		mode := modeOf(&items[k])
		at := &next[mode*n+int(row)]
		cut[*at] = removal{int32(mode), row, other, int32(k)}
		*at++
	}
	start := int32(0)
	for _, end := range next {
		slices.SortFunc(cut[start:end], func(x, y removal) int {
			if x.other != y.other {
				return int(x.other - y.other)
			}
			a, b := &items[x.item], &items[y.item]
			return cmp.Compare(a.Weight+a.Kept, b.Weight+b.Kept)
		})
		start = end
	}
	return cut, nil
}

func (c *checker) checkUnpinned(i int32, e entry) error {
	if e.pinned {
		return wrong("cut", "%s is pinned, but it is cut", c.edge(i, e.other))
	}
	return nil
}

func (c *checker) checkOnCycle(row, other int32) error {
	if c.component[row] != c.component[other] {
		return wrong("cut", "%s lies on no cycle, but it is cut", c.edge(row, other))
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
	m := c.modes[0]
	var at, end int32 // span the entries that are parallel to the item at hand, and no lighter than the last match
	for k, r := range cut {
		if k == 0 || r.row != cut[k-1].row || r.other != cut[k-1].other {
			at, end = m.find(r.row, r.other)
		}
		item := &c.doc.Cut[r.item]
		var whole sum
		whole.add(item.Weight)
		whole.add(item.Kept)
		for at < end && !whole.equals(m.entry(at).weight) {
			at++
		}
		if at == end {
			return wrong("cut", "%s loses %v and keeps %v, but no such edge of the input is left that weighs their sum",
				c.edge(r.row, r.other), item.Weight, item.Kept)
		}
		if err := c.reduce(m.entry(at), r); err != nil {
			return err
		}
		at++
	}
	c.established("The cut reduces only edges of the input, each on a cycle and none pinned.")
	return nil
}

func (c *checker) reduce(e entry, r removal) error {
	if err := cmp.Or(c.checkUnpinned(r.row, e), c.checkOnCycle(r.row, e.other)); err != nil {
		return err
	}
	m, item := c.modes[0], &c.doc.Cut[r.item]
	m.reduce(e.at, item.Kept)
	loss := &c.losses[r.row]
	if c.doc.Options.Undirected && r.row != r.other {
		back := m.only(r.other, r.row)
		if back.kept != back.weight {
			return wrong("cut", "%s is listed in both directions, but is one edge", c.edge(r.row, r.other))
		}
		m.reduce(back.at, item.Kept)
	}
	if !c.wholeEdges() {
		loss.add(charge(e.weight, item))
		return nil
	}
	if item.Kept != 0 {
		return wrong("cut", "%s keeps %v, but only whole edges may go", c.edge(r.row, r.other), item.Kept)
	}
	loss.add(1)
	return nil
}

// charge returns what a removal from an edge of some weight counts against a budget. An amount can be no
// finer than the last digits of what is kept, so those are free, but they pay for no other edge.
func charge(weight float64, item *result.Cut) float64 {
	return max(0, max(item.Weight, weight-item.Kept)-keptSlack*math.Abs(item.Kept))
}

func (c *checker) checkBudgets() error {
	for v, loss := range c.losses {
		if budget, _ := c.budget(int32(v)); !loss.fits(budget) {
			return wrong("cut", "%q loses %.14g, but its budget is %v", c.names[v], loss.value, budget)
		}
	}
	if c.doc.Options.Budget != nil || len(c.budgets) > 0 {
		c.established("Every vertex stays within its budget.")
	}
	return nil
}
