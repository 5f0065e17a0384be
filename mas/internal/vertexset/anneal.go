package vertexset

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// annealer holds an order of the vertices that stay. A move puts a removed vertex just after its last source or
// just before its first target, and removes the neighbours that are then on the wrong side (Galinier, Lemamou and Bouzidi, 2013).
type annealer struct {
	*Graph
	rng *rand.Rand
	// points are 0 for removed vertices, and rise along all edges between the others.
	points []uint32
	// cost is that of the removed vertices: a running total, which may carry rounding errors.
	cost float64
	// each is what every vertex costs, or 0 if they differ.
	each   float64
	sorter digraph.Sorter
	order  []int32
}

// Sets freeze between these temperatures, which are shares of what a removed vertex costs.
const hot, cold = 0.5, 0.15

// Anneal improves a solution, which is an order of the vertices that stay, until the meter runs out or the
// others cost no more than goal. It tells report of their cost as that falls. The graph has no loops.
func Anneal(g *Graph, kept []int32, rng *rand.PCG, goal float64, report func(cost float64), m *meter.Meter) []int32 {
	a := &annealer{Graph: g, rng: rand.New(rng), points: pages.Make[uint32](g.N()), order: make([]int32, g.N())}
	if g.N() > 0 && slices.Min(g.Costs) == slices.Max(g.Costs) {
		a.each = g.Costs[0]
	}
	for k, v := range kept {
		a.points[v] = uint32(k + 1)
	}
	// The first sweeps only take what is free, so that the temperature follows from a fair solution.
	// In the last share of the work it falls on to 0, since graphs of two-way edges freeze below the others.
	const greedySweeps, spaceEvery, lastShare = 4, 24, 0.15
	best, bestCost := pages.Clone(a.points), math.Inf(1)
	var from, to float64
	for sweep := 0; !m.Halted() && bestCost > max(goal, 0) && (sweep < greedySweeps || !m.Done()); sweep++ {
		if sweep <= greedySweeps || sweep%spaceEvery == 0 {
			m.Spend(a.space())
			mean, typical := a.recount()
			from, to = hot*mean, cold*typical
		}
		var temperature float64
		switch left := 1 - m.Progress(); {
		case sweep < greedySweeps:
		case left > lastShare:
			temperature = to + (from-to)*(left-lastShare)/(1-lastShare)
		default:
			temperature = to * left / lastShare
		}
		a.sweep(temperature, m)
		if a.cost < bestCost {
			bestCost = a.cost
			copy(best, a.points)
			report(bestCost)
		}
	}
	digraph.SortByPoint(&a.sorter, best, a.order)
	return slices.DeleteFunc(a.order, func(v int32) bool { return best[v] == 0 })
}

// recount adds up the cost afresh. It returns the mean cost of the removed vertices, and the geometric mean of the first few that are not free.
func (a *annealer) recount() (mean, typical float64) {
	const sample = 64
	removed, count, logs := 0.0, 0.0, 0.0
	a.cost = 0
	for v, point := range a.points {
		if point != 0 {
			continue
		}
		removed, a.cost = removed+1, a.cost+a.Costs[v]
		if count < sample && a.Costs[v] > 0 {
			count, logs = count+1, logs+math.Log(a.Costs[v])
		}
	}
	return a.cost / max(removed, 1), math.Exp(logs/max(count, 1)) * min(count, 1)
}

// The points start between these, so that a step beyond any of them stays on the line.
const lowest, highest = 1 << 28, 15 << 28

// space spreads the points evenly, which leaves room between them.
func (a *annealer) space() (work int) {
	digraph.SortByPoint(&a.sorter, a.points, a.order)
	kept := slices.DeleteFunc(a.order, func(v int32) bool { return a.points[v] == 0 })
	spacing := max(1, (highest-lowest)/uint32(len(kept)+1))
	for k, v := range kept {
		a.points[v] = lowest + uint32(k+1)*spacing
	}
	return 1000 + 15*a.N()
}

// sweep offers each removed vertex a place. Taking them by number reads the graph straight through.
func (a *annealer) sweep(temperature float64, m *meter.Meter) {
	const stretch = 1 << 12 // of vertices between looks at the meter
	for first := 0; first < a.N() && !m.Halted(); first += stretch {
		points := a.points[first:min(first+stretch, a.N())]
		work := 50 + len(points)
		for k := range points {
			if points[k] == 0 {
				work += a.offer(int32(first+k), temperature)
			}
		}
		m.Spend(work)
	}
}

func (a *annealer) offer(v int32, temperature float64) (work int) {
	random := a.rng.Uint64()
	// Vertices that never passed their turn could evict one another in the same ring for ever.
	if random&6 == 0 {
		return 5
	}
	sources, targets := a.sources(v), a.targets(v)
	step := 1 + uint32(uint8(random>>16)) // which keeps ties rare
	var point uint32
	var price float64
	if random&1 == 0 {
		point = a.last(sources) + step
		price = a.costWithin(targets, 1, point)
	} else {
		point = a.first(targets) - step
		price = a.costWithin(sources, point, -point)
	}
	work = 20 + len(sources) + len(targets)
	if point == 0 || (price > a.Costs[v] && price-a.Costs[v] > temperature*a.rng.ExpFloat64()) {
		return work
	}
	a.cost -= a.Costs[v]
	a.removeWithin(targets, 1, point)
	a.removeWithin(sources, point, -point)
	a.points[v] = point
	return work + 10 + (len(sources)+len(targets))/2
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
	if a.each > 0 {
		count := uint64(0)
		for _, u := range row {
			count += (uint64(points[u]-low) - uint64(span)) >> 63
		}
		return float64(count) * a.each
	}
	for _, u := range row {
		// A mask, since a branch here is taken at random.
		cost += math.Float64frombits(math.Float64bits(costs[u]) & uint64((int64(points[u]-low)-int64(span))>>63))
	}
	return cost
}

func (a *annealer) removeWithin(row []int32, low, span uint32) {
	for _, u := range row {
		if a.points[u]-low < span {
			a.points[u], a.cost = 0, a.cost+a.Costs[u]
		}
	}
}
