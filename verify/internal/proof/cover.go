package proof

import (
	"errors"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/result"
)

// cover bounds the least weight of variables that are 1, where each is 0 or 1 and some rows hold.
// A variable stands for an ordered pair, and is never 1 together with its reverse. The owner adds the rows that hold for its graph.
type cover struct {
	// resolve returns the variable of a pair.
	resolve func(from, to int64) (int32, error)
	spend   func(work int) error

	variables []variable
	rows      []row

	// The case at hand is given by trail, the variables that are decided. Those that are 1 weigh paid.
	trail []int32
	paid  int64
	// pending holds the branches whose second case is still to come.
	pending []branch
	// packing is that of the case at hand, or nil. Its loads are on the touched variables.
	packing *packing
	touched []int32

	// least is the least bound of the cases that are closed, and finished says that all are.
	least    int64
	finished bool
}

type variable struct {
	weight, load int64
	// reverse is the variable of the same pair the other way round, plus 1, once a branch has named that.
	reverse int32
	touched bool
	state   state
}

type state uint8

const (
	free state = iota
	zero
	one
)

// row says that its members, each counted as often as it is listed, add up to need or more.
// If it has shares, each member counts as minus its share.
type row struct {
	members []int32
	shares  []float64
	need    int64
}

type branch struct {
	variable int32
	decided  int
	paid     int64
}

func newCover(resolve func(from, to int64) (int32, error), spend func(int) error) *cover {
	return &cover{resolve: resolve, spend: spend, least: heaviest}
}

func (c *cover) addVariable(weight int64) int32 {
	c.variables = append(c.variables, variable{weight: weight})
	return int32(len(c.variables) - 1)
}

func (c *cover) addRow(r row) { c.rows = append(c.rows, r) }

func (c *cover) apply(step result.Step) error {
	switch step.Rule {
	case "half":
		return c.addHalf(step.Numbers)
	case "pack":
		return c.pack(step.Numbers)
	case "keep":
		return c.keep(step.Numbers)
	case "branch":
		return c.branch(step.Numbers)
	case "close":
		return c.close(step.Numbers)
	}
	return errors.New("there is no such rule inside a part")
}

func (c *cover) named(numbers []int64) (variables []int32, err error) {
	if len(numbers)%2 != 0 {
		return nil, errors.New("its last edge lacks an end")
	}
	variables = make([]int32, len(numbers)/2)
	for k := range variables {
		if variables[k], err = c.resolve(numbers[2*k], numbers[2*k+1]); err != nil {
			return nil, err
		}
	}
	return variables, nil
}

// row returns a row that is about to be read.
func (c *cover) row(number int64) (row, error) {
	if number < 0 || number >= int64(len(c.rows)) {
		return row{}, fmt.Errorf("there is no row %d yet", number)
	}
	return c.rows[number], c.spend(len(c.rows[number].members))
}

func (c *cover) addLoad(v int32, load int64) {
	at := &c.variables[v]
	if at.load += load; !at.touched {
		at.touched, c.touched = true, append(c.touched, v)
	}
}

func (c *cover) clearLoads() {
	for _, v := range c.touched {
		c.variables[v].load, c.variables[v].touched = 0, false
	}
	c.touched, c.packing = c.touched[:0], nil
}

// addHalf adds a row of the listed members, whose double is the sum of some rows or more. Where it is less,
// the sum loses the difference at most. The row adds up to a whole number, so half of what is left rounds up.
func (c *cover) addHalf(numbers []int64) error {
	if len(numbers) == 0 || numbers[0] < 0 || numbers[0] >= int64(len(numbers)) {
		return errors.New("it does not start with the count of its rows")
	}
	members, err := c.named(numbers[1+numbers[0]:])
	if err != nil {
		return err
	}
	c.clearLoads()
	defer c.clearLoads()
	need := int64(0)
	for _, number := range numbers[1:][:numbers[0]] {
		r, err := c.row(number)
		if err != nil {
			return err
		}
		if r.shares != nil {
			return fmt.Errorf("row %d is a budget", number)
		}
		need += r.need
		for _, v := range r.members {
			c.addLoad(v, 1)
		}
	}
	for _, v := range members {
		c.addLoad(v, -2)
	}
	for _, v := range c.touched {
		need -= max(0, c.variables[v].load)
	}
	// No row needs more than its members can give, so no sum of needs outgrows the work.
	c.addRow(row{members: members, need: min(max(0, need+1)/2, int64(len(members)))})
	return nil
}

func (c *cover) decide(v int32, s state) error {
	if c.variables[v].state != free {
		return errors.New("an edge is decided already")
	}
	c.variables[v].state, c.trail = s, append(c.trail, v)
	return nil
}

var errNoPacking = errors.New("the case has no packing")

// keep closes the cases in which one of the listed variables is 1, and goes on with the case that all are 0.
func (c *cover) keep(numbers []int64) error {
	variables, err := c.named(numbers)
	if err != nil {
		return err
	}
	if c.packing == nil {
		return errNoPacking
	}
	for _, v := range variables {
		c.least = min(c.least, c.boundWith(c.variables[v]))
		if err := c.decide(v, zero); err != nil {
			return err
		}
	}
	c.clearLoads()
	return nil
}

// branch goes on with the case that a variable is 0, and leaves the case that it is 1 for later.
func (c *cover) branch(numbers []int64) error {
	if len(numbers) != 2 {
		return errors.New("the rule takes one edge")
	}
	variables, err := c.named([]int64{numbers[0], numbers[1], numbers[1], numbers[0]})
	if err != nil {
		return err
	}
	v, reverse := variables[0], variables[1]
	c.variables[reverse].reverse = v + 1
	c.clearLoads()
	c.pending = append(c.pending, branch{v, len(c.trail), c.paid})
	return c.decide(v, zero)
}

// close accepts the packing's bound for the case at hand, and turns to the case that was left last.
func (c *cover) close(numbers []int64) error {
	if len(numbers) > 0 {
		return errHasNumbers
	}
	if c.packing == nil {
		return errNoPacking
	}
	c.least = min(c.least, c.packing.bound(0))
	c.clearLoads()
	if c.finished = len(c.pending) == 0; c.finished {
		return nil
	}
	last := c.pending[len(c.pending)-1]
	for _, v := range c.trail[last.decided:] {
		c.variables[v].state = free
	}
	c.pending, c.trail = slices.Delete(c.pending, len(c.pending)-1, len(c.pending)), c.trail[:last.decided]
	c.paid = add(last.paid, c.variables[last.variable].weight)
	return c.decide(last.variable, one)
}
