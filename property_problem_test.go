package decycle_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// trial is one question for the library, in the terms of the brute-force oracles:
// what is cut from an edge counts against its To. With out set, the library gets
// every edge turned round and is told to count the other end, which is the same problem.
type trial struct {
	brute.Problem
	command    result.Command
	out        bool
	method     decycle.Method
	effort     decycle.Effort
	budget     *float64
	unweighted bool
	wholeEdges bool
	target     float64
	hurwitz    bool
	modes      int
	decay      float64
	engine     decycle.Engine
}

// String prints enough to repeat a small trial.
func (q trial) String() string {
	budget := "none"
	if q.budget != nil {
		budget = fmt.Sprint(*q.budget)
	}
	edges := fmt.Sprintf("%d edges", len(q.Edges))
	if len(q.Edges) <= 60 {
		edges = fmt.Sprint(q.Edges, q.Budgets)
	}
	return fmt.Sprintf("%s %s %s out=%v budget=%s unweighted=%v whole=%v target=%v hurwitz=%v modes=%d decay=%v %+v n=%d %s",
		q.command, q.method, q.effort, q.out, budget, q.unweighted, q.wholeEdges, q.target, q.hurwitz, q.modes, q.decay, q.engine, q.N, edges)
}

// forTrials runs a seeded test count times, or a tenth as often in a short run.
func forTrials(count int, seed uint64, test func(rng *rand.Rand)) {
	if testing.Short() {
		count = (count + 9) / 10
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for range count {
		test(rng)
	}
}

// randomTrial returns a question on up to maxN vertices, with all the options of its command mixed.
func randomTrial(rng *rand.Rand, command result.Command, maxN int, weight func() float64) trial {
	coin := func(odds int) bool { return rng.IntN(odds) == 0 }
	q := trial{Problem: brute.RandomGraph(rng, maxN, weight), command: command, out: command != result.Rho && coin(2)}
	switch command {
	case result.MAS, result.MaxMAS, result.MinRho:
		q.Problem, q.unweighted = q.Constrained(rng, weight), coin(8)
		if command == result.MinRho || coin(3) {
			q.budget = new([]float64{0, weight(), weight() + weight(), 0.7 * weight(), 2.5 * weight()}[rng.IntN(5)])
		}
		q.wholeEdges = command == result.MinRho && coin(3)
		if command != result.MinRho && coin(2) {
			q.method = decycle.Spectral
		}
	case result.Rho:
		q.unweighted = coin(8)
	case result.Stabilize:
		q.target, q.hurwitz = []float64{0, 1, 1, 0.9, weight(), 5 * weight()}[rng.IntN(6)], coin(2)
		for v := 0; v < q.N && q.hurwitz; v++ {
			q.Edges = append(q.Edges, brute.Edge{From: v, To: v, Weight: -weight() * float64(rng.IntN(4))})
		}
		if q.hurwitz && coin(2) {
			q.target = -q.target
		}
	case result.Switching:
		q.modes, q.decay = 1+rng.IntN(3), float64(rng.IntN(2))
		q.Edges = slices.DeleteFunc(q.Edges, func(e brute.Edge) bool { return e.From == e.To })
		for k := range q.Edges {
			q.Edges[k].Mode = rng.IntN(q.modes)
		}
		for k := range q.N * q.modes {
			diagonal := -1.0
			if coin(30) {
				diagonal = float64(rng.IntN(2))
			}
			q.Edges = append(q.Edges, brute.Edge{From: k % q.N, To: k % q.N, Weight: diagonal, Mode: k / q.N})
		}
	}
	return q
}

// oracle returns the problem that brute force must solve, with the options that it does not know folded in.
func (q trial) oracle() brute.Problem {
	p := q.Problem
	p.Edges = slices.Clone(p.Edges)
	for k := 0; k < len(p.Edges) && q.unweighted; k++ {
		p.Edges[k].Weight = 1
	}
	if q.command == result.Switching {
		p.Edges = slices.DeleteFunc(p.Edges, func(e brute.Edge) bool { return e.From == e.To || e.Weight == 0 })
	}
	if q.command == result.MAS && q.budget != nil {
		p.Budgets = make([]float64, p.N)
		for v := range p.N {
			p.Budgets[v] = q.Budget(v, *q.budget)
		}
	}
	return p
}

// given returns the problem as the library gets it.
func (q trial) given() brute.Problem {
	if q.out {
		return q.Reversed()
	}
	return q.Problem
}

// graphs returns the input: one graph, or one for each mode.
func (q trial) graphs(t *testing.T) []*decycle.Graph {
	t.Helper()
	names := make([]string, q.N)
	for v := range names {
		names[v] = strconv.Itoa(v)
	}
	graphs := make([]*decycle.Graph, max(q.modes, 1))
	for mode := range graphs {
		var from, to []int32
		var weights []float64
		for _, e := range q.given().Edges {
			if e.Mode == mode {
				from, to, weights = append(from, int32(e.From)), append(to, int32(e.To)), append(weights, e.Weight)
			}
		}
		if !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 }) {
			weights = nil
		}
		var err error
		if graphs[mode], err = decycle.FromMetzler(names, from, to, weights); err != nil {
			t.Fatalf("%v: %v", q, err)
		}
	}
	return graphs
}

func (q trial) constraints() decycle.Constraints {
	c := decycle.Constraints{Budget: q.budget, Budgets: map[string]float64{}, Unweighted: q.unweighted}
	if q.out {
		c.Side = decycle.Out
	}
	for v, budget := range q.Budgets {
		if budget != brute.Free {
			c.Budgets[strconv.Itoa(v)] = budget
		}
	}
	for _, e := range q.given().Edges {
		if e.Pinned {
			c.Pins = append(c.Pins, decycle.Pin{From: strconv.Itoa(e.From), To: strconv.Itoa(e.To)})
		}
	}
	return c
}

type documented interface{ Document() *result.Document }

func (q trial) call(ctx context.Context, graphs []*decycle.Graph) (documented, error) {
	g, norm := graphs[0], decycle.Columns
	if q.out {
		norm = decycle.Rows
	}
	switch q.command {
	case result.MAS:
		return decycle.MAS(ctx, g, decycle.MASOptions{Constraints: q.constraints(), Engine: q.engine, Method: q.method, Effort: q.effort, Proof: true})
	case result.MaxMAS:
		return decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{Constraints: q.constraints(), Engine: q.engine, Method: q.method})
	case result.MinRho:
		return decycle.MinRho(ctx, g, decycle.MinRhoOptions{Constraints: q.constraints(), Engine: q.engine, WholeEdges: q.wholeEdges})
	case result.Rho:
		return decycle.Rho(ctx, g, decycle.RhoOptions{Engine: q.engine, Unweighted: q.unweighted})
	case result.Stabilize:
		return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Engine: q.engine, Target: &q.target, Norm: norm, Hurwitz: q.hurwitz})
	default:
		modes := make([]mat.Matrix, len(graphs))
		for m := range modes {
			modes[m] = graphs[m]
		}
		return decycle.Switching(ctx, modes, decycle.SwitchingOptions{Engine: q.engine, Norm: norm, Decay: q.decay})
	}
}

// attempt returns the answer as it comes back from a file, and what is wrong with
// it: an error, a refusal by verify, or a failure to converge.
func (q trial) attempt(ctx context.Context, graphs []*decycle.Graph) (*result.Document, error) {
	answer, err := q.call(ctx, graphs)
	if infeasible, ok := errors.AsType[*decycle.InfeasibleError](err); ok {
		answer = infeasible
	} else if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	if err := answer.Document().Write(&file); err != nil {
		return nil, err
	}
	doc, err := result.Read(&file)
	if err != nil {
		return nil, err
	}
	if _, err := verify.Check(ctx, doc, graphs...); err != nil {
		return doc, err
	}
	if slices.Contains([]result.Command{result.Rho, result.MinRho, result.Stabilize}, q.command) && !doc.Converged {
		return doc, fmt.Errorf("not converged: %v to %v", doc.RhoLower, doc.RhoUpper)
	}
	return doc, nil
}

// solve returns the answer once it has passed verify.
func (q trial) solve(t *testing.T) *result.Document {
	t.Helper()
	doc, err := q.attempt(t.Context(), q.graphs(t))
	if err != nil {
		t.Fatalf("%v: %v", q, err)
	}
	return doc
}

// expect fails unless got is want, to a relative tolerance.
func (q trial) expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Fatalf("%v: %s is %v, want %v", q, what, got, want)
	}
}
