// Package verify rechecks a saved result against its input, in both directions:
// that the answer is valid, and that its certificate shows nothing better exists.
//
// It shares no code with the solvers and searches for nothing. Each check is a
// plain loop, and all together take O(n + m log m) time, besides the proof of a lower bound.
package verify

import (
	"context"
	"fmt"
	"reflect"
	"sync"

	"github.com/decycle-go/decycle/result"
)

// Graph is the view of an input that [Check] needs. A *decycle.Graph is one.
type Graph = result.Graph

// Report says, in sentences for people, what a passed check established and what it left open.
type Report struct {
	Checked   []string
	Unchecked []string
	// Assumed lists the pins, budgets and other options that were taken from the result on trust.
	Assumed []string
	// LowerBound is the weight below which the result's proof shows that no cut exists, or nil if it has no proof.
	LowerBound *float64
}

// Error says why a result does not verify.
type Error struct {
	// Field is the JSON field that is wrong, or that fails to prove what it should.
	Field string
	// Reason is a sentence for people, with vertex names quoted.
	Reason string
}

func (e *Error) Error() string { return e.Field + ": " + e.Reason }

func wrong(field, format string, args ...any) error {
	return &Error{field, fmt.Sprintf(format, args...)}
}

// Check rechecks doc against its input, or against the modes of a switching
// system in their order. If it does not verify, the error is an [*Error]. The
// only other error is that of a cancelled context.
func Check[G Graph](ctx context.Context, doc *result.Document, inputs ...G) (*Report, error) {
	c := &checker{doc: doc}
	for k, g := range inputs {
		if isNil(g) {
			return nil, wrong("vertices", "input %d is a nil graph", k+1)
		}
		c.inputs = append(c.inputs, g)
	}
	ctx, stopAside := context.WithCancel(ctx)
	defer c.aside.Wait()
	defer stopAside()
	checks, err := c.plan(ctx)
	if err != nil {
		return nil, err
	}
	for _, check := range append([]func() error{c.readInputs, c.matchInputs, c.readConstraints, c.noteAssumptions}, checks...) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := check(); err != nil {
			return nil, err
		}
	}
	return &c.report, nil
}

// isNil reports whether g is nil, or holds a nil pointer.
func isNil(g Graph) bool {
	value := reflect.ValueOf(g)
	return !value.IsValid() || (value.Kind() == reflect.Pointer && value.IsNil())
}

// checker holds what the checks have read so far.
type checker struct {
	doc    *result.Document
	inputs []Graph
	report Report
	aside  sync.WaitGroup

	names []string
	index *index
	modes []*matrix // one, but for switching
	// outgoing says that a vertex's row holds the edges out of it, not those into it.
	outgoing bool

	// sortedCut waits for sortCut.
	sortedCut func() ([]removal, error)

	budgets   map[int32]float64
	component []int32 // of each vertex in the input
	place     []int32 // of each vertex in the order
	losses    []sum   // by vertex, the largest over the modes

	// upperRows has every row's growth of upper_vector, and lowerRows that of vector wherever it is positive.
	upperRows, lowerRows []rowGrowth
	// rhoError is how far off rho may be, where the report has said that its last digits are not proved.
	rhoError float64
}

// plan returns the checks that the document's command calls for.
func (c *checker) plan(ctx context.Context) ([]func() error, error) {
	type checks = []func() error
	if c.doc == nil {
		return nil, wrong("command", "there is no result")
	}
	if c.is(result.FVS) {
		return c.planVertices(ctx), nil
	}
	if c.is(result.Immunize) {
		return c.planShares(ctx), nil
	}
	if !c.doc.Feasible {
		switch c.doc.Command {
		case result.MAS, result.MaxMAS:
			return checks{c.checkInfeasible}, nil
		case result.Switching:
			return checks{c.checkUnstableDiagonals}, nil
		case result.Stabilize:
			return checks{c.readTarget, c.checkPinsExceedTarget}, nil
		default:
			return nil, wrong("feasible", "%q always has a solution", c.doc.Command)
		}
	}
	switch c.doc.Command {
	case result.MAS:
		return checks{c.readOrder, func() error { return c.checkMAS(ctx) }}, nil
	case result.MaxMAS:
		return checks{c.readOrder, c.checkOrderedCut, c.checkTotals, c.checkBudgets, c.checkR}, nil
	case result.Switching:
		return checks{c.checkDiagonals, c.readOrder, c.checkOrderedCut, c.checkR}, nil
	case result.Rho:
		return checks{c.checkRadius, c.checkEigenvector, c.checkElasticities}, nil
	case result.MinRho:
		return checks{c.applyReductions, c.checkBudgets, c.checkBracket, c.checkUpper, c.checkLeastRadius, c.checkConverged}, nil
	case result.Stabilize:
		if c.addsUp() {
			return checks{c.applyReductions, c.checkRadius, c.checkTarget, func() error { return c.checkTotalChange(ctx) }}, nil
		}
		return checks{c.applyReductions, c.checkRadius, c.checkTarget, c.checkDistance}, nil
	default:
		return nil, wrong("command", "%q is not a command", c.doc.Command)
	}
}

// start runs a job aside, and returns a function that waits for its outcome.
func start[T any](c *checker, job func() (T, error)) func() (T, error) {
	outcome := sync.OnceValues(job)
	c.aside.Go(func() { _, _ = outcome() })
	return outcome
}

// inTurn runs checks until one fails.
func inTurn(checks ...func() error) error {
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) established(format string, args ...any) {
	c.report.Checked = append(c.report.Checked, fmt.Sprintf(format, args...))
}

func (c *checker) leftOpen(sentence string) {
	c.report.Unchecked = append(c.report.Unchecked, sentence)
}

// is reports whether the document answers the given command.
func (c *checker) is(command result.Command) bool { return c.doc.Command == command }

func (c *checker) hurwitz() bool {
	return c.doc.Options.Hurwitz && (c.is(result.Stabilize) || c.is(result.Rho))
}

func (c *checker) wholeEdges() bool {
	return c.doc.Options.WholeEdges && (c.is(result.MinRho) || c.addsUp())
}

// addsUp reports whether the document answers stabilize in a norm that counts every change.
func (c *checker) addsUp() bool {
	return c.is(result.Stabilize) && (c.doc.Options.Norm == result.NormTotal || c.doc.Options.Norm == result.NormFrobenius)
}
