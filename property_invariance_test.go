package decycle_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/result"
)

func everyCommand() []result.Command {
	return []result.Command{result.MAS, result.MaxMAS, result.MinRho, result.Rho, result.Stabilize, result.Switching}
}

// scaled returns the same question in other units.
func (q trial) scaled(factor float64) trial {
	counts := q.Budgets
	q.Problem, q.target = q.Scaled(factor), q.target*factor
	if q.wholeEdges {
		q.Budgets = counts
	} else if q.budget != nil {
		q.budget = new(*q.budget * factor)
	}
	return q
}

func TestPropertyScalingWeightsScalesTheAnswer(t *testing.T) {
	for _, command := range everyCommand() {
		forTrials(300, 8, func(rng *rand.Rand) {
			q := randomTrial(rng, command, 6, brute.RandomWeights(rng))
			q.unweighted = false
			want := q.solve(t)
			for _, factor := range []float64{1e-12, 1e12} {
				scaled := q.scaled(factor)
				got := scaled.solve(t)
				if got.Feasible != want.Feasible {
					t.Fatalf("%v: feasible is %v only at this scale", scaled, got.Feasible)
				}
				scaled.expect(t, "r", got.R, want.R*factor, 2e-12)
				scaled.expect(t, "distance", got.Distance, want.Distance*factor, 1e-8)
				scaled.expect(t, "margin", got.Margin, want.Margin*factor, 1e-8)
				if got.Optimal && want.Optimal {
					scaled.expect(t, "cut", got.CutWeight, want.CutWeight*factor, 1e-9)
				}
				// Neither an abscissa near 0 nor the radius of a barely cut cycle has relative accuracy.
				if command != result.Stabilize {
					scaled.expect(t, "rho", got.Rho, want.Rho*factor, 1e-9)
				}
			}
		})
	}
}

// With these weights there is no oracle, but each answer still has to prove itself.
func TestPropertyMixedMagnitudesVerify(t *testing.T) {
	for _, command := range []result.Command{result.Rho, result.MinRho, result.Stabilize} {
		forTrials(500, 9, func(rng *rand.Rand) {
			randomTrial(rng, command, 10, func() float64 { return math.Pow(10, 24*rng.Float64()-12) }).solve(t)
		})
	}
}

func problemOf(g *generate.Graph) brute.Problem {
	p := brute.Problem{N: g.N, Edges: make([]brute.Edge, len(g.From))}
	for k := range p.Edges {
		p.Edges[k] = brute.Edge{From: int(g.From[k]), To: int(g.To[k]), Weight: 1}
		if g.Weights != nil {
			p.Edges[k].Weight = g.Weights[k]
		}
	}
	return p
}

func TestPropertyThreadsChangeNothing(t *testing.T) {
	problems := []brute.Problem{problemOf(generate.SmallWorld(300, 10, 0.1, 1)), problemOf(generate.Table1(150, 1).WithWeights(1))}
	if !testing.Short() {
		// Large enough for products to be split between threads.
		problems = append(problems, problemOf(generate.Random(20_000, 300_000, 1)))
	}
	for _, p := range problems {
		for _, q := range []trial{
			{command: result.Rho},
			{command: result.MinRho, budget: new(2.5)},
			{command: result.MaxMAS, method: decycle.Spectral},
			{command: result.MAS, effort: decycle.FastEffort},
			{command: result.Stabilize, target: 3},
		} {
			q.Problem = p
			var want *result.Document
			for _, q.engine.Threads = range []int{1, 2, 7} {
				answer, err := q.call(t.Context(), q.graphs(t))
				if err != nil {
					t.Fatalf("%v: %v", q, err)
				}
				got := answer.Document()
				if got.Seconds = 0; want == nil {
					want = got
				} else if !reflect.DeepEqual(got, want) {
					t.Fatalf("%v: the result differs from that of one thread", q)
				}
			}
		}
	}
}
