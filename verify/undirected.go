package verify

// readBothWays gives each entry of an undirected input its mirror image, unless that is listed too.
func (c *checker) readBothWays() error {
	if !c.doc.Options.Undirected {
		return nil
	}
	listed, sizes := c.modes[0], make([]int32, len(c.names))
	for i, e := range listed.all {
		sizes[i]++
		if !listed.has(e.other, int32(i)) {
			sizes[e.other]++
		} else if back := listed.only(e.other, int32(i)); back.weight != e.weight {
			return wrong("edges", "%s weighs %v, but %v in the other direction, so it is not undirected", c.edge(int32(i), e.other), e.weight, back.weight)
		}
	}
	m := newMatrix(sizes, true)
	for i, e := range listed.all {
		m.add(int32(i), e.other, e.weight)
		if !listed.has(e.other, int32(i)) {
			m.add(e.other, int32(i), e.weight)
		}
	}
	m.sortRows(true)
	c.modes[0] = m
	return nil
}

// countsOnce picks one direction of each undirected edge, and every entry of a directed input.
func (c *checker) countsOnce(row int, e entry) bool {
	return !c.doc.Options.Undirected || int(e.other) <= row
}
