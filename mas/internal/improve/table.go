package improve

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// table is a [mover] for dense graphs. It holds all of A − Aᵀ in whole numbers, and prices the gaps
// for a block of vertices at once, by adding up the block's columns in the present order.
//
// Where vertices cannot stray far from a first order, as in a ranking that is nearly agreed, it numbers them by that. A block
// then stays together, and only the gaps near it are priced. Otherwise a small table numbers them by weight, so that the moves of a block seldom meet.
type table struct {
	machine *kernel.Machine
	rng     *rand.Rand
	// vertices gives the graph's vertex for each of the table's, and numbers is its inverse.
	vertices, numbers []int32
	scale             float64
	// changes[v*n+u] is what the cut gains when v passes u rightward. The panels hold the same by blocks of v.
	changes []int32
	panels  []kernel.Lanes
	// margins says how far beyond its vertices each block looks.
	margins []int32
	work    meter.Work // of a sweep
	// slow says that pricing a gap counts as more work.
	slow bool
	// banded says that the vertices stay near their first places. Otherwise each looks at all gaps, at its warmth
	// times the temperature, so that heavy vertices still move while light ones keep their order. The panels are divided by it.
	banded bool
	warmth []float64

	line, pos []int32
	base      float64
	gained    int64

	// A vertex goes to the gap that is cheapest with noise added. The noise is the drift times the temperature.
	drift       []float32
	noise       []int32
	temperature float64
}

// mostPrice leaves room for noise of the same size within an int32.
const mostPrice, mostDrift = 1 << 29, 8

// IsDense reports whether a table is faster than lists of edges.
func IsDense(vertices, edges int) bool { return edges/vertices >= max(10, vertices/16) }

// tableScale returns the power of two that brings the weight at the heaviest vertex near mostPrice.
// It returns 0 if a table does not suit the graph, or if that scale would blur the cold temperature.
func tableScale(g *digraph.Graph, cold float64) float64 {
	if g.Budgets != nil || g.Weights().Pins > 0 || !IsDense(g.N(), g.M()) {
		return 0
	}
	heaviest := 0.0
	for v := range int32(g.N()) {
		_, in := digraph.Row(&g.In, v)
		_, out := digraph.Row(&g.Out, v)
		heaviest = max(heaviest, floats.Sum(in), floats.Sum(out))
	}
	_, exponent := math.Frexp(heaviest)
	if scale := math.Ldexp(mostPrice, -exponent); scale*cold >= 4 && scale <= math.MaxFloat64 {
		return scale
	}
	return 0
}

// reachHeat is the price, in temperatures, beyond which a vertex is taken not to go.
const reachHeat = 16

// newTable starts from a good order, for a search at temperatures up to hot.
func newTable(g *digraph.Graph, order []int32, scale, hot float64, machine *kernel.Machine, slow bool, rng *rand.Rand) *table {
	n := g.N()
	blocks := (n + kernel.GapLanes - 1) / kernel.GapLanes
	t := &table{
		machine: machine, slow: slow, rng: rng, scale: scale, line: digraph.Identity(n), pos: digraph.Identity(n),
		changes: pages.Make[int32](n * n), panels: pages.Make[kernel.Lanes](blocks * n), margins: make([]int32, blocks),
	}
	t.number(g, slices.Clone(order))
	reaches := 0
	for v := range n {
		far, block := reach(t.row(int32(v)), v, reachHeat*hot*scale), v/kernel.GapLanes
		t.margins[block], reaches = max(t.margins[block], int32(2*far+kernel.GapLanes)), reaches+far
	}
	if t.banded, t.warmth = reaches < n*n/bandShare, slices.Repeat([]float64{1}, n); !t.banded {
		warmth := warmthOf(g)
		if n <= cachedTable {
			slices.SortStableFunc(t.vertices, func(u, v int32) int { return cmp.Compare(warmth[v], warmth[u]) })
			t.number(g, t.vertices)
		}
		for k, v := range t.vertices {
			t.warmth[k] = warmth[v]
		}
		t.margins, reaches = slices.Repeat([]int32{int32(n)}, blocks), 3*n*n/4
	}
	for v, warmth := range t.warmth {
		panel, factor := t.panel(v/kernel.GapLanes), 1/warmth
		for u, change := range t.row(int32(v)) {
			panel[u][v%kernel.GapLanes] = int32(float64(change) * factor)
		}
	}
	for block := range t.margins {
		low, high := t.window(block)
		t.work += meter.Work(t.pricingWork(int(high - low)))
	}
	t.drift = newDrift(16*n, max(1, float64(reaches)/float64(4*n)), rng)
	t.noise = make([]int32, len(t.drift))
	return t
}

// number fills the table for the vertices in an order, which it keeps.
func (t *table) number(g *digraph.Graph, order []int32) {
	t.vertices, t.numbers, t.base = order, digraph.Positions(order), g.Cut(order)
	clear(t.changes)
	for number, v := range order {
		row := t.row(int32(number))
		targets, weights := digraph.Row(&g.Out, v)
		for k, u := range targets {
			row[t.numbers[u]] += int32(weights[k]*t.scale + 0.5)
		}
		sources, weights := digraph.Row(&g.In, v)
		for k, u := range sources {
			row[t.numbers[u]] -= int32(weights[k]*t.scale + 0.5)
		}
	}
}

// cachedTable is the most vertices whose panels stay in a core's cache. Larger panels are read
// quickly only in nearly the order of their numbers, and even then each gap costs more.
const cachedTable = 512

// bandShare is the part of the line, 1 in so many, that the mean vertex of a banded table reaches at most.
const bandShare = 4

// warmthOf gives each vertex a factor that grows with its weight. It is 1 for a typical vertex,
// and so high that the weight of a vertex divided by it stays under 2.6 times the most on one side of any.
func warmthOf(g *digraph.Graph) []float64 {
	const power, least = 1.2, 0.25
	warmth, typical := make([]float64, g.N()), 0.0
	for v := range int32(g.N()) {
		_, in := digraph.Row(&g.In, v)
		_, out := digraph.Row(&g.Out, v)
		warmth[v] = math.Log(max(floats.Sum(in)+floats.Sum(out), math.SmallestNonzeroFloat64))
		typical += warmth[v] / float64(g.N())
	}
	for k, weight := range warmth {
		warmth[k] = max(least, math.Exp(min(power*(weight-typical), math.Log(mostPrice))))
	}
	return warmth
}

// reach returns how far the vertex at a place can go for at most the given price.
func reach(row []int32, place int, most float64) (far int) {
	for _, step := range [2]int{-1, 1} {
		price := 0
		for u := place + step; u >= 0 && u < len(row); u += step {
			price += step * int(row[u])
			if float64(price) <= most {
				far = max(far, step*(u-place))
			}
		}
	}
	return far
}

// newDrift returns a random walk that forgets its past over about the given length. Noise that is drawn afresh for
// each gap would favour wide stretches of gaps, and so miss the cuts that few orders share.
func newDrift(count int, length float64, rng *rand.Rand) []float32 {
	drift, x, memory := make([]float32, count), rng.NormFloat64(), math.Exp(-1/length)
	for k := range drift {
		x = memory*x + math.Sqrt(1-memory*memory)*rng.NormFloat64()
		drift[k] = float32(min(max(2*x, -mostDrift), mostDrift))
	}
	return drift
}

func (t *table) row(v int32) []int32 { return t.changes[int(v)*len(t.pos):][:len(t.pos)] }

func (t *table) panel(block int) []kernel.Lanes { return t.panels[block*len(t.pos):][:len(t.pos)] }

// places returns where the vertices of a block are.
func (t *table) places(block int) []int32 {
	return t.pos[block*kernel.GapLanes : min((block+1)*kernel.GapLanes, len(t.pos))]
}

// window returns the stretch of the line in which a block looks for gaps.
func (t *table) window(block int) (low, high int32) {
	places := t.places(block)
	return max(0, slices.Min(places)-t.margins[block]), min(slices.Max(places)+1+t.margins[block], int32(len(t.line)))
}

func (t *table) pricingWork(gaps int) int {
	switch {
	case t.slow:
		return 250 + 30*gaps
	case t.banded:
		return 250 + 7*gaps/2
	}
	return 250 + 7*gaps*min(max(len(t.line), cachedTable), 4*cachedTable)/(2*cachedTable)
}

func (t *table) sweepWork() meter.Work { return 2 * t.work } // the moves take about as long as the pricing

// reset moves one vertex after another to its place, since the orders of a search are much alike.
func (t *table) reset(order []int32) (work int) {
	for p, v := range order {
		work += 8 + int(t.pos[t.numbers[v]]) - p
		t.shift(t.numbers[v], int32(p))
	}
	return work
}

func (t *table) cut() float64 { return t.base + float64(t.gained)/t.scale }

func (t *table) order(into []int32) (work int) {
	for p, v := range t.line {
		into[p] = t.vertices[v]
	}
	return len(into)
}

func (t *table) sweep(temperature float64, m *meter.Meter) {
	if math.Abs(temperature-t.temperature) > t.temperature/16 {
		t.temperature = temperature
		size := float32(min(temperature*t.scale, mostPrice/mostDrift))
		for k, x := range t.drift {
			t.noise[k] = int32(x * size)
		}
		m.Spend(2 * len(t.noise))
	}
	for block := range t.margins {
		m.Spend(t.moveBlock(block))
	}
}

func (t *table) moveBlock(block int) (work int) {
	var gaps, anchors, allowed kernel.Lanes
	low, high := t.window(block)
	noise := t.noise[t.rng.IntN(len(t.noise)-len(t.line)):]
	t.machine.CheapestGaps(&gaps, t.panel(block), t.line[low:high], noise)
	// The moves of a block shift one another's gaps, so each gap is remembered by the vertex after it.
	const stay, atEnd = -1, -2
	places := t.places(block)
	for lane, here := range places {
		switch gap := low + gaps[lane]; {
		case gap == here || gap == here+1:
			anchors[lane] = stay
		case int(gap) == len(t.line):
			anchors[lane] = atEnd
		default:
			anchors[lane] = t.line[gap]
		}
		allowed[lane] = max(0, noise[here-low]-noise[gaps[lane]])
	}
	for lane, anchor := range anchors[:len(places)] {
		if anchor == stay {
			continue
		}
		v, from, to := int32(block*kernel.GapLanes+lane), places[lane], int32(len(t.line))
		if anchor != atEnd {
			to = t.pos[anchor]
		}
		if to > from {
			to--
		}
		work += 30 + int(max(to-from, from-to))
		if float64(t.shift(v, to)) > float64(allowed[lane])*t.warmth[v] {
			t.shift(v, from) // other moves have made it too dear
		}
	}
	return work + t.pricingWork(int(high-low))
}

// shift moves v to a place and returns what the cut gains.
func (t *table) shift(v, to int32) (gain int32) {
	row := t.row(v)
	from, pos := t.pos[v], t.pos[:len(row)]
	if from < to {
		for _, u := range t.line[from+1 : to+1] {
			gain += row[u]
			pos[u]--
		}
		copy(t.line[from:to], t.line[from+1:])
	} else {
		for _, u := range t.line[to:from] {
			gain -= row[u]
			pos[u]++
		}
		copy(t.line[to+1:], t.line[to:from])
	}
	t.line[to], pos[v] = v, to
	t.gained += int64(gain)
	return gain
}
