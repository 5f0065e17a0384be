package proof

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

// packing is what some amounts of the rows show for a case. A variable's load is the sum of the amounts of its rows.
// Any solution weighs at least what the rows need, times their amounts, plus weight − load for each variable that is 1.
type packing struct {
	// value is the least that this comes to. It counts in 2^-shift units, as the amounts do.
	value, shift int64
}

// mostShift spans all exponents of a float64.
const mostShift = 2200

// pack reads a shift, and then for each row in rising order the gap from the last and its amount.
func (c *cover) pack(numbers []int64) error {
	if len(numbers)%2 != 1 || numbers[0] < -mostShift || numbers[0] > mostShift {
		return fmt.Errorf("the rule takes a shift of at most %d in size, and then pairs of numbers", mostShift)
	}
	c.clearLoads()
	p := &packing{shift: numbers[0], value: shifted(c.paid, numbers[0])}
	number, mass := int64(-1), uint64(0)
	for pair := range slices.Chunk(numbers[1:], 2) {
		gap, amount := pair[0], pair[1]
		if gap < 1 || gap > int64(len(c.rows)) || amount < 0 {
			return fmt.Errorf("a gap of %d with an amount of %d names no row, or is negative", gap, amount)
		}
		number += gap
		r, err := c.row(number)
		if err != nil {
			return err
		}
		// The mass bounds every sum below.
		high, low := bits.Mul64(uint64(amount), uint64(len(r.members)+1))
		if high > 0 || low > heaviest-mass {
			return errors.New("the amounts are too large")
		}
		mass, p.value = mass+low, p.value+amount*r.need
		c.carry(r, amount)
	}
	for _, v := range c.touched {
		at := c.variables[v]
		if c.ruledOut(at) {
			at.load = min(at.load, 0)
		}
		switch at.state {
		case one:
			p.value -= at.load
		case free:
			p.value -= max(0, at.load-shifted(at.weight, p.shift))
		case zero:
		}
	}
	c.packing = p
	return nil
}

// carry adds an amount of a row to the loads.
func (c *cover) carry(r row, amount int64) {
	const belowRounding = 1 - 0x1p-50
	for k, v := range r.members {
		if r.shares == nil {
			c.addLoad(v, amount)
		} else {
			c.addLoad(v, -int64(float64(amount)*r.shares[k]*belowRounding))
		}
	}
}

// bound returns the whole units that the value and some more come to.
func (p *packing) bound(more int64) int64 {
	value := min(max(0, p.value+more), heaviest)
	if p.shift > 0 && value > 0 {
		return shifted(value-1, -p.shift) + 1
	}
	return shifted(value, -p.shift)
}

// ruledOut reports whether no order of the case, below the ceiling, has a variable at 1. Anything holds of those that do.
func (c *cover) ruledOut(v variable) bool {
	return v.weight >= ceiling || (v.reverse > 0 && c.variables[v.reverse-1].state == one)
}

// boundWith returns the packing's bound for the solutions in which a free variable is 1.
func (c *cover) boundWith(v variable) int64 {
	if c.ruledOut(v) {
		return heaviest
	}
	return c.packing.bound(min(max(0, shifted(v.weight, c.packing.shift)-v.load), heaviest))
}
