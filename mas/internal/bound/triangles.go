package bound

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// triangleFinder finds cycles of three edges that are too short. On a dense graph
// these carry most of the bound, and each costs one scan of a row to find.
type triangleFinder struct {
	p *program
	// reach holds the length of the edge from the root to each vertex, or 1, and via holds that edge.
	reach []float32
	via   []int32
}

// denseDegree is the mean degree from which triangles are worth a search of their own.
const denseDegree = 10

// nearlyShortest is the share of what the shortest triangle lacks by which another may be longer.
const nearlyShortest = 0.3

func newTriangleFinder(p *program) *triangleFinder {
	return &triangleFinder{p, slices.Repeat([]float32{1}, p.g.N()), make([]int32, p.g.N())}
}

// around adds the shortest triangle through each edge into root that points backward, and returns how many it added.
func (t *triangleFinder) around(root int32, pos []int32, penalty float32) (added, work int) {
	p, in := t.p, &t.p.sides[inward]
	targets := digraph.Ends(&p.g.Out, root)
	for k, v := range targets {
		t.via[v] = p.g.Out.Start[root] + int32(k)
		t.reach[v] = p.penalised(outward, t.via[v], penalty)
	}
	for k, u := range digraph.Ends(in, root) {
		closing := in.Start[root] + int32(k)
		room := func() float32 { return 1 - p.penalised(inward, closing, penalty) }
		if pos[u] < pos[root] || room() <= 0 {
			continue
		}
		sources := digraph.Ends(in, u)
		shortest, at := t.shortest(u, penalty, uint32(closing)+uint32(len(p.rows)))
		work += 20 + len(sources)
		// A heavy edge needs many triangles, so go on from the shortest with those that are nearly as short.
		for left := len(sources); left > 0 && shortest < room(); left-- {
			if v := sources[at]; t.reach[v]+p.penalised(inward, in.Start[u]+at, penalty) <= shortest+nearlyShortest*(room()-shortest) {
				work += 30
				if p.addCycle([]int32{t.via[v], p.ids[inward][in.Start[u]+at], p.ids[inward][closing]}) {
					t.reach[v] = p.penalised(outward, t.via[v], penalty)
					added, work = added+1, work+addWork
				}
			}
			work, at = work+2, at+1
			if int(at) == len(sources) {
				at = 0
			}
		}
	}
	for _, v := range targets {
		t.reach[v] = 1
	}
	return added, work + 2*len(targets) + len(digraph.Ends(in, root))
}

// shortest returns the length of the shortest path of two edges from the root to u, and which of the edges into u ends it. The salt decides among equals.
func (t *triangleFinder) shortest(u int32, penalty float32, salt uint32) (length float32, at int32) {
	start, sources := t.p.sides[inward].Start[u], digraph.Ends(&t.p.sides[inward], u)
	lengths, penalties := t.p.lengths[inward][start:][:len(sources)], t.p.penalties[inward][start:][:len(sources)]
	salt *= 0x9e3779b9
	salt ^= salt >> 16
	least, reach := uint64(math.MaxUint64), t.reach
	for k, v := range sources {
		// Non-negative floats compare as their bits do, and this way there is no branch.
		least = min(least, uint64(math.Float32bits(reach[v]+(lengths[k]+penalty*penalties[k])))<<32|uint64(uint32(k)^salt))
	}
	return math.Float32frombits(uint32(least >> 32)), int32(uint32(least) ^ salt)
}

// seed packs triangles greedily, for a graph with more of them than the pool holds. The program alone would fill the pool with those
// around its first few roots. Backward edges are scarce, so triangles with one of them come first, and those with two take what is left.
func (t *triangleFinder) seed(pos []int32, m *meter.Meter) {
	p, room := t.p, pages.Clone(t.p.g.Out.Val)
	p.reserve()
	backward := digraph.ShortestFirst(digraph.Backward(&p.g.Out, pos), pos)
	for _, single := range []bool{true, false} {
		for _, e := range backward {
			if room[e.Index] == 0 || p.full() || m.Halted() {
				continue
			}
			first, end := p.g.Out.Start[e.To], p.g.Out.End[e.To]
			for opening := first; opening < end; opening++ {
				t.via[p.g.Out.Col[opening]] = opening
			}
			sources, middles := digraph.Ends(&p.sides[inward], e.From), p.edgesInto(e.From)
			for k := 0; k < len(sources) && room[e.Index] > 0; k++ {
				v := sources[k]
				opening, middle := t.via[v], middles[k]
				if (single && (pos[v] < pos[e.To] || pos[v] > pos[e.From])) || opening < first || opening >= end || p.g.Out.Col[opening] != v {
					continue
				}
				if amount := min(room[opening], room[middle], room[e.Index]); amount > 0 {
					room[opening], room[middle], room[e.Index] = room[opening]-amount, room[middle]-amount, room[e.Index]-amount
					p.insert(proof.NewRow([]int32{opening, middle, e.Index}, 1, nil), amount)
					m.Spend(addWork)
				}
			}
			m.Spend(3 * len(sources))
		}
	}
}
