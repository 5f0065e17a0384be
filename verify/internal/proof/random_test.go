package proof

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/result"
)

// tiny is a graph whose orders can all be tried.
type tiny struct {
	into    [][]Edge
	budgets []float64
}

func randomTiny(rng *rand.Rand) tiny {
	n := 3 + rng.IntN(3)
	g := tiny{make([][]Edge, n), slices.Repeat([]float64{math.Inf(1)}, n)}
	for range n + rng.IntN(3*n) {
		from, to := rng.IntN(n), rng.IntN(n)
		g.into[to] = append(g.into[to], Edge{From: int32(from), Weight: float64(rng.IntN(4)), Pinned: from != to && rng.IntN(20) == 0})
	}
	for v := range rng.IntN(2) * n {
		g.budgets[v] = float64(2 + rng.IntN(4))
	}
	return g
}

func (g tiny) input() Input {
	order := make([]int32, len(g.into))
	for v := range order {
		order[v] = int32(v)
	}
	return Input{
		Order: order, Budget: func(v int32) float64 { return g.budgets[v] },
		Into: func(edges []Edge, v int32) []Edge { return append(edges, g.into[v]...) },
	}
}

// leastCut tries every order of the vertices that are not placed yet.
func (g tiny) leastCut(placed []int32) float64 {
	if len(placed) == len(g.into) {
		return 0
	}
	least := math.Inf(1)
	for v, edges := range g.into {
		loss, allowed := 0.0, !slices.Contains(placed, int32(v))
		for _, e := range edges {
			if !slices.Contains(placed, e.From) {
				loss, allowed = loss+e.Weight, allowed && !e.Pinned
			}
		}
		if allowed && loss <= g.budgets[v] {
			least = min(least, loss+g.leastCut(append(placed, int32(v))))
		}
	}
	return least
}

// guesser writes proofs that have the right form, and are otherwise random.
type guesser struct {
	*rand.Rand
	steps []result.Step
}

func (g *guesser) add(rule string, numbers ...int64) {
	g.steps = append(g.steps, result.Step{Rule: rule, Numbers: numbers})
}

func (g *guesser) shuffled(n int) (vertices []int64) {
	for _, v := range g.Perm(n) {
		vertices = append(vertices, int64(v))
	}
	return vertices
}

func (g *guesser) component(n int) {
	left := g.shuffled(n)
	g.add("component", g.shuffled(n)...)
	for g.IntN(3) == 0 && len(left) > 2 {
		if g.IntN(3) == 0 {
			g.add("cancel")
			continue
		}
		// The first vertex takes in the last one or two.
		split, kept := 1+g.IntN(3*len(left)), len(left)-1-g.IntN(2)
		for group := range slices.Chunk(left, split) {
			g.add("group", group...)
		}
		var pairs []int64
		for k := len(left) - 1; k >= kept; k-- {
			pairs = append(pairs, left[g.IntN(k)], left[k])
		}
		g.add("contract", pairs...)
		left = left[:kept]
	}
	if g.add("part", left...); len(left) < 2 || g.IntN(4) == 0 {
		g.add("table")
	} else {
		g.cases(len(left), g.rows(len(left)), 2)
	}
}

// rows adds some cycles, the half of a few, and perhaps a budget, and returns how many rows there are.
func (g *guesser) rows(n int) int {
	const cycles = 3
	half := []int64{0}
	var pairs []int64
	for row := range int64(cycles) {
		cycle := g.shuffled(n)[:2+g.IntN(n-1)]
		g.add("cycle", cycle...)
		for range g.IntN(3) {
			half[0]++
			half = append(half, row)
		}
		for k, v := range cycle {
			if g.IntN(3) > 0 {
				pairs = append(pairs, v, cycle[(k+1)%len(cycle)])
			}
		}
	}
	g.add("half", append(half, pairs...)...)
	if g.IntN(3) > 0 {
		return cycles + 1
	}
	g.add("budget", g.Int64N(int64(n)))
	return cycles + 2
}

func (g *guesser) cases(n, rows, depth int) {
	if depth > 0 && g.IntN(2) == 0 {
		g.add("branch", g.shuffled(n)[:2]...)
		g.cases(n, rows, depth-1)
		g.cases(n, rows, depth-1)
		return
	}
	amounts := []int64{g.Int64N(3) - 1}
	for range rows {
		amounts = append(amounts, 1, g.Int64N(2)*g.Int64N(5))
	}
	if g.add("pack", amounts...); depth > 0 && g.IntN(3) == 0 {
		g.add("keep", g.shuffled(n)[:2]...)
		g.cases(n, rows, depth-1)
	} else {
		g.add("close")
	}
}

// The solver uses each rule in few ways. These proofs use them in any way, so a rule that is wrong somewhere shows a false bound.
func TestRandomProofsShowNothingFalse(t *testing.T) {
	tight := map[string]int{}
	for seed := range uint64(1500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		graph := randomTiny(rng)
		input, least := graph.input(), graph.leastCut(nil)
		if math.IsInf(least, 1) {
			continue
		}
		idle, _ := Check(t.Context(), input, &result.Proof{Unit: 1})
		for range 80 {
			g := guesser{Rand: rng}
			g.component(len(input.Order))
			bound, err := Check(t.Context(), input, &result.Proof{Unit: 1, Steps: g.steps})
			if bound.Weight > least {
				t.Fatalf("%v shows %v for %v, which has a cut of %v", g.steps, bound.Weight, graph, least)
			}
			if err == nil && bound.Weight == least && least > idle.Weight {
				for _, step := range g.steps {
					tight[step.Rule]++
				}
			}
		}
	}
	for _, rule := range []string{"cancel", "contract", "table", "half", "budget", "keep", "branch"} {
		if tight[rule] < 3 {
			t.Errorf("only %d proofs with %q reach the least cut", tight[rule], rule)
		}
	}
}
