package bound

import "math"

// pack turns the current amounts into a packing and returns its value, with the weight of the edges fixed as cut.
// No solution that follows the fixed edges cuts less, whatever state the program is in.
func (p *program) pack() (value float64, work int) {
	if p.infeasible {
		return math.Inf(1), 0
	}
	p.amounts = p.amounts[:0]
	for k := range p.cycles {
		p.amounts = append(p.amounts, p.cycles[k].amount)
	}
	p.measureRoom()
	// The first pass takes away what overloads an edge, and the second fills the room that this leaves.
	for pass := range 2 {
		for k := range p.cycles {
			if pass == 0 && p.amounts[k] == 0 {
				continue
			}
			edges, least := p.edgesOf(&p.cycles[k]), math.MaxFloat64
			for _, e := range edges {
				least = min(least, p.room[e])
			}
			if change := max(least, -p.amounts[k]); (change < 0) == (pass == 0) && change < math.MaxFloat64 {
				p.amounts[k] += change
				for _, e := range edges {
					p.room[e] -= change
				}
			}
		}
	}
	return p.certify(), 4 * p.passWork()
}

func (p *program) measureRoom() {
	copy(p.room, p.capacity)
	for k, amount := range p.amounts {
		if amount > 0 {
			for _, e := range p.edgesOf(&p.cycles[k]) {
				p.room[e] -= amount
			}
		}
	}
}

// certify returns a bound that holds for any amounts and despite rounding: their
// sum, less all overloads, less the most that rounding can have added to either.
func (p *program) certify() float64 {
	p.measureRoom()
	total := 0.0
	for _, amount := range p.amounts {
		total += amount
	}
	// Each sum here has fewer terms than this, and each term adds a relative error of 2⁻⁵³ at most.
	slack := float64(len(p.cycles)+len(p.edges)+8) * 0x1p-52
	overload := 0.0
	for e, room := range p.room {
		if p.capacity[e] == 0 {
			total += p.g.Out.Val[e]
		}
		if doubt := slack * p.capacity[e]; room < doubt {
			overload += doubt - room
		}
	}
	if value := total*(1-slack) - overload*(1+2*slack); value > 0 && value <= math.MaxFloat64 {
		return value
	}
	return 0
}
