package decycle_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/internal/testkit/brute"
	"github.com/decycle-go/decycle/result"
)

// structure is a family of graphs that is awkward for eigenvector methods.
type structure struct {
	name string
	draw func(n int, d *drawing)
}

// drawing collects edges, and counts the vertices by the largest that it meets.
type drawing struct {
	brute.Problem
	weight func() float64
}

func (d *drawing) edge(from, to int) {
	d.N = max(d.N, from+1, to+1)
	d.Edges = append(d.Edges, brute.Edge{From: from, To: to, Weight: d.weight()})
}

func (d *drawing) both(a, b int) {
	d.edge(a, b)
	d.edge(b, a)
}

// repeat calls draw for 0 to count-1.
func (*drawing) repeat(count int, draw func(k int)) {
	for k := range count {
		draw(k)
	}
}

func (d *drawing) ring(first, size int) {
	d.repeat(size, func(k int) { d.edge(first+k, first+(k+1)%size) })
}

func (d *drawing) clique(first, size int) {
	d.repeat(size, func(a int) { d.repeat(a, func(b int) { d.both(first+a, first+b) }) })
}

func (d *drawing) grid(n int, join func(a, b int), wrap bool) {
	side := int(math.Sqrt(float64(n)))
	d.repeat(side*side, func(v int) {
		if x := v % side; wrap || x+1 < side {
			join(v, v-x+(x+1)%side)
		}
		if wrap || v+side < side*side {
			join(v, (v+side)%(side*side))
		}
	})
}

func awkwardStructures() []structure {
	return []structure{
		{"ring with a chord", func(n int, d *drawing) { d.ring(0, n); d.edge(0, n/3) }},
		{"ring with many chords", func(n int, d *drawing) {
			d.ring(0, n)
			d.repeat(n/50, func(k int) { d.edge(k*7919%n, k*k*104729%n) })
		}},
		{"clique with a return path", func(n int, d *drawing) { d.clique(0, 12); d.ring(11, n) }},
		{"two cliques far apart", func(n int, d *drawing) {
			d.clique(0, 8)
			d.repeat(n, func(k int) { d.both(7+k, 8+k) })
			d.clique(7+n, 8)
		}},
		{"two-way path", func(n int, d *drawing) { d.repeat(n, func(k int) { d.both(k, k+1) }) }},
		{"grid", func(n int, d *drawing) { d.grid(n, d.both, false) }},
		{"one-way torus", func(n int, d *drawing) { d.grid(n, d.edge, true) }},
		{"chain of equal blocks", func(n int, d *drawing) {
			d.repeat(n/4, func(k int) { d.clique(4*k, 4); d.edge(4*k+3, 4*k+4) })
		}},
		{"ring of equal blocks", func(n int, d *drawing) {
			d.repeat(n/4, func(k int) { d.clique(4*k, 4); d.edge(4*k+3, (4*k+4)%(n/4*4)) })
		}},
		{"star", func(n int, d *drawing) { d.repeat(n, func(k int) { d.both(0, k+1) }) }},
		{"two-way tree", func(n int, d *drawing) { d.repeat(n, func(k int) { d.both(k/2, k+1) }) }},
		{"bipartite", func(n int, d *drawing) { d.repeat(3*n, func(k int) { d.both(k%3, 3+k/3) }) }},
		{"ring of layers", func(n int, d *drawing) {
			d.repeat(n/3*9, func(k int) { d.edge(k/3, (k/9+1)%(n/3)*3+k%3) })
		}},
		{"age classes", func(n int, d *drawing) { d.repeat(n, func(k int) { d.edge(k, k+1); d.edge(k+1, 0) }) }},
		{"dense, with rows of all lengths", func(n int, d *drawing) {
			side := 70 + n/8
			d.repeat(side*side, func(k int) {
				if from, to := k/side, k%side; k*k%101 < 30+(from+to)*70/side {
					d.edge(from, to)
				}
			})
		}},
		{"path with shortcuts", func(n int, d *drawing) { d.repeat(n, func(k int) { d.edge(k, k+1); d.edge(k/2, k+1) }) }},
	}
}

// structureWeights are all 1, within a factor of 3, or spread over 12 orders of magnitude.
func structureWeights(rng *rand.Rand) []func() float64 {
	return []func() float64{
		func() float64 { return 1 },
		func() float64 { return 0.5 + rng.Float64() },
		func() float64 { return math.Pow(10, 12*rng.Float64()-6) },
	}
}

// questionsOn returns every kind of question on a graph with the given radius.
func questionsOn(p brute.Problem, rho float64) []trial {
	questions := []trial{
		{command: result.MaxMAS, method: decycle.Spectral},
		{command: result.MAS, effort: decycle.FastEffort},
		{command: result.MinRho, budget: new(0.3)},
		{command: result.MinRho, budget: new(1.0), wholeEdges: true},
		{command: result.Stabilize, target: 0.8 * rho},
		{command: result.Stabilize, target: 1.1*rho + 0.1},
		{command: result.Stabilize, hurwitz: true},
	}
	for k := range questions {
		questions[k].Problem = p
	}
	return questions
}

// Equal row sums make every choice a tie. The distance is then the sum's excess over the target.
func TestMarkovChainsAndLaplaciansLoseTheirExcess(t *testing.T) {
	weights := structureWeights(rand.New(rand.NewPCG(12, 0)))
	for _, s := range awkwardStructures()[:7] { // those that are strongly connected
		for _, weight := range weights {
			d := drawing{weight: weight}
			s.draw(150, &d)
			sums := make([]float64, d.N)
			for _, e := range d.Edges {
				sums[e.To] += e.Weight
			}
			chain, laplacian := brute.Problem{N: d.N}, brute.Problem{N: d.N, Edges: slices.Clone(d.Edges)}
			for _, e := range d.Edges {
				chain.Edges = append(chain.Edges, brute.Edge{From: e.From, To: e.To, Weight: e.Weight / sums[e.To]})
			}
			for v, sum := range sums {
				laplacian.Edges = append(laplacian.Edges, brute.Edge{From: v, To: v, Weight: -sum})
			}
			for _, q := range []trial{{Problem: chain, target: 0.75}, {Problem: laplacian, target: -0.25, hurwitz: true}} {
				q.command = result.Stabilize
				if got := q.solve(t).Distance; math.Abs(got-0.25) > 1e-7 {
					t.Errorf("%s, target %v: the distance is %v, want 0.25", s.name, q.target, got)
				}
			}
		}
	}
}

// Near the budget that makes a grid acyclic, many blocks have the same radius to the last digit.
func TestTiedBlocksStillGiveAProof(t *testing.T) {
	d := drawing{weight: func() float64 { return 1 }}
	d.grid(121, d.both, false)
	d.edge(100, 39)
	d.edge(6, 56)
	d.edge(79, 87)
	// The least radius is that of a two-way path of six vertices: 2cos(π/7)·√(2 - distance).
	const target = 1e-3
	q := trial{Problem: d.Problem, command: result.Stabilize, target: target}
	q.expect(t, "2 - distance", 2-q.solve(t).Distance, math.Pow(target/(2*math.Cos(math.Pi/7)), 2), 1e-6)
}

// The distance is known only to the last digits of the target, and a light row runs out within those.
func TestDistanceFarBelowTheTargetVerifies(t *testing.T) {
	q := trial{Problem: brute.Problem{N: 5}, command: result.Stabilize, target: 1e9}
	for _, e := range [][3]int{{1, 0, 1}, {3, 2, 1}, {0, 3, 1e9}, {4, 1, 1e9}, {0, 4, 1e9}, {0, 0, 1e9}, {2, 1, 1}} {
		q.Edges = append(q.Edges, brute.Edge{From: e[0], To: e[1], Weight: float64(e[2])})
	}
	q.expect(t, "the distance", q.solve(t).Distance, 1, 1e-3)
}

func TestPropertyAwkwardStructuresVerify(t *testing.T) {
	n := 300
	if testing.Short() {
		n = 60
	}
	for _, s := range awkwardStructures() {
		t.Run(s.name, func(t *testing.T) {
			for _, weight := range structureWeights(rand.New(rand.NewPCG(11, 0))) {
				d := drawing{weight: weight}
				s.draw(n, &d)
				for _, q := range questionsOn(d.Problem, trial{Problem: d.Problem, command: result.Rho}.solve(t).Rho) {
					q.solve(t)
				}
			}
		})
	}
}
