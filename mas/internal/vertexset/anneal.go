package vertexset

import (
	"math"
	"math/rand/v2"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/scc"
)

// Search returns cheap vertices whose removal leaves no cycle. It spends the meter on the components of g,
// which has no loops, and tells report of their total cost as that falls. It stops at a cost of goal.
func Search(g *Graph, rng *rand.PCG, goal float64, report func(cost float64), m *meter.Meter) (removed []int32) {
	pieces, luck := digraph.NewPieces(scc.Find(g.In)), newLuckTable()
	annealers, total, edges := make([]*annealer, len(pieces.Spans)), 0.0, 0
	for k, span := range pieces.Spans {
		annealers[k] = newAnnealer(g.within(pieces, span), rng, luck, m)
		total, edges = total+annealers[k].bestCost, edges+annealers[k].M()
	}
	for k, a := range annealers {
		others := total - a.bestCost
		share := m.Part(int64(float64(m.Left()) * float64(a.M()) / float64(edges)))
		a.cool(goal-others, func() { report(others + a.bestCost) }, share)
		total, edges = others+a.bestCost, edges-a.M()
		for _, v := range a.best {
			removed = append(removed, pieces.Members(pieces.Spans[k])[v])
		}
	}
	return removed
}

// annealer holds an order of the vertices that stay. A move puts a removed vertex just after its last source or
// just before its first target, and removes the neighbours that are then on the wrong side (Galinier, Lemamou and Bouzidi, 2013).
type annealer struct {
	*Graph
	rng *rand.PCG
	// points are 0 for removed vertices, and rise along all edges between the others.
	points  []uint32
	removed []int32
	cost    float64
	luck    *luckTable
	sorter  digraph.Sorter
	order   []int32

	best     []int32
	bestCost float64
}

func newAnnealer(g *Graph, rng *rand.PCG, luck *luckTable, m *meter.Meter) *annealer {
	a := &annealer{Graph: g, rng: rng, luck: luck, points: make([]uint32, g.N()), order: make([]int32, g.N())}
	for k, v := range scc.Find(g.fixed().In).Order() {
		if g.mustStay(v) {
			a.points[v] = uint32(k + 1)
		} else {
			a.removed = append(a.removed, v)
		}
	}
	for range 4 {
		m.Spend(a.space() + a.offer(len(a.removed), 0))
	}
	a.bestCost = math.Inf(1)
	a.keepIfBest()
	return a
}

func (a *annealer) keepIfBest() bool {
	a.cost = 0
	for _, v := range a.removed {
		a.cost += a.Costs[v]
	}
	if a.cost >= a.bestCost {
		return false
	}
	a.best, a.bestCost = append(a.best[:0], a.removed...), a.cost
	return true
}

// Sets freeze between these temperatures, which are shares of what a removed vertex costs.
const hot, cold = 0.5, 0.15

// cool anneals until the meter runs out or the goal is met. A short run has no time to recover from full heat.
func (a *annealer) cool(goal float64, report func(), m *meter.Meter) {
	const fullRun = 2000 // in work for each vertex and edge
	heat := min(1, 0.3+float64(m.Left())/float64(fullRun*(a.N()+a.M())))
	var from, to float64
	for turn := 0; !m.Done() && a.bestCost > max(goal, 0); turn++ {
		if turn%16 == 0 {
			m.Spend(a.space())
			mean, typical := a.scales()
			from, to = heat*hot*mean, heat*cold*typical
		}
		m.Spend(a.offer(min(len(a.removed)+16, 1<<16), from+(to-from)*m.Progress()))
		if a.cost < a.bestCost && a.keepIfBest() {
			report()
		}
	}
}

// scales returns the mean cost in the best set, and the geometric mean of a sample of those that are not 0.
func (a *annealer) scales() (mean, typical float64) {
	count, logs := 0.0, 0.0
	for _, v := range a.best[:min(len(a.best), 64)] {
		if cost := a.Costs[v]; cost > 0 {
			count, logs = count+1, logs+math.Log(cost)
		}
	}
	return a.bestCost / float64(len(a.best)), math.Exp(logs/max(count, 1)) * min(count, 1)
}

// luckTable holds quantiles of the exponential distribution. A move is made if it adds less than one of them, times the temperature.
type luckTable [1024]float64

func newLuckTable() *luckTable {
	t := new(luckTable)
	for k := range t {
		t[k] = -math.Log((float64(k) + 0.5) / float64(len(t)))
	}
	return t
}

// The points start between these, so that a step beyond any of them stays on the line.
const lowest, highest = 1 << 28, 15 << 28

// space spreads the points evenly, which leaves room between them.
func (a *annealer) space() (work int) {
	digraph.SortByPoint(&a.sorter, a.points, a.order)
	kept := a.order[len(a.removed):]
	spacing := max(1, (highest-lowest)/uint32(len(kept)+1))
	for k, v := range kept {
		a.points[v] = lowest + uint32(k+1)*spacing
	}
	return 1000 + 15*a.N()
}

// offer tries to put back so many removed vertices, drawn at random.
func (a *annealer) offer(count int, temperature float64) (work int) {
	for range count {
		random := a.rng.Uint64()
		k := int(random >> 32 * uint64(len(a.removed)) >> 32)
		v := a.removed[k]
		sources, targets := a.sources(v), a.targets(v)
		step := 1 + uint32(uint8(random>>16)) // which keeps ties rare
		allowed := a.Costs[v] + temperature*a.luck[uint16(random)>>6]
		var point uint32
		var price float64
		if random&1 == 0 {
			point = a.last(sources) + step
			price = a.costWithin(targets, 1, point)
		} else {
			point = a.first(targets) - step
			price = a.costWithin(sources, point, -point)
		}
		work += 40 + 3*(len(sources)+len(targets))/2
		if price > allowed || point == 0 {
			continue
		}
		a.removed[k] = a.removed[len(a.removed)-1]
		a.removed = a.removed[:len(a.removed)-1]
		a.cost -= a.Costs[v]
		a.removeWithin(targets, 1, point)
		a.removeWithin(sources, point, -point)
		a.points[v] = point
		work += 20 + len(sources) + len(targets)
	}
	return work
}

func (a *annealer) last(row []int32) uint32 {
	last := uint32(lowest)
	for _, u := range row {
		last = max(last, a.points[u])
	}
	return last
}

func (a *annealer) first(row []int32) uint32 {
	first := uint32(highest)
	for _, u := range row {
		first = min(first, a.points[u]-1)
	}
	return first + 1
}

// costWithin returns the cost of the vertices whose points lie in a span.
func (a *annealer) costWithin(row []int32, low, span uint32) (cost float64) {
	points, costs := a.points, a.Costs
	for _, u := range row {
		// A mask, since a branch here is taken at random.
		cost += math.Float64frombits(math.Float64bits(costs[u]) & uint64((int64(points[u]-low)-int64(span))>>63))
	}
	return cost
}

func (a *annealer) removeWithin(row []int32, low, span uint32) {
	for _, u := range row {
		if a.points[u]-low < span {
			a.points[u], a.removed, a.cost = 0, append(a.removed, u), a.cost+a.Costs[u]
		}
	}
}
