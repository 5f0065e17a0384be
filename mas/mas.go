// Package mas finds a maximum acyclic subgraph: an order of the vertices in
// which the edges that point backward, the cut, weigh as little as possible.
//
// Row i of a matrix holds the edges into vertex i. Entry (i, j) is kept exactly
// when j comes before i, so a loop is always cut. An edge on no cycle never is.
package mas

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/result"
)

// Effort is a fixed amount of counted work, so that results repeat.
type Effort int

// The levels of effort.
const (
	// Default takes about 2 s on two cores up to 100,000 edges, and grows linearly beyond.
	Default Effort = iota
	// Fast takes a few passes over the edges.
	Fast
	// High does ten times the work of Default.
	High
)

// Options tune [Search]. The zero value is ready to use.
type Options struct {
	Effort Effort
	// Time, if positive, replaces Effort: the search runs until then, and its result may vary.
	// It always finishes a greedy order and a few sweeps over it.
	Time time.Duration
	Seed uint64
	// Falling prefers falling numbers to rising ones among equal cuts, for an order that is to be reversed.
	Falling bool
	// Threads limits the goroutines at work; 0 means all cores. It never changes the result.
	Threads int
	// Kernel is "generic", "avx2" or "avx512", or "" for the best. A slower one makes fewer moves for an Effort.
	Kernel string
	// Progress, if set, is told the best cut and bound as they improve, one call at a time.
	Progress func(cut, bound float64)
	// Proof asks for [Result.Proof]. It does not change the rest of the result.
	Proof bool
}

// Result is an order with its cut, or a proof that the constraints allow none.
type Result struct {
	Feasible bool
	// Order lists every vertex once. It is nil when there is no solution.
	Order []int32
	// Core, when there is no solution, is a set in which no vertex can come first.
	Core []int32
	// Cut is the weight of the edges that do not point forward.
	Cut float64
	// LowerBound is a weight that no cut goes below. Only [Search] sets it.
	LowerBound float64
	// Proof establishes LowerBound to package verify, if [Options.Proof] asked for it. It names vertices by their places in Order.
	Proof *result.Proof
	// Optimal reports that Cut meets LowerBound: exactly when the weights are
	// integers, and otherwise to a relative 1e-10.
	Optimal bool
	// Interrupted reports that the context ended the search early.
	Interrupted bool
	// Steps counts the leading eigenvectors that [Spectral] computed.
	Steps int
}

func (o Options) check() error {
	switch {
	case o.Effort < Default || o.Effort > High:
		return fmt.Errorf("mas: unknown effort %d", o.Effort)
	case o.Time < 0:
		return fmt.Errorf("mas: the time limit %v is negative", o.Time)
	case o.Threads < 0:
		return fmt.Errorf("mas: the thread count %d is negative", o.Threads)
	}
	_, err := kernel.Select(o.Kernel, 1)
	return err
}

// machine returns the kernel of options that have been checked.
func (o Options) machine(threads int) *kernel.Machine {
	m, _ := kernel.Select(o.Kernel, threads)
	return m
}

var errNoMatrix = errors.New("mas: the matrix is nil")

func checkProblem(a *csr.Matrix, c constraint.Set) error {
	if a == nil {
		return errNoMatrix
	}
	if err := a.CheckNonNegative(false); err != nil {
		return err
	}
	total := 0.0
	for _, w := range a.Rows().Val {
		total += w
	}
	if math.IsInf(total, 0) {
		return errors.New("mas: the weights add up to more than a float64 holds; scale them down")
	}
	return c.Check(a)
}
