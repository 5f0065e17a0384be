package decycle_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

var (
	tiedRuns  = flag.Int("ties", 300, "how many matrices with exact ties to solve")
	firstTied = flag.Int("first-tie", 0, "the seed of the first")
)

// tied is a matrix under construction.
type tied struct {
	n        int
	from, to []int32
	weights  []float64
}

func (m *tied) set(i, j int, weight float64) {
	m.from, m.to, m.weights = append(m.from, int32(i)), append(m.to, int32(j)), append(m.weights, weight)
}

func (m *tied) each(visit func(i, j int, weight float64)) {
	for k, weight := range m.weights {
		visit(int(m.from[k]), int(m.to[k]), weight)
	}
}

// tiedFactor returns a two-way path, a ring, or a ring with chords, with weights up to 3 that repeat.
func tiedFactor(rng *rand.Rand, n int) *tied {
	m, forward, back := &tied{n: n}, float64(1+rng.IntN(3)), float64(1+rng.IntN(3))
	kind := rng.IntN(4)
	for i := range n {
		if kind > 0 || i+1 < n {
			m.set(i, (i+1)%n, forward)
		}
		if kind == 0 && i > 0 || kind == 1 {
			m.set(i, (i+n-1)%n, back)
		}
		if kind == 2 && rng.IntN(2) == 0 {
			m.set(i, rng.IntN(n), back)
		}
	}
	return m
}

func tiedFactors(rng *rand.Rand, n int) (a, b *tied) {
	side := int(math.Sqrt(float64(n))) + 1
	if a = tiedFactor(rng, side); rng.IntN(2) == 0 {
		return a, a
	}
	side = 2 + rng.IntN(side)
	return tiedFactor(rng, side), tiedFactor(rng, n/side+1)
}

var tiedFamilies = []struct {
	name string
	draw func(rng *rand.Rand, n int) *tied
}{
	{"Kronecker sum", func(rng *rand.Rand, n int) *tied {
		a, b := tiedFactors(rng, n)
		m := &tied{n: a.n * b.n}
		for k := range b.n {
			a.each(func(i, j int, weight float64) { m.set(i*b.n+k, j*b.n+k, weight) })
		}
		for k := range a.n {
			b.each(func(i, j int, weight float64) { m.set(k*b.n+i, k*b.n+j, weight) })
		}
		return m
	}},
	{"Kronecker product", func(rng *rand.Rand, n int) *tied {
		a, b := tiedFactors(rng, n)
		m := &tied{n: a.n * b.n}
		a.each(func(i, j int, x float64) {
			b.each(func(k, l int, y float64) { m.set(i*b.n+k, j*b.n+l, x*y) })
		})
		return m
	}},
	{"mirrored chain", func(rng *rand.Rand, n int) *tied {
		m, levels, stay := &tied{n: n}, 1+rng.IntN(8), float64(rng.IntN(2))/4
		for i := range n / 2 {
			in := float64(1+rng.IntN(levels)) / float64(levels+1)
			for _, e := range [][2]int{{i, i + 1}, {n - 1 - i, n - 2 - i}} {
				m.set(e[0], e[1], in)
				m.set(e[1], e[0], 1-in)
				m.set(e[0], e[0], stay)
			}
		}
		return m
	}},
	{"walk on a triangle", func(_ *rand.Rand, n int) *tied { return triangleWalk(int(math.Sqrt(2 * float64(n)))) }},
	{"repeated blocks", func(rng *rand.Rand, n int) *tied {
		block := tiedFactor(rng, 2+rng.IntN(12))
		count, link, twoWay := n/block.n+1, []float64{1, 2, 0.125, 1e-6}[rng.IntN(4)], rng.IntN(2) == 0
		m := &tied{n: count * block.n}
		for first := 0; first < m.n; first += block.n {
			block.each(func(i, j int, weight float64) { m.set(first+i, first+j, weight) })
			if m.set(first, (first+block.n+1)%m.n, link); twoWay {
				m.set((first+block.n+1)%m.n, first, link)
			}
		}
		return m
	}},
	{"small whole weights", func(rng *rand.Rand, n int) *tied {
		m, most, reach := &tied{n: n}, 1+rng.IntN(3), []int{3, 20, n}[rng.IntN(3)]
		for range n * (2 + rng.IntN(5)) {
			i := rng.IntN(n)
			m.set(i, (i+n+rng.IntN(2*reach+1)-reach)%n, float64(1+rng.IntN(most)))
		}
		return m
	}},
}

// triangleWalk is Stewart's random walk on i + j ≤ size. Its columns sum to 1.
func triangleWalk(size int) *tied {
	m := &tied{n: (size + 1) * (size + 2) / 2}
	state := func(i, j int) int { return (i+j)*(i+j+1)/2 + j }
	for i := range size + 1 {
		for j := range size + 1 - i {
			down, ways := float64(i+j)/float64(size), float64(min(i, 1)+min(j, 1))
			for _, move := range [][2]int{{1, 0}, {0, 1}} {
				if i >= move[0] && j >= move[1] {
					m.set(state(i-move[0], j-move[1]), state(i, j), down/ways)
				}
				if i+j < size {
					m.set(state(i+move[0], j+move[1]), state(i, j), (1-down)/2)
				}
			}
		}
	}
	return m
}

func (m *tied) graph(t *testing.T) *decycle.Graph {
	names := make([]string, m.n)
	for i := range names {
		names[i] = fmt.Sprint(i)
	}
	g, err := decycle.FromMetzler(names, m.from, m.to, m.weights)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// askOfTied puts one question to a matrix. Amounts are shares of its mean row sum, and often round, so that they tie too.
func askOfTied(ctx context.Context, t *testing.T, rng *rand.Rand, m *tied) (g *decycle.Graph, r documented, err error) {
	mean := 0.0
	m.each(func(_, _ int, weight float64) { mean += weight / float64(m.n) })
	amount := mean * rng.Float64()
	if grain := []float64{0, 1, 2, 10}[rng.IntN(4)]; grain > 0 {
		amount = math.Ceil(amount*grain) / grain
	}
	question, side := rng.IntN(8), rng.IntN(2)
	if question < 2 {
		decay := math.Round(mean*2*rng.Float64()) / 2
		for i := range m.n {
			m.set(i, i, -decay)
		}
		amount -= decay
	}
	g = m.graph(t)
	t.Logf("%d rows, question %d, side %d, amount %v", m.n, question, side, amount)
	if question < 5 {
		r, err = decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: &amount, Hurwitz: question < 2, Norm: decycle.Norm(side)})
		return g, r, err
	}
	opt := decycle.MinRhoOptions{Constraints: decycle.Constraints{Budget: &amount, Side: decycle.Side(side)}}
	if opt.WholeEdges = question == 5; opt.WholeEdges {
		amount = float64(1 + rng.IntN(2))
	}
	if rng.IntN(3) == 0 {
		opt.Budgets = map[string]float64{}
		for range m.n / 20 {
			k := rng.IntN(len(m.from))
			opt.Pins = append(opt.Pins, decycle.Pin{From: g.Name(int(m.from[k])), To: g.Name(int(m.to[k]))})
			opt.Budgets[g.Name(rng.IntN(m.n))] = float64(rng.IntN(3))
		}
	}
	r, err = decycle.MinRho(ctx, g, opt)
	return g, r, err
}

func TestPropertyTiedMatricesConvergeAndVerify(t *testing.T) {
	runs := *tiedRuns
	if testing.Short() {
		runs /= 5
	}
	for seed := *firstTied; seed < *firstTied+runs; seed++ {
		family := tiedFamilies[seed%len(tiedFamilies)]
		t.Run(fmt.Sprint(seed, " ", family.name), func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // a hang should name its seed
			defer cancel()
			rng := rand.New(rand.NewPCG(uint64(seed), 9))
			size := rng.Float64()
			g, r, err := askOfTied(ctx, t, rng, family.draw(rng, int(50*math.Pow(40, size*size))))
			if err != nil {
				t.Fatal(err)
			}
			doc := r.Document()
			t.Logf("%d steps", doc.Steps)
			if !doc.Converged {
				t.Errorf("no convergence in %d steps: rho from %v to %v, distance from %v to %v", doc.Steps, doc.RhoLower, doc.RhoUpper, *cmp.Or(doc.DistanceLower, new(0.0)), doc.Distance)
			}
			if _, err := verify.Check(t.Context(), doc, g); err != nil {
				t.Error(err)
			}
		})
	}
}

// The checker's tolerances belong to each row, so it refuses a vector that a fast row has blurred.
func TestPropertyStiffMatricesConvergeAndVerify(t *testing.T) {
	for seed := *firstTied; seed < *firstTied+*tiedRuns; seed++ {
		a := spectraltest.Stiff(rand.New(rand.NewPCG(uint64(seed), 10))).Matrix(t).Rows()
		m := &tied{n: a.N()}
		for i := range a.N() {
			for k := a.Start[i]; k < a.End[i]; k++ {
				m.set(i, int(a.Col[k]), a.Value(k))
			}
		}
		g, side := m.graph(t), seed%2
		abscissa, err := decycle.Rho(t.Context(), g, decycle.RhoOptions{Hurwitz: true, Side: decycle.Side(side)})
		if err != nil {
			t.Fatal(err)
		}
		stable, err := decycle.Stabilize(t.Context(), g, decycle.StabilizeOptions{Hurwitz: true, Norm: decycle.Norm(side)})
		if err != nil {
			t.Fatal(err)
		}
		for _, doc := range []*result.Document{abscissa.Document(), stable.Document()} {
			if _, err := verify.Check(t.Context(), doc, g); err != nil || !doc.Converged {
				t.Errorf("seed %d, %s: converged %v; %v", seed, doc.Command, doc.Converged, err)
			}
		}
	}
}
