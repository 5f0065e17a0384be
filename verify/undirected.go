package verify

import (
	"cmp"
	"slices"
)

// readBothWays gives each entry of an undirected input its mirror image, unless that is listed too.
func (c *checker) readBothWays() error {
	if !c.doc.Options.Undirected {
		return nil
	}
	m := c.modes[0]
	missing := make(matrix, len(m))
	for i, row := range m {
		for _, e := range row {
			switch back := m.find(e.other, int32(i)); {
			case len(back) == 0:
				missing[e.other] = append(missing[e.other], entry{other: int32(i), weight: e.weight, kept: e.weight})
			case back[0].weight != e.weight:
				return wrong("edges", "%s weighs %v, but %v in the other direction, so it is not undirected", c.edge(int32(i), e.other), e.weight, back[0].weight)
			}
		}
	}
	for i, more := range missing {
		if len(more) > 0 {
			m[i] = slices.Concat(m[i], more)
			slices.SortFunc(m[i], func(e, f entry) int { return cmp.Compare(e.other, f.other) })
		}
	}
	return nil
}

// mirror returns the other direction of an entry of an undirected input.
func (c *checker) mirror(row, other int32) *entry { return &c.modes[0].find(other, row)[0] }

// countsOnce picks one direction of each undirected edge, and every entry of a directed input.
func (c *checker) countsOnce(row int, e entry) bool {
	return !c.doc.Options.Undirected || int(e.other) <= row
}
