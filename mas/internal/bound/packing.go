package bound

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/proof"
)

// packing is a set of amounts for the rows of a program, and what they show.
type packing struct {
	// value is a weight that no order which follows the decisions cuts less than.
	value   float64
	amounts []float64
	// room is what the amounts leave of each column's weight.
	room []float64
}

// pack turns the current amounts into a packing, whatever state the program is in.
func (p *program) pack() (work int) {
	amounts := slices.Grow(p.packing.amounts[:0], len(p.rows))
	for k := range p.rows {
		amounts = append(amounts, p.rows[k].amount)
	}
	p.packing.amounts = amounts
	p.measureRoom()
	room := p.packing.room
	// The first pass takes away what overloads an edge, and the second fills the room that this leaves.
	for pass := range 2 {
		for k := range p.rows {
			r := &p.rows[k]
			if (pass == 0 && amounts[k] == 0) || r.source.Halved != nil || r.start == r.end {
				continue
			}
			members, least := p.columnsOf(r), math.MaxFloat64
			for _, c := range members {
				if room[c] < least {
					least = room[c]
				}
			}
			if change := max(least, -amounts[k]); (change < 0) == (pass == 0) && change != 0 {
				amounts[k] += change
				for _, c := range members {
					room[c] -= change
				}
			}
		}
	}
	p.certify()
	return 4 * p.passWork()
}

func (p *program) measureRoom() {
	room := slices.Grow(p.packing.room[:0], len(p.edges))
	for _, e := range p.edges {
		room = append(room, p.g.Out.Val[e])
	}
	for _, b := range p.budgets {
		for _, e := range p.edgesInto(b.vertex) {
			if c := p.column[e]; c >= 0 {
				room[c] += b.price * p.share(b.vertex, e)
			}
		}
	}
	for k, amount := range p.packing.amounts {
		if amount > 0 {
			for _, c := range p.columnsOf(&p.rows[k]) {
				room[c] -= amount
			}
		}
	}
	p.packing.room = room
}

// certify finds a value that holds for any amounts and despite rounding: what the
// rows need, less all prices and overloads, less the most that rounding can have added.
func (p *program) certify() {
	p.measureRoom()
	total, size := p.paid, p.paid
	for k, amount := range p.packing.amounts {
		total += amount * p.rows[k].need
		size += amount * float64(len(p.rows[k].source.Edges))
	}
	for _, b := range p.budgets {
		total -= b.price * b.left
		size += b.price * float64(1+len(p.edgesInto(b.vertex)))
	}
	for _, room := range p.packing.room {
		total -= positive(-room)
	}
	// No sum has more terms than this, and each term adds a relative error of 2⁻⁵³ at most.
	terms := len(p.rows) + len(p.columns) + len(p.decided) + 8
	p.packing.value = total - float64(terms)*0x1p-52*size
	if !(p.packing.value > 0 && p.packing.value <= math.MaxFloat64) {
		p.packing.value = 0
	}
}

// record tells a node of the last packing, and returns the bound that it shows, up to the ceiling.
func (p *program) record(node *proof.Tree) (bound float64) {
	weights, value := p.g.Weights(), p.packing.value
	bound = min(weights.Raise(value), p.ceiling)
	if node == nil {
		return bound
	}
	node.Packing = proof.Packing{Amounts: node.Amounts[:0], Bound: bound, Spare: value * 1e-12}
	if weights.Whole {
		node.Spare = min(value-(bound-1), mostSpare)
	}
	for k, amount := range p.packing.amounts {
		if amount > 0 {
			node.Amounts = append(node.Amounts, proof.Amount{Row: p.rows[k].source, Amount: amount})
		}
	}
	for _, b := range p.budgets {
		if b.price > 0 {
			node.Prices = append(node.Prices, proof.Price{Vertex: b.vertex, Price: b.price})
		}
	}
	return bound
}

// mostSpare is the most that a packing of whole weights may lose when its amounts are rounded for a proof.
const mostSpare = 0.5
