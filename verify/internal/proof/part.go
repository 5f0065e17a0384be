package proof

import (
	"errors"
	"fmt"
)

// part is a graph that gets a bound of its own, as a covering problem. That has a variable for each ordered
// pair of vertices that a step names, which is 1 if the order would cut an edge from the first to the second.
type part struct {
	into [][]arc
	// budgets has nil for a vertex to which none applies.
	budgets  []*budget
	budgeted []bool
	// others holds the variables of the pairs that have no weight.
	others map[[2]int32]int32
	cover  *cover
}

// takePart moves the listed vertices out of the component. Parts share no edge, so their bounds add up.
func (c *checker) takePart(numbers []int64) error {
	g := c.component
	for k, v := range numbers {
		at, err := g.vertex(v)
		if err != nil {
			return err
		}
		at.gone, g.places[v] = true, int32(k+1)
	}
	p := &part{into: make([][]arc, len(numbers)), budgets: make([]*budget, len(numbers)), budgeted: make([]bool, len(numbers)), others: map[[2]int32]int32{}}
	for k, v := range numbers {
		at := &g.vertices[v]
		arcs := at.arcs[:0]
		for _, a := range at.arcs {
			a.from = g.places[a.from] - 1
			if a.from >= 0 {
				arcs = append(arcs, a)
			}
		}
		p.into[k], at.arcs = merged(arcs), nil
		if g.budgets != nil && g.budgets[v] != nil {
			p.budgets[k] = g.budgets[v].within(g.places)
		}
	}
	for _, v := range numbers {
		g.places[v] = 0
	}
	p.cover = newCover(p.variable, c.spend)
	c.part = p
	return nil
}

// within returns the budget as a part sees it, given the place there of each vertex, plus 1.
func (b *budget) within(places []int32) *budget {
	inPart := &budget{allowance: b.allowance}
	for _, s := range b.sources {
		if places[s.from] > 0 {
			inPart.sources = append(inPart.sources, source{places[s.from] - 1, s.size})
		}
	}
	return inPart
}

// variable returns the variable of a pair of vertices.
func (p *part) variable(from, to int64) (int32, error) {
	if min(from, to) < 0 || max(from, to) >= int64(len(p.into)) || from == to {
		return 0, fmt.Errorf("%d and %d are not two vertices of the part", from, to)
	}
	if a := find(p.into[to], int32(from)); a != nil && a.weight > 0 {
		if a.variable == 0 {
			a.variable = 1 + p.cover.addVariable(a.weight)
		}
		return a.variable - 1, nil
	}
	key := [2]int32{int32(from), int32(to)}
	if _, found := p.others[key]; !found {
		p.others[key] = p.cover.addVariable(0)
	}
	return p.others[key], nil
}

// addCycle adds the row which says that an order cannot keep a step from each listed vertex to the next, and on to the first.
func (p *part) addCycle(numbers []int64) (err error) {
	if len(numbers) < 2 {
		return errors.New("a cycle has two vertices or more")
	}
	members := make([]int32, len(numbers))
	for k, v := range numbers {
		if members[k], err = p.variable(v, numbers[(k+1)%len(numbers)]); err != nil {
			return err
		}
	}
	p.cover.addRow(row{members: members, need: 1})
	return nil
}

// addBudget adds the row which says that the edges cut at a vertex use up its budget once at most.
func (p *part) addBudget(numbers []int64) error {
	if len(numbers) != 1 || numbers[0] < 0 || numbers[0] >= int64(len(p.into)) {
		return errors.New("the rule takes one vertex of the part")
	}
	v := numbers[0]
	b := p.budgets[v]
	if p.budgeted[v] || b == nil {
		return fmt.Errorf("no budget applies to vertex %d, or it has its row already", v)
	}
	p.budgeted[v] = true
	r := row{need: -1, shares: []float64{}}
	for _, s := range b.sources {
		if s.size == 0 || s.size > b.allowance {
			continue
		}
		member, err := p.variable(int64(s.from), v)
		if err != nil {
			return err
		}
		r.members, r.shares = append(r.members, member), append(r.shares, s.size/b.allowance)
	}
	p.cover.addRow(r)
	return nil
}
