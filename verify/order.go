package verify

import (
	"fmt"
	"slices"
	"sync"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

func (c *checker) readOrder() error {
	order, listed, err := c.distinct("order", c.doc.Order)
	if err != nil {
		return err
	}
	if v := slices.Index(listed, false); v >= 0 {
		return wrong("order", "%q is missing", c.names[v])
	}
	c.place = pages.Make[int32](len(order))
	for at, v := range order {
		c.place[v] = int32(at)
	}
	return nil
}

// isCoupling reports whether entry e of row i is subject to the order, as all are but a switching system's diagonal.
func (c *checker) isCoupling(i int32, e entry) bool { return e.other != i || !c.is(result.Switching) }

func (c *checker) pointsForward(row, other int32) bool {
	from, to := c.ends(row, other)
	return c.place[from] < c.place[to]
}

// checkOrderedCut checks that the cut lists exactly the edges that do not point forward.
func (c *checker) checkOrderedCut() error {
	var search sync.WaitGroup
	defer search.Wait()
	search.Go(func() { c.component = components(c.modes, everyEntry) })
	cut, err := c.readCut()
	if err != nil {
		return err
	}
	for _, r := range cut {
		if c.pointsForward(r.row, r.other) {
			return wrong("cut", "%s is cut, but it points forward in the order", c.edge(r.row, r.other))
		}
	}
	all := cut
	c.losses = pages.Make[sum](len(c.names))
	for mode, m := range c.modes {
		for i := range int32(len(m.start)) {
			size := 0
			for size < len(cut) && int(cut[size].mode) == mode && cut[size].row == i {
				size++
			}
			if err := c.checkRowCut(mode, i, cut[:size]); err != nil {
				return err
			}
			cut = cut[size:]
		}
	}
	search.Wait()
	for _, r := range all {
		if err := c.checkOnCycle(r.row, r.other); err != nil {
			return err
		}
	}
	c.established("The cut is exactly the edges that do not point forward in the order, so no cycle is left.")
	c.established("Each cut edge lies on a cycle, and none is pinned.")
	return nil
}

func (c *checker) checkRowCut(mode int, i int32, cut []removal) error {
	var loss sum
	for e := range c.modes[mode].row(i) {
		if !c.isCoupling(i, e) || c.pointsForward(i, e.other) {
			continue
		}
		if len(cut) > 0 && cut[0].other < e.other {
			break
		}
		if len(cut) == 0 || cut[0].other > e.other {
			return wrong("cut", "%s%s does not point forward in the order, but it is not cut", c.edge(i, e.other), c.inMode(mode))
		}
		if item := &c.doc.Cut[cut[0].item]; item.Weight != e.weight || item.Kept != 0 {
			return wrong("cut", "%s%s must lose all of its %v, but it loses %v and keeps %v",
				c.edge(i, e.other), c.inMode(mode), e.weight, item.Weight, item.Kept)
		}
		if err := c.checkUnpinned(i, e); err != nil {
			return err
		}
		loss.add(e.weight)
		cut = cut[1:]
	}
	if len(cut) > 0 {
		return wrong("cut", "%s%s is cut more often than the order calls for", c.edge(i, cut[0].other), c.inMode(mode))
	}
	if loss.value >= c.losses[i].value {
		c.losses[i] = loss
	}
	return nil
}

func (c *checker) inMode(mode int) string {
	if !c.is(result.Switching) {
		return ""
	}
	return fmt.Sprintf(" in mode %d", mode+1)
}

func (c *checker) checkTotals() error {
	var removed sum
	for _, item := range c.doc.Cut {
		removed.add(item.Weight)
	}
	if !removed.equals(c.doc.CutWeight) {
		return wrong("cut_weight", "the cut weighs %v, not %v", removed.value, c.doc.CutWeight)
	}
	// Shares of the heaviest edge cannot add up to an overflow.
	heaviest := 0.0
	for _, e := range c.modes[0].all {
		heaviest = max(heaviest, e.weight)
	}
	gamma := sum{value: 1, size: 1, terms: 2 * c.doc.Edges}
	if heaviest > 0 {
		total := 0.0
		for _, e := range c.modes[0].all {
			total += e.weight / heaviest
		}
		gamma.value -= removed.value / heaviest / total
	}
	if !gamma.equals(c.doc.Gamma) {
		return wrong("gamma", "the share of weight kept is %v, not %v", gamma.value, c.doc.Gamma)
	}
	c.established("The cut weighs %v, and the share of weight kept is %v.", c.doc.CutWeight, c.doc.Gamma)
	return nil
}

func (c *checker) checkCycles() error {
	if c.doc.Cycles == nil {
		return nil
	}
	if len(c.doc.Cycles) != len(c.doc.Cut) {
		return wrong("cycles", "there are %d cycles for %d cut edges", len(c.doc.Cycles), len(c.doc.Cut))
	}
	lastCycle := make([]int, len(c.names)) // on which each vertex was met, counted from 1
	for k, cycle := range c.doc.Cycles {
		if item := c.doc.Cut[k]; len(cycle) == 0 || cycle[0] != item.From || cycle[1%len(cycle)] != item.To {
			return wrong("cycles", "cycle %d does not start with its cut edge %q -> %q", k+1, item.From, item.To)
		}
		for at, name := range cycle {
			row, other, err := c.locate("cycles", name, cycle[(at+1)%len(cycle)])
			if err != nil {
				return err
			}
			if !c.modes[0].has(row, other) {
				return wrong("cycles", "cycle %d uses %s, but the input has no such edge", k+1, c.edge(row, other))
			}
			if lastCycle[row] == k+1 {
				return wrong("cycles", "cycle %d passes %q twice", k+1, c.names[row])
			}
			lastCycle[row] = k + 1
		}
	}
	c.established("Each listed cycle is in the input and runs through its cut edge.")
	return nil
}
