package improve

import (
	"math"
	"math/rand/v2"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// walker is a [mover] for sparse graphs. Each vertex has
// a point on a line, so a move costs only a look at its neighbours, whose points bound the gaps it can go to.
//
// A vertex goes to one end of its new gap, and sweeps push all vertices left and then all right. This
// opens room for other moves, and finds cuts that few orders share, which uniform points rarely reach.
type walker struct {
	g       *digraph.Graph
	rng     *rand.PCG
	decay   *decayTable
	points  []uint32
	visits  []int32 // the order at the last spacing
	sweeps  int
	total   float64   // a running total, which may carry rounding errors
	loss    []float64 // nil unless there are budgets
	limited bool      // by pins or budgets

	start []int
	arcs  []arc // each vertex's stay as last sorted, so the next sort has little to do

	prices, odds []float64
	sorter       sorter
	ranks        digraph.Sorter
}

// arc is an edge seen from one end.
type arc struct {
	point uint32 // of the other end, when last read
	other int32
	// change is what the cut gains when this end passes the other rightward: the weight of an
	// outgoing edge, or minus that of an incoming one.
	change float64
}

// pushSweeps is how many sweeps go one way before the points are spaced out and the direction turns.
const pushSweeps = 3

func newWalker(g *digraph.Graph, rng *rand.PCG) *walker {
	n := g.N()
	w := &walker{
		g: g, rng: rng, decay: newDecayTable(), limited: g.Budgets != nil || g.Weights().Pins > 0,
		points: pages.Make[uint32](n), start: pages.Make[int](n + 1)[:1], arcs: pages.Make[arc](2 * g.M())[:0],
	}
	degree := 0
	for v := range int32(n) {
		// Outgoing first, and sorts are stable, so the empty gap between opposite edges is never the cheapest.
		targets, weights := digraph.Row(&g.Out, v)
		for k, u := range targets {
			w.arcs = append(w.arcs, arc{other: u, change: weights[k]})
		}
		sources, weights := digraph.Row(&g.In, v)
		for k, u := range sources {
			w.arcs = append(w.arcs, arc{other: u, change: -weights[k]})
		}
		w.start = append(w.start, len(w.arcs))
		degree = max(degree, len(sources)+len(targets))
	}
	w.prices, w.odds = make([]float64, degree+1), make([]float64, degree+1)
	return w
}

// reset starts from a feasible order.
func (w *walker) reset(order []int32) (work int) {
	w.visits, w.sweeps, w.total = append(w.visits[:0], order...), 0, 0
	w.space()
	if w.g.Budgets != nil {
		w.loss = make([]float64, len(order))
	}
	pos := digraph.Positions(order)
	for v := range int32(len(order)) {
		loss := w.g.Loss(v, pos)
		w.total += loss
		if w.loss != nil {
			w.loss[v] = loss
		}
	}
	return 2 * w.g.M()
}

func (w *walker) space() {
	spacing := math.MaxUint32 / uint32(len(w.visits)+1)
	for p, v := range w.visits {
		w.points[v] = uint32(p+1) * spacing
	}
}

func (w *walker) cut() float64 { return w.total }

func (w *walker) sweepWork() meter.Work { return SweepWork(w.g) }

func (w *walker) order(into []int32) (work int) {
	digraph.SortByPoint(&w.ranks, w.points, into)
	return 10 * len(into)
}

func (w *walker) sweep(temperature float64, m *meter.Meter) {
	n := len(w.visits)
	if w.sweeps > 0 && w.sweeps%pushSweeps == 0 {
		w.order(w.visits)
		w.space()
		m.Spend(20 * n)
	}
	rate, leftward := decayRateAt(temperature), w.sweeps/pushSweeps%2 == 0
	for k := range n {
		if !leftward {
			k = n - 1 - k
		}
		m.Spend(w.move(w.visits[k], rate, leftward))
		if m.Halted() {
			break
		}
	}
	w.sweeps++
}

// move draws a gap for v by the Boltzmann weight of its price, and returns the work it took.
func (w *walker) move(v int32, rate float64, leftward bool) int {
	arcs := w.arcs[w.start[v]:w.start[v+1]]
	here, work := w.sorter.refresh(arcs, w.points, w.points[v])
	left, right := uint32(0), uint32(math.MaxUint32)
	if w.limited {
		low, high := w.reach(v, arcs, here)
		if low > 0 {
			left = arcs[low-1].point
		}
		if high < len(arcs) {
			right = arcs[high].point
		}
		arcs, here = arcs[low:high], here-low
	}

	// Gap k lies just left of arc k.
	prices := w.prices[:len(arcs)+1]
	prices[0] = 0
	price, least := 0.0, uint64(0)
	for k := range arcs {
		price += arcs[k].change
		prices[k+1] = price
		least = max(least, math.Float64bits(price)) // the most negative has the highest bits
	}
	floor := min(0, math.Float64frombits(least))
	odds, total := w.odds[:len(prices)], 0.0
	for k, price := range prices {
		total += w.decay.at((price - floor) * rate)
		odds[k] = total
	}
	random := w.rng.Uint64()
	gap := draw(odds, uint32(random))

	if gap > 0 {
		left = arcs[gap-1].point
	}
	if gap < len(arcs) {
		right = arcs[gap].point
	}
	if right-left < 2 {
		return work
	}
	// A little slack keeps ties rare and leaves room on both sides.
	slack := 1 + uint32(random>>32*uint64(right-left-1)>>40)
	if leftward {
		w.points[v] = left + slack
	} else {
		w.points[v] = right - slack
	}
	w.total += prices[gap] - prices[here]
	if w.loss != nil {
		w.charge(v, arcs, here, gap)
	}
	return work
}

// reach returns the first and last gap that v can move to without breaking a pin or a budget.
func (w *walker) reach(v int32, arcs []arc, here int) (low, high int) {
	room := math.MaxFloat64
	if w.loss != nil {
		room = min(room, w.g.Budgets[v]-w.loss[v])
	}
	for low = here; low > 0; low-- {
		if change := arcs[low-1].change; change < 0 {
			room += change
			if room < 0 {
				break
			}
		}
	}
	for high = here; high < len(arcs); high++ {
		a := arcs[high]
		if digraph.IsPin(a.change) || (w.loss != nil && a.change > 0 && w.loss[a.other]+a.change > w.g.Budgets[a.other]) {
			break
		}
	}
	return low, high
}

// charge updates the losses after v moved between two gaps.
func (w *walker) charge(v int32, arcs []arc, from, to int) {
	sign := 1.0
	if to < from {
		from, to, sign = to, from, -1
	}
	for _, a := range arcs[from:to] {
		if a.change > 0 {
			w.loss[a.other] += sign * a.change
		} else {
			w.loss[v] += sign * a.change
		}
	}
}
