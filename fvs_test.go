package decycle_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// Find the packages to rewrite, of which one must stay and another is hard to change.
func ExampleFVS() {
	g := packages()
	res, err := decycle.FVS(context.Background(), g, decycle.FVSOptions{Keep: []string{"db"}, Costs: map[string]float64{"config": 5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Names(res.Removed), "cost", res.RemovedWeight, "optimal:", res.Optimal)
	// Output: [web auth log] cost 3 optimal: true
}

// vertexTrial is a graph with a cost for each vertex, which is +Inf for one that must stay.
type vertexTrial struct {
	from, to []int32
	costs    []float64
}

// randomVertexTrial mixes one-way edges with two-way ones, on which the reductions turn.
func randomVertexTrial(rng *rand.Rand, n, edges int) vertexTrial {
	q, twoWay, keep := vertexTrial{}, rng.Float64()*float64(rng.IntN(3)), 0.15*float64(rng.IntN(2))
	for range edges {
		u, v := rng.Int32N(int32(n)), rng.Int32N(int32(n))
		if u == v && rng.IntN(8) > 0 {
			continue
		}
		if q.from, q.to = append(q.from, u), append(q.to, v); rng.Float64() < twoWay {
			q.from, q.to = append(q.from, v), append(q.to, u)
		}
	}
	cost := []func() float64{
		func() float64 { return 1 },
		func() float64 { return float64(rng.IntN(4)) },
		func() float64 { return float64(1+rng.IntN(30)) / 10 },
		func() float64 { return math.Exp(8 * rng.NormFloat64()) },
	}[rng.IntN(4)]
	for v := range n {
		if q.costs = append(q.costs, cost()); rng.Float64() < keep {
			q.costs[v] = math.Inf(1)
		}
	}
	return q
}

// least tries every set of vertices that stay. One has no cycle if it is empty, or has none without a source of it.
func (q vertexTrial) least() float64 {
	n := len(q.costs)
	sources, acyclic, least := make([]uint, n), make([]bool, 1<<n), math.Inf(1)
	for k, v := range q.to {
		sources[v] |= 1 << q.from[k]
	}
	for stay := range uint(1) << n {
		cost := 0.0
		for v := range n {
			if stay>>v&1 == 0 {
				cost += q.costs[v]
			} else if sources[v]&stay == 0 {
				acyclic[stay] = acyclic[stay&^(1<<v)]
			}
		}
		if acyclic[stay] = acyclic[stay] || bits.OnesCount(stay) == 0; acyclic[stay] {
			least = min(least, cost)
		}
	}
	return least
}

func (q vertexTrial) pose(t *testing.T, opt decycle.FVSOptions) (*decycle.Graph, decycle.FVSOptions) {
	t.Helper()
	names := make([]string, len(q.costs))
	opt.Costs, opt.Proof = map[string]float64{}, true
	for v, cost := range q.costs {
		if names[v] = strconv.Itoa(v); math.IsInf(cost, 1) {
			opt.Keep = append(opt.Keep, names[v])
		} else if cost != 1 {
			opt.Costs[names[v]] = cost
		}
	}
	g, err := decycle.FromEdges(names, q.from, q.to, nil)
	if err != nil {
		t.Fatal(err)
	}
	return g, opt
}

// solve returns nil if there is no solution. Either answer is saved, read back and verified.
func (q vertexTrial) solve(ctx context.Context, t *testing.T, opt decycle.FVSOptions) *decycle.FVSResult {
	t.Helper()
	g, opt := q.pose(t, opt)
	res, err := decycle.FVS(ctx, g, opt)
	var doc *result.Document
	if none, ok := errors.AsType[*decycle.InfeasibleError](err); ok {
		doc, err = none.Document(), nil
	} else if err == nil {
		doc = res.Document()
		var cycles [][]int32
		cycles, err = res.Cycles(t.Context(), res.Removed)
		for _, cycle := range cycles {
			doc.Cycles = append(doc.Cycles, g.Names(cycle))
		}
	}
	var file bytes.Buffer
	if err != nil || doc.Write(&file) != nil {
		t.Fatalf("%+v: %v", q, err)
	}
	if doc, err = result.Read(&file); err == nil {
		_, err = verify.Check(t.Context(), doc, g)
	}
	if err != nil {
		t.Fatalf("%+v: %v", q, err)
	}
	return res
}

func TestFVSAgainstBruteForce(t *testing.T) {
	t.Parallel()
	forTrials(1200, 41, func(rng *rand.Rand) {
		n := 1 + rng.IntN(12)
		q := randomVertexTrial(rng, n, rng.IntN(4*n))
		least := q.least()
		for _, effort := range []decycle.Effort{decycle.FastEffort, decycle.DefaultEffort} {
			res := q.solve(t.Context(), t, decycle.FVSOptions{Effort: effort})
			if (res == nil) != math.IsInf(least, 1) {
				t.Fatalf("%+v: got %+v, want a cost of %v", q, res, least)
			}
			if res == nil {
				return
			}
			const slack = 1 + 1e-9
			if res.LowerBound > least*slack || (effort == decycle.DefaultEffort && res.RemovedWeight > least*slack) {
				t.Fatalf("%+v: %s effort gives %v to %v, want %v", q, effort, res.LowerBound, res.RemovedWeight, least)
			}
		}
	})
}

func TestFVSRepeatsAndRemovesNothingInVain(t *testing.T) {
	t.Parallel()
	forTrials(6, 42, func(rng *rand.Rand) {
		q := randomVertexTrial(rng, 40, 110)
		one := q.solve(t.Context(), t, decycle.FVSOptions{Engine: decycle.Engine{Threads: 1}})
		if one == nil {
			return
		}
		if many := q.solve(t.Context(), t, decycle.FVSOptions{}); !slices.Equal(one.Order, many.Order) || one.LowerBound != many.LowerBound {
			t.Fatalf("%+v: one thread gives %+v, and all %+v", q, one, many)
		}
		cycles, _ := one.Cycles(t.Context(), one.Removed)
		for _, cycle := range cycles {
			if slices.ContainsFunc(cycle[1:], func(v int32) bool { return slices.Contains(one.Removed, v) }) {
				t.Fatalf("%+v: vertex %d could stay", q, cycle[0])
			}
		}
		if left, err := decycle.Check(t.Context(), one.Acyclic(), decycle.CheckOptions{}); err != nil || len(left.Tangles) > 0 {
			t.Fatalf("%+v: a cycle is left: %v", q, err)
		}
	})
}

func TestMASOnSplitVerticesMeetsFVS(t *testing.T) {
	t.Parallel()
	forTrials(8, 45, func(rng *rand.Rand) {
		q := randomVertexTrial(rng, 40, 90)
		set := q.solve(t.Context(), t, decycle.FVSOptions{})
		if set == nil || !set.Optimal {
			return
		}
		var b decycle.Builder
		var opt decycle.MASOptions
		pin := func(from, to string) {
			b.AddEdge(from, to, 1)
			opt.Pins = append(opt.Pins, decycle.Pin{From: from, To: to})
		}
		for v, cost := range q.costs {
			if in, out := fmt.Sprint("in", v), fmt.Sprint("out", v); math.IsInf(cost, 1) {
				pin(in, out)
			} else {
				b.AddEdge(in, out, cost)
			}
		}
		for k, from := range q.from {
			pin(fmt.Sprint("out", from), fmt.Sprint("in", q.to[k]))
		}
		g, _ := b.Graph()
		if cut, err := decycle.MAS(t.Context(), g, opt); err != nil || math.Abs(cut.CutWeight-set.RemovedWeight) > 1e-9*set.RemovedWeight {
			t.Fatalf("%+v: got %+v and %v, want a cut of %v", q, cut, err, set.RemovedWeight)
		}
	})
}

// So many edges get no rounds at effort fast. The set then comes from a cover of an edge cut, and the bound from disjoint cycles.
func TestFVSOnDeepGraphsComesNearItsBound(t *testing.T) {
	t.Parallel()
	g, planted := generate.Planted(generate.Sheet, 8000, 80_000, 0.02, 1)
	for name, costs := range map[string][]float64{"equal": {1}, "mixed": {0, 1, 2.5, 3, 1, 7, 1}, "some kept": {1, 2}} {
		q := vertexTrial{from: g.From, to: g.To}
		for v := range g.N {
			q.costs = append(q.costs, costs[v%len(costs)])
		}
		// Vertices that must stay lie so far apart that they form no cycle.
		for k := 0; name == "some kept" && k < g.N; k += 1000 {
			q.costs[planted[k]] = math.Inf(1)
		}
		one := q.solve(t.Context(), t, decycle.FVSOptions{Effort: decycle.FastEffort, Engine: decycle.Engine{Threads: 1}})
		many := q.solve(t.Context(), t, decycle.FVSOptions{Effort: decycle.FastEffort, Engine: decycle.Engine{Threads: 4}})
		if one.RemovedWeight > 2*one.LowerBound || !slices.Equal(one.Removed, many.Removed) {
			t.Errorf("%s: one thread removes %v with a bound of %v, and four remove %v", name, one.RemovedWeight, one.LowerBound, many.RemovedWeight)
		}
	}
}

func TestFVSKeepsItsBestWhenInterrupted(t *testing.T) {
	t.Parallel()
	q := randomVertexTrial(rand.New(rand.NewPCG(43, 0)), 500, 4000)
	q.costs = slices.Repeat([]float64{1}, 500)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	told := math.Inf(1)
	opt := decycle.FVSOptions{Time: time.Hour, Progress: func(cost, _ float64) { told = cost; cancel() }}
	for _, when := range []string{"at the first report", "before the start"} {
		if res := q.solve(ctx, t, opt); !res.Interrupted || res.RemovedWeight > told {
			t.Errorf("cancelled %s after a report of %v: got %+v", when, told, res)
		}
	}
}

func TestFVSRefusesBadOptions(t *testing.T) {
	for want, opt := range map[string]decycle.FVSOptions{
		`the cost of "x" names no vertex`:    {Costs: map[string]float64{"x": 1}},
		`the cost of "db" is -1`:             {Costs: map[string]float64{"db": -1}},
		`the cost of "db" is NaN`:            {Costs: map[string]float64{"db": math.NaN()}},
		`the cost of "log" takes the total`:  {Costs: map[string]float64{"db": 1e308, "log": 1e308}},
		`"x" must stay, but names no vertex`: {Keep: []string{"x"}},
		`must stay hold the cycle`:           {Keep: []string{"db", "auth", "db"}},
		`an effort or a time`:                {Effort: decycle.FastEffort, Time: time.Second},
	} {
		if _, err := decycle.FVS(t.Context(), packages(), opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Whatever is done to a proof, it must not show more than the least cost.
func TestNoVertexProofShowsTooMuch(t *testing.T) {
	t.Parallel()
	rules := []string{"take", "take", "bypass", "fold", "fold", "drop", "forget"}
	forTrials(400, 44, func(rng *rand.Rand) {
		n := 2 + rng.IntN(6)
		q := randomVertexTrial(rng, n, rng.IntN(3*n))
		g, opt := q.pose(t, decycle.FVSOptions{})
		res, err := decycle.FVS(t.Context(), g, opt)
		if err != nil {
			return
		}
		// A worse set leaves room for a bound that is too high.
		doc, least, listed := res.Document(), q.least(), slices.Concat(res.Order, res.Removed)
		if len(doc.Order) > 0 {
			last := len(doc.Order) - 1
			doc.Order, doc.Removed = doc.Order[:last], slices.Concat(doc.Order[last:], doc.Removed)
			doc.RemovedWeight += q.costs[listed[last]]
		}
		doc.LowerBound, doc.Optimal = 0, doc.RemovedWeight == 0
		split := result.Step{Rule: "split"}
		for half := range int64(2 * n) {
			split.Numbers = append(split.Numbers, half)
		}
		var steps []result.Step
		for range 40 {
			step := result.Step{Rule: rules[rng.IntN(len(rules))], Numbers: []int64{rng.Int64N(int64(n))}}
			if step.Rule != "bypass" && step.Rule != "forget" {
				step.Numbers = append(step.Numbers, rng.Int64N(int64(n)))
			}
			tail := []result.Step{step, split, {Rule: "component", Numbers: split.Numbers}, {Rule: "part", Numbers: split.Numbers}, {Rule: "table"}}
			doc.Proof = &result.Proof{Unit: doc.Proof.Unit, Steps: slices.Concat(steps, tail)}
			if len(steps) > 2 && (step.Rule == "drop" || step.Rule == "forget") {
				continue // deleting more would soon leave nothing to show
			}
			if report, err := verify.Check(t.Context(), doc, g); err == nil {
				if steps = append(steps, step); *report.LowerBound > least*(1+1e-9) {
					t.Fatalf("%+v: the steps %v show %v, but the least cost is %v", q, steps, *report.LowerBound, least)
				}
			}
		}
	})
}
