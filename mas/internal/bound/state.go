package bound

import "github.com/decycle-go/decycle/mas/internal/proof"

// decisions says of some edges that they are kept, cut or turned, on top of earlier decisions.
type decisions struct {
	earlier *decisions
	edges   []int32
	verdict int32 // kept, cut or turned
}

// state is a solution of a program, from which any program for the same graph can go on. It never changes.
type state struct {
	rows    []*proof.Row
	amounts []float64
	edges   []int32 // those with a length
	lengths []float32
	prices  []float64
	stride  float64
}

// save returns the present solution, without the rows that have been idle for more than so long.
func (p *program) save(idle int32) *state {
	s := &state{stride: p.stride, rows: make([]*proof.Row, 0, len(p.rows)), amounts: make([]float64, 0, len(p.rows))}
	for k := range p.rows {
		if r := &p.rows[k]; r.idle <= idle {
			s.rows, s.amounts = append(s.rows, r.source), append(s.amounts, r.amount)
		}
	}
	for c, length := range p.centre {
		if length > 0 {
			s.edges, s.lengths = append(s.edges, p.edges[c]), append(s.lengths, float32(length))
		}
	}
	if len(p.budgets) > 0 {
		s.prices = make([]float64, p.g.N())
		for _, b := range p.budgets {
			s.prices[b.vertex] = b.price
		}
	}
	return s
}

// load starts afresh from a solution, under some decisions. Nothing of what the program held before has any effect.
func (p *program) load(s *state, d *decisions) (work int) {
	for _, edges := range [][]int32{p.edges, p.decided} {
		for _, e := range edges {
			p.column[e] = unused
			p.show(e, 0)
		}
	}
	p.columns, p.centre, p.edges, p.decided = p.columns[:0], p.centre[:0], p.edges[:0], p.decided[:0]
	p.rows, p.members, p.budgets, p.paid = p.rows[:0], p.members[:0], p.budgets[:0], 0
	p.stride, p.turned = s.stride, p.turned[:0]
	clear(p.known)
	for ; d != nil; d = d.earlier {
		verdict := d.verdict
		if verdict == turned {
			verdict, p.turned = cut, append(p.turned, d.edges...)
		}
		for _, e := range d.edges {
			p.column[e], p.decided = verdict, append(p.decided, e)
			if verdict == cut {
				p.paid += p.g.Out.Val[e]
				p.show(e, 1)
			}
		}
	}
	for k, e := range s.edges {
		if p.column[e] == unused {
			p.use(e, float64(s.lengths[k]))
		}
	}
	for k, source := range s.rows {
		p.insert(source, s.amounts[k])
		work += 50 + 5*len(source.Edges)
	}
	p.addBudgets(s.prices)
	return work + 10*len(p.decided) + 10*len(p.edges) + p.showAll()
}
