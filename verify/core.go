package verify

import (
	"math"
	"slices"
)

// checkR checks that the order loses r at most and that the core makes every order lose as much.
func (c *checker) checkR() error {
	r, worst := c.doc.R, sum{}
	for v, loss := range c.losses {
		if _, own := c.budget(int32(v)); own {
			continue
		}
		if !loss.atMost(r) {
			return wrong("r", "%q loses %v, which is more than %v", c.names[v], loss.value, r)
		}
		if loss.value > worst.value {
			worst = loss
		}
	}
	if !worst.equals(r) {
		return wrong("r", "the most that a vertex with no budget of its own loses is %v, not %v", worst.value, r)
	}
	c.established("No vertex without a budget of its own loses more than r = %v.", r)
	if r == 0 && len(c.doc.Core) == 0 {
		return nil
	}
	if err := c.checkCore(r); err != nil {
		return err
	}
	c.established("No smaller r is possible: whichever vertex of the core comes first loses r or breaks a constraint.")
	return nil
}

func (c *checker) checkInfeasible() error {
	if err := c.checkCore(math.Inf(1)); err != nil {
		return err
	}
	c.established("No solution exists: whichever vertex of the core comes first breaks a pin or a budget.")
	return nil
}

// checkCore checks that each vertex of the core, if it lost all its edges within
// the core, would lose a pin, exceed its budget, or lose r without a budget of its own.
func (c *checker) checkCore(r float64) error {
	core, inside, err := c.distinct("core", c.doc.Core)
	if err != nil {
		return err
	}
	if len(core) == 0 {
		return wrong("core", "it is empty, and so proves nothing")
	}
	for _, v := range core {
		loss, pinned := c.lossWithin(v, inside)
		budget, own := c.budget(v)
		switch {
		case pinned || loss.exceeds(budget) || (!own && finite(r) && loss.atLeast(r*(1-2*budgetSlack))):
		case own || !finite(r):
			return wrong("core", "%q has no pinned edge within the core, and may lose the %v that it has there", c.names[v], loss.value)
		default:
			return wrong("core", "%q has only %v within the core, which does not prove r = %v least", c.names[v], loss.value, r)
		}
	}
	return nil
}

// lossWithin returns the weight of v's edges within a set, the largest over the modes, and whether one is pinned.
func (c *checker) lossWithin(v int32, inside []bool) (largest sum, pinned bool) {
	for _, m := range c.modes {
		var loss sum
		for e := range m.row(v) {
			if inside[e.other] && c.isCoupling(v, e) {
				loss.add(e.weight)
				pinned = pinned || e.pinned
			}
		}
		if loss.value > largest.value {
			largest = loss
		}
	}
	return largest, pinned
}

// undampedMode returns a mode in which the diagonal entry of v is not negative, or -1.
func (c *checker) undampedMode(v int32) int {
	if c.doc.Options.Decay > 0 {
		return -1
	}
	return slices.IndexFunc(c.modes, func(m *matrix) bool {
		diagonal := 0.0
		for at, end := m.find(v, v); at < end; at++ {
			diagonal += m.entry(at).weight
		}
		return diagonal >= 0
	})
}

func (c *checker) checkDiagonals() error {
	if decay := c.doc.Options.Decay; !finite(decay) || decay < 0 {
		return wrong("options", "the decay is %v", decay)
	}
	for v, name := range c.names {
		if mode := c.undampedMode(int32(v)); mode >= 0 {
			return wrong("feasible", "the diagonal entry of %q%s is not negative, so no cut makes the system stable", name, c.inMode(mode))
		}
	}
	c.established("Every diagonal entry of every mode is negative, or was made so by the decay.")
	return nil
}

func (c *checker) checkUnstableDiagonals() error {
	core, _, err := c.distinct("core", c.doc.Core)
	if err != nil {
		return err
	}
	if len(core) == 0 {
		return wrong("core", "it is empty, and so proves nothing")
	}
	for _, v := range core {
		if c.undampedMode(v) < 0 {
			return wrong("core", "the diagonal entry of %q is negative in every mode, or is made so by the decay", c.names[v])
		}
	}
	c.established("No solution exists: each vertex of the core has a diagonal entry that is not negative.")
	return nil
}
