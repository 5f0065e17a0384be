package improve

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// member is one order of a population.
type member struct {
	order []int32
	cut   float64
	edges []uint64 // a bit for each edge that it cuts
	// nearest is the distance to the nearest survivor, while they are chosen.
	nearest int
}

// evolve breeds a population of orders until the meter runs out. Survivors must differ by a distance
// that shrinks to nothing over the run, so that the population neither converges early nor stays scattered.
func (s *Searcher) evolve(start []int32, size int, run meter.Work, m *meter.Meter) []int32 {
	var population []*member
	for len(population) == 0 || (len(population) < size && !m.Done()) {
		order, heat := slices.Clone(start), cmp.Or(s.shuffledHeat, 1)
		if s.shuffledHeat > 0 {
			s.rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		population = append(population, s.raise(order, heat*s.hot, run, m))
	}
	spread := 0.0
	for k, a := range population[1:] {
		spread += float64(distance(a, population[k])) / float64(len(population)-1)
	}
	for {
		population = survivors(population, size, 1+int(spread*(1-m.Progress())))
		m.Spend(size * size * len(population[0].edges))
		if m.Done() || population[0].cut <= s.goal {
			return population[0].order
		}
		parents := population
		for k := 0; k < size && !m.Done(); k++ {
			child := s.cross(s.pick(parents), s.pick(parents))
			population = append(population, s.raise(child, s.hot*s.childHeat, run, m))
		}
	}
}

// raise improves an order for the given work and makes it a member.
func (s *Searcher) raise(order []int32, hot float64, run meter.Work, m *meter.Meter) *member {
	order = s.cool(Repair(s.g, order), hot, m.Part(run))
	pos, edges := digraph.Positions(order), make([]uint64, s.g.M()/64+1)
	for v, at := range pos {
		k := uint(s.g.In.Start[v])
		for _, u := range digraph.Ends(&s.g.In, int32(v)) {
			edges[k/64] |= uint64(uint32(at-pos[u])>>31) << (k % 64)
			k++
		}
	}
	m.Spend(3 * s.g.M())
	cut := s.g.Cut(order)
	return &member{order: order, cut: cut, edges: edges}
}

func distance(a, b *member) (edges int) {
	for k, word := range a.edges {
		edges += bits.OnesCount64(word ^ b.edges[k])
	}
	return edges
}

// survivors returns the best members that lie the given distance apart, and then the most remote. The best comes first.
func survivors(members []*member, size, apart int) []*member {
	slices.Reverse(members) // the young win ties
	slices.SortStableFunc(members, func(a, b *member) int { return cmp.Compare(a.cut, b.cut) })
	for _, a := range members {
		a.nearest = math.MaxInt
	}
	size = min(size, len(members))
	for k := range size {
		next := k
		for j := k; j < len(members) && members[next].nearest < apart; j++ {
			if members[j].nearest > members[next].nearest {
				next = j
			}
		}
		chosen := members[next]
		copy(members[k+1:next+1], members[k:])
		members[k] = chosen
		for _, a := range members[k+1:] {
			a.nearest = min(a.nearest, distance(a, chosen))
		}
	}
	return members[:size]
}

// pick returns the better of two members at random.
func (s *Searcher) pick(population []*member) []int32 {
	a, b := population[s.rng.IntN(len(population))], population[s.rng.IntN(len(population))]
	if b.cut < a.cut {
		return b.order
	}
	return a.order
}

// cross returns the order a with the vertices of one stretch rearranged to follow b.
func (s *Searcher) cross(a, b []int32) []int32 {
	length := len(a)/4 + s.rng.IntN(len(a)/2+1)
	start := int32(s.rng.IntN(len(a) - length + 1))
	stretch, pos := digraph.Span{Start: start, End: start + int32(length)}, digraph.Positions(a)
	child, next := slices.Clone(a), start
	for _, v := range b {
		if _, inside := stretch.Local(pos[v]); inside {
			child[next] = v
			next++
		}
	}
	return child
}
