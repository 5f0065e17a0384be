// Package proof checks the proof of a lower bound on a cut. docs/verify.md gives the rules.
//
// It counts in whole units and rounds only toward a lower bound. It searches for nothing, stores
// only what the input or a step spells out, and stops at a limit on work that is linear in their size.
package proof

import (
	"context"
	"errors"
	"fmt"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/result"
)

// Input is a graph with its constraints. A vertex loses the edges into it that do not point forward.
type Input struct {
	Edges int
	// Order lists the vertices as the proof numbers them.
	Order []int32
	// Into appends the edges into a vertex to a list. Their weights are finite and not negative.
	Into func(edges []Edge, v int32) []Edge
	// Budget returns the most that a vertex may lose, which may be +Inf.
	Budget func(v int32) float64
}

// Edge is an edge into some vertex.
type Edge struct {
	From   int32
	Pinned bool
	Weight float64
}

// Bound is a weight that no order within the constraints cuts less than.
type Bound struct {
	Weight float64
	// Exact says that the weights are whole, so that nothing was rounded.
	Exact bool
}

// workAllowed returns the work after which a proof is refused.
func workAllowed(input Input, p *result.Proof) int64 {
	const (
		// A table takes up to 2²² for each of its vertices, and a few large ones must fit.
		tableWork, mostTableWork = 1 << mostTableVertices, 1 << 31
		workEach                 = 1 << 13
	)
	graph, text := int64(len(input.Order))+int64(input.Edges), int64(0)
	for _, step := range p.Steps {
		text += 1 + int64(len(step.Numbers))
	}
	if p.PackedBytes > 0 {
		text = min(text, p.PackedBytes)
	}
	return min(tableWork*graph, mostTableWork) + workEach*(graph+text)
}

// pollEvery is the work between looks at the context within one step.
const pollEvery = 1 << 20

// checker holds what the steps so far have built.
type checker struct {
	input Input
	scale scale
	// No order cuts less than min(gained, ceiling) − penalty.
	gained, penalty int64
	workLeft        int64
	// stopped returns the error of the context, which is asked again once workLeft is below nextPoll.
	stopped  func() error
	nextPoll int64

	// local is 0 for the input's vertices that no component has taken, and -1 for those of earlier ones.
	// For those of the component at hand it is their number there, plus 1.
	local     []int32
	component *component
	part      *part // nil between parts

	// edges and arcs are scratch space for one vertex, and spare is room for the arcs of vertices to come.
	edges       []Edge
	arcs, spare []arc
}

// Check returns the bound that a proof establishes. Its error says which step breaks a rule, or is that of the context.
func Check(ctx context.Context, input Input, p *result.Proof) (Bound, error) {
	scale, loops, err := newScale(input, p.Unit)
	if err != nil {
		return Bound{}, err
	}
	c := &checker{input: input, scale: scale, local: pages.Make[int32](len(input.Order)), component: &component{}, stopped: ctx.Err}
	c.workLeft = workAllowed(input, p)
	c.nextPoll = c.workLeft
	for _, weight := range loops {
		c.gain(scale.units(weight))
	}
	for k, step := range p.Steps {
		if err := ctx.Err(); err != nil {
			return Bound{}, err
		}
		if err := c.apply(step); err != nil {
			return Bound{}, fmt.Errorf("step %d, %.20q: %w", k+1, step.Rule, err)
		}
	}
	if c.part != nil {
		return Bound{}, errors.New("it ends before its last part is closed")
	}
	return Bound{float64(max(0, min(c.gained, ceiling)-c.penalty)) * p.Unit, scale.exact}, nil
}

func (c *checker) apply(step result.Step) error {
	if c.part != nil {
		return c.applyInPart(step)
	}
	switch step.Rule {
	case "component":
		return c.takeComponent(step.Numbers)
	case "cancel":
		return c.cancel(step.Numbers)
	case "group":
		return c.component.group(step.Numbers)
	case "contract":
		return c.contract(step.Numbers)
	case "part":
		return c.takePart(step.Numbers)
	}
	return errors.New("there is no such rule outside a part")
}

func (c *checker) applyInPart(step result.Step) (err error) {
	p := c.part
	switch step.Rule {
	case "cycle":
		err = p.addCycle(step.Numbers)
	case "budget":
		err = p.addBudget(step.Numbers)
	case "table":
		err = p.closeByTable(step.Numbers)
	default:
		err = p.cover.apply(step)
	}
	if err == nil && p.cover.finished {
		c.gain(p.cover.least)
		c.part = nil
	}
	return err
}

func (c *checker) gain(units int64) { c.gained = add(c.gained, units) }

// spend counts work before it is done.
func (c *checker) spend(work int) error {
	if c.workLeft -= int64(work); c.workLeft < 0 {
		return errors.New("the proof asks for more work than its size allows")
	}
	if c.workLeft < c.nextPoll {
		c.nextPoll = c.workLeft - pollEvery
		return c.stopped()
	}
	return nil
}

var errHasNumbers = errors.New("the rule takes no numbers")
