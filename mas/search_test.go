package mas

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/bisect"
	"github.com/decycle-go/decycle/constraint"
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/testkit/brute"
)

const casesFolder = "../testdata/cases/search/"

func readLines(t *testing.T, name string) (lines []string) {
	t.Helper()
	file, err := os.Open(casesFolder + name)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for scanner := bufio.NewScanner(file); scanner.Scan(); {
		lines = append(lines, scanner.Text())
	}
	return lines
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func readGraph(t *testing.T, file string) (p brute.Problem, names []string) {
	t.Helper()
	vertex := func(name string) int {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		return slices.Index(names, name)
	}
	for _, line := range readLines(t, file) {
		fields := append(strings.Fields(line), "1")
		p.Edges = append(p.Edges, brute.Edge{From: vertex(fields[0]), To: vertex(fields[1]), Weight: number(t, fields[2])})
	}
	p.N = len(names)
	return p, names
}

func TestKnownCases(t *testing.T) {
	for _, line := range readLines(t, "expected.jsonl") {
		var want struct {
			Args   string
			Cut    [][2]string
			Fields struct {
				Weight float64 `json:"cut_weight"`
			}
		}
		if err := json.Unmarshal([]byte(line), &want); err != nil {
			t.Fatal(err)
		}
		args := strings.Fields(want.Args)
		p, names := readGraph(t, args[1])
		if len(args) > 2 {
			p.Budgets = slices.Repeat([]float64{number(t, args[3])}, p.N)
		}
		r := solve(t, p, Options{})
		var cut [][2]string
		for _, e := range p.Edges {
			if slices.Index(r.Order, int32(e.From)) >= slices.Index(r.Order, int32(e.To)) {
				cut = append(cut, [2]string{names[e.From], names[e.To]})
			}
		}
		if r.Cut != want.Fields.Weight || !r.Optimal || (want.Cut != nil && !slices.Equal(cut, want.Cut)) {
			t.Errorf("%s: got %+v, which cuts %v", want.Args, r, cut)
		}
	}
}

// deBruijn returns the generalised de Bruijn graph without its loops.
func deBruijn(n, degree int) brute.Problem {
	p := brute.Problem{N: n}
	for k := range n * degree {
		if k/degree != k%n {
			p.Edges = append(p.Edges, brute.Edge{From: k / degree, To: k % n, Weight: 1})
		}
	}
	return p
}

// The optima are those of Baharev, Schichl and Neumaier.
func TestProvesPublishedOptimaAtAnyScale(t *testing.T) {
	for _, c := range []struct{ n, degree, cut int }{{120, 4, 108}, {120, 5, 150}} {
		for _, scale := range []float64{1, 0.1, 1e-12, 1e12, 1e-300, 1e300} {
			r := solve(t, deBruijn(c.n, c.degree).Scaled(scale), Options{})
			if !r.Optimal || !near(r.Cut, float64(c.cut)*scale) {
				t.Errorf("%+v times %v: cut %v, bound %v", c, scale, r.Cut, r.LowerBound)
			}
		}
	}
}

func TestLongThinGraphs(t *testing.T) {
	n := scaled(200_000)
	ring, path := brute.Problem{N: n}, brute.Problem{N: n / 10}
	for v := range n {
		ring.Edges = append(ring.Edges, brute.Edge{From: v, To: (v + 1) % n, Weight: 1})
	}
	for v := range path.N - 1 {
		path.Edges = append(path.Edges, brute.Edge{From: v, To: v + 1, Weight: 2}, brute.Edge{From: v + 1, To: v, Weight: 3})
	}
	for _, c := range []struct {
		p   brute.Problem
		cut int
	}{{ring, 1}, {path, 2 * (path.N - 1)}} {
		if r := solve(t, c.p, Options{}); !r.Optimal || r.Cut != float64(c.cut) {
			t.Errorf("cut %v and bound %v, want %d", r.Cut, r.LowerBound, c.cut)
		}
	}
}

func TestEachEffortBeatsTheOneBelow(t *testing.T) {
	for _, g := range []*generate.Graph{generate.Table1(50, 1), generate.Table2(50, 1), generate.SmallWorld(250, 10, 0.1, 1)} {
		p := problemOf(g)
		a, c := matrixOf(t, p)
		spectral, err := Spectral(t.Context(), a, c, bisect.Options{})
		if err != nil {
			t.Fatal(err)
		}
		fast, longer := solve(t, p, Options{Effort: Fast}), solveBriefly(t, p, Options{})
		if fast.Cut >= spectral.Cut || longer.Cut > fast.Cut || longer.LowerBound < 0.8*longer.Cut {
			t.Errorf("spectral cuts %v, fast %v, and a longer search %v with bound %v", spectral.Cut, fast.Cut, longer.Cut, longer.LowerBound)
		}
	}
}

func TestExtremeWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	for _, weights := range [][]float64{{0}, {5e-324}, {5e-324, 1.5e-323}, {5e-324, 1}, {1e-300, 1e300}, {0, 1e305}, {1, 1 << 52}} {
		p := problemOf(generate.Random(60, 400, 1))
		for k := range p.Edges {
			p.Edges[k].Weight = weights[rng.IntN(len(weights))]
		}
		checkMinimal(t, p, solveBriefly(t, p, Options{}).Order)
	}
}

func TestCancelledSearchReturnsTheBestSoFar(t *testing.T) {
	p := constrained(problemOf(generate.Random(300, 3000, 1)), rand.New(rand.NewPCG(1, 6)), true, true)
	a, c := matrixOf(t, p)
	for _, reports := range []int{0, 1, 3} {
		ctx, cancel := context.WithCancel(t.Context())
		if reports == 0 {
			cancel()
		}
		cut, bound := math.Inf(1), 0.0
		r, err := Search(ctx, a, c, Options{Time: time.Hour, Proof: true, Progress: func(newCut, newBound float64) {
			if newCut > cut || newBound < bound || newBound > newCut {
				t.Errorf("progress went from %v and %v to %v and %v", cut, bound, newCut, newBound)
			}
			cut, bound = newCut, newBound
			if reports--; reports == 0 {
				cancel()
			}
		}})
		cancel()
		if err != nil || !r.Interrupted || r.Cut != cut || r.LowerBound != bound {
			t.Fatalf("got %+v, %v after a report of %v and %v", r, err, cut, bound)
		}
		checkValid(t, p, r)
	}
}

// Past the deadline a large graph gets its first order and nothing more, however long that pass would take.
func TestTimeLimitSkipsTheLastPassOnLargeGraphs(t *testing.T) {
	p := problemOf(generate.Random(20_000, 2*alwaysRestored, 1))
	a, c := matrixOf(t, p)
	effort := levelOf(Options{Time: 1})
	effort.restorePerEdge = 0
	bare, err := searchAt(t.Context(), a, c, Options{Time: 1}, effort)
	if err != nil {
		t.Fatal(err)
	}
	if r := solve(t, p, Options{Time: 1}); r.Cut != bare.Cut {
		t.Errorf("the cut is %v, but that of the first order is %v", r.Cut, bare.Cut)
	}
}

func TestTimeLimit(t *testing.T) {
	p := problemOf(generate.Random(300, 3000, 1))
	for _, limit := range []time.Duration{1, 50 * time.Millisecond} {
		r := solve(t, p, Options{Time: limit})
		if r.Interrupted || r.Optimal {
			t.Errorf("%v: got %+v", limit, r)
		}
		checkMinimal(t, p, r.Order)
	}
	if r := solve(t, deBruijn(120, 4), Options{Time: math.MaxInt64}); !r.Optimal {
		t.Errorf("an endless search ended at %+v", r)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	pair := func(w float64) *csr.Matrix {
		a, _ := matrixOf(t, brute.Problem{N: 2, Edges: []brute.Edge{{To: 1, Weight: w}, {From: 1, Weight: w}}})
		return a
	}
	for _, c := range []struct {
		a    *csr.Matrix
		set  constraint.Set
		opt  Options
		want string
	}{
		{want: "nil"},
		{a: pair(-1), want: "negative"},
		{a: pair(1e308), want: "add up"},
		{a: pair(1), set: constraint.Set{Budgets: []float64{1}}, want: "budgets"},
		{a: pair(1), opt: Options{Effort: 3}, want: "effort"},
		{a: pair(1), opt: Options{Time: -1}, want: "time"},
		{a: pair(1), opt: Options{Threads: -1}, want: "thread"},
	} {
		if _, err := Search(t.Context(), c.a, c.set, c.opt); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error about %q", err, c.want)
		}
	}
	if r, err := Search(t.Context(), &csr.Matrix{}, constraint.Set{}, Options{}); err != nil || !r.Optimal || len(r.Order) != 0 {
		t.Errorf("the empty graph gives %+v, %v", r, err)
	}
}

func TestCommonUnit(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		unit    float64
		exact   bool
	}{
		{nil, 1, true},
		{[]float64{0, 12, 18}, 6, true},
		{[]float64{0.3, 0.7, 2.25}, 0.05, false},
		{[]float64{3e-12, 0, 5e-12}, 1e-12, false},
		{[]float64{1, math.Pi, math.E, math.Sqrt2}, 0, false},
		{[]float64{1e-300, 1e300}, 0, false},
	} {
		if unit, exact := commonUnit(c.weights); !near(unit, c.unit) || exact != c.exact {
			t.Errorf("%v: got %v, %v, want %v, %v", c.weights, unit, exact, c.unit, c.exact)
		}
	}
}

func ExampleSearch() {
	// Two cycles share the edge from 0 to 1. Row i lists the sources of the edges into i.
	a, _ := csr.FromEntries(4, []int32{1, 2, 0, 3, 0}, []int32{0, 1, 2, 1, 3}, nil)
	r, _ := Search(context.Background(), a, constraint.Set{}, Options{})
	fmt.Println(r.Cut, r.Optimal)
	// Output: 1 true
}

func BenchmarkFast(b *testing.B) {
	for name, g := range map[string]*generate.Graph{
		"dense": generate.Table1(600, 1), "sparse": generate.Random(10_000, 100_000, 1), "large": generate.Random(100_000, 1_000_000, 1),
	} {
		a, c := matrixOf(b, problemOf(g))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Search(b.Context(), a, c, Options{Effort: Fast}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
