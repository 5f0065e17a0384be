package improve

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// Start returns a first order of a connected multigraph without loops, pins or budgets, in about linear time.
// It returns one even if the meter has run out. It also calls meanwhile, on a thread that would otherwise be idle.
//
// [Greedy] looks only at degrees. In a deep graph it therefore starts at many depths at once, and no move of
// one vertex can mend the result. So a [multilevel] order competes with it, and the better is sifted further.
// Deep reports that it won.
func Start(g *digraph.Graph, machine *kernel.Machine, meanwhile func(), m *meter.Meter) (order []int32, cut float64, deep bool) {
	var coarse []int32
	mean := g.Weights().Total / float64(g.M())
	other := m.Fork(m.Left())
	machine.Both(20*g.M(), func() { order = Greedy(g) }, func() {
		if !isExpander(g) {
			coarse = multilevel(g, mean, machine, other)
		}
		meanwhile()
	})
	cut = g.CutOn(machine, order)
	m.Spend(g.M())
	if cut == 0 || m.Done() {
		return order, cut, false
	}
	var rival *slider
	rivalCut := math.Inf(1)
	if coarse != nil {
		rival = newSlider(g, pages.Clone(coarse), machine, 0)
		rival.sift(trialSweeps, m)
		coarse, rivalCut = rival.better(coarse, rivalCut)
	}
	// Sweeps seldom halve what a greedy order cuts, except in a graph that is nearly acyclic.
	if rivalCut > cut/2 || rivalCut < g.Weights().Total/100 {
		s := newSlider(g, pages.Clone(order), machine, 0)
		if rival != nil {
			s.sift(trialSweeps, m)
			order, cut = s.better(order, cut)
		}
		if cut <= rivalCut {
			s.sift(siftSweeps(g), m)
			order, cut = s.better(order, cut)
			return order, cut, false
		}
	}
	rival.sift(multilevelSweeps, m)
	order, cut = rival.better(coarse, rivalCut)
	return order, cut, true
}

// After trialSweeps it is plain which order is better. A multilevel order is right
// in the large but rough in the small, so it goes on gaining up to multilevelSweeps.
const trialSweeps, multilevelSweeps = 2, 14

// siftSweeps is lower where degrees are high, since moves gain less there.
func siftSweeps(g *digraph.Graph) int {
	if IsDense(g.N(), g.M()) {
		return 2
	}
	return min(max(3, 130*g.N()/max(g.M(), 1)), 6)
}

// isExpander reports whether a breadth-first search spreads as fast as in a random graph. Then all
// vertices are near one another, so there is no depth to find, and clusters would hold few edges.
func isExpander(g *digraph.Graph) bool {
	// In a random graph, n steps to a neighbour reach vertices that hold 1 − 1/e of the ends of edges.
	seen, queue := make([]bool, g.N()), make([]int32, 1, g.N()+1)
	steps, ends := 0, 0
	for k := 0; k < len(queue) && steps < g.N(); k++ {
		for _, rows := range bothWays(g) {
			for _, u := range digraph.Ends(rows, queue[k]) {
				steps++
				if !seen[u] {
					seen[u], queue = true, append(queue, u)
					ends += g.Degree(u)
				}
			}
		}
	}
	return ends >= g.M() // of twice as many
}

func bothWays(g *digraph.Graph) [2]*csr.Rows { return [2]*csr.Rows{&g.In, &g.Out} }

// multilevel merges the vertices into clusters, orders those in the same way, and lists their members in that order.
// An edge counts for no more than limit, since a few heavy edges say little about the shape of a graph.
// The result is nil if the meter runs out.
func multilevel(g *digraph.Graph, limit float64, machine *kernel.Machine, m *meter.Meter) []int32 {
	// So few clusters have no depth that a greedy order could miss.
	const fewClusters = 30
	c := newClustering(g, limit, m)
	if m.Done() {
		return nil
	}
	coarse := c.quotient()
	m.Spend(25 * g.M())
	var order []int32
	if coarse.N() <= fewClusters || 2*coarse.N() > g.N() {
		order = Greedy(coarse)
	} else {
		order = multilevel(coarse, coarse.Weights().Max, machine, m)
	}
	if m.Done() {
		return nil
	}
	if coarse.M() > 0 {
		s := newSlider(coarse, order, machine, 0)
		s.sift(2*pushSweeps, m)
		s.write(order)
	}
	return c.expand(order)
}

// clustering divides a graph into stars: each has a centre, some of its neighbours, and vertices that lean on those.
type clustering struct {
	g     *digraph.Graph
	limit float64
	count int32
	// cluster is −1 for a vertex that has none yet.
	cluster []int32
	// rank is how many edges lead forward from the centre to a vertex, or if negative back, up to mostRank.
	rank []int8
}

const (
	mostRank = 2
	// A centre takes mostRays of its sources and as many of its targets, so that a hub does not gather the whole graph.
	mostRays = 16
)

// newClustering leaves its work unfinished if the meter runs out.
func newClustering(g *digraph.Graph, limit float64, m *meter.Meter) *clustering {
	c := &clustering{g: g, limit: limit, cluster: slices.Repeat([]int32{-1}, g.N()), rank: make([]int8, g.N())}
	for v := int32(0); int(v) < g.N() && !m.Done(); v++ {
		m.Spend(15 * len(digraph.Ends(&g.In, v)))
		if c.cluster[v] >= 0 {
			continue
		}
		if strong := c.strongAt(v); !c.join(v, strong) {
			c.found(v, strong)
		}
	}
	return c
}

func (c *clustering) weight(rows *csr.Rows, v int32, k int) float64 {
	return min(digraph.WeightAt(rows, v, k), c.limit)
}

// strongAt returns the weight from which an edge of v may tie it to a cluster. Lighter ones are often shortcuts between far parts.
func (c *clustering) strongAt(v int32) float64 {
	const share = 0.6 // of the mean
	total := 0.0
	for _, rows := range bothWays(c.g) {
		for k := range digraph.Ends(rows, v) {
			total += c.weight(rows, v, k)
		}
	}
	return share * total / float64(c.g.Degree(v))
}

// join puts v in the cluster of a neighbour, if most of its strong edges lead to clusters. It prefers heavy edges, and then central neighbours.
func (c *clustering) join(v int32, strong float64) bool {
	var majority, toward int
	var nearest int32
	best := 0.0
	for side, rows := range bothWays(c.g) {
		for k, u := range digraph.Ends(rows, v) {
			switch w := c.weight(rows, v, k); {
			case w < strong:
			case c.cluster[u] < 0:
				majority--
			default:
				majority++
				if pull := w / float64(3+c.rank[u]*c.rank[u]); pull >= best {
					best, nearest, toward = pull, u, side
				}
			}
		}
	}
	if majority > 0 {
		c.cluster[v] = c.cluster[nearest]
		c.rank[v] = min(max(c.rank[nearest]+int8(1-2*toward), -mostRank), mostRank)
	}
	return majority > 0
}

// found makes v the centre of a new cluster.
func (c *clustering) found(v int32, strong float64) {
	c.cluster[v] = c.count
	for side, rows := range bothWays(c.g) {
		rays := 0
		for k, u := range digraph.Ends(rows, v) {
			if rays < mostRays && c.cluster[u] < 0 && c.weight(rows, v, k) >= strong {
				c.cluster[u], c.rank[u] = c.count, int8(2*side-1)
				rays++
			}
		}
	}
	c.count++
}

// quotient returns the graph of the clusters, in which only the net weight between two of them remains.
func (c *clustering) quotient() *digraph.Graph {
	b, members := digraph.NewBuilder(int(c.count), c.g.M()/2), c.expand(digraph.Identity(int(c.count)))
	for at, v := range members {
		for k, u := range digraph.Ends(&c.g.In, v) {
			b.Add(c.cluster[u], c.weight(&c.g.In, v, k))
		}
		if at+1 == len(members) || c.cluster[members[at+1]] != c.cluster[v] {
			b.Next()
		}
	}
	return b.Cancelled()
}

// expand turns an order of the clusters into one of the vertices.
func (c *clustering) expand(clusters []int32) []int32 {
	const ranks = 2*mostRank + 1
	pos, points := digraph.Positions(clusters), make([]uint32, c.g.N())
	for v, cluster := range c.cluster {
		points[v] = uint32(pos[cluster])*ranks + uint32(c.rank[v]+mostRank)
	}
	order := make([]int32, c.g.N())
	digraph.SortByPoint(new(digraph.Sorter), points, order)
	return order
}
