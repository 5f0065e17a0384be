package bound

import (
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// greedyPacking gives the program its first rows. It takes the edges that a good order cuts, shortest first, and closes
// cycles through each along forward edges that have weight to spare. Where the order is nearly the best, so is this packing.
type greedyPacking struct {
	pos     []int32
	pending []digraph.Edge
	room    []float64
	// open is the network with each full edge turned into a loop, which no path follows.
	open  *digraph.Graph
	paths *digraph.Paths
	// On a dense graph, triangles come first, around one root after another. Via holds one more than the
	// latest edge from a root to each vertex; edges are numbered by source, so those of earlier roots are lower.
	root int32
	via  []int32
	// work is what may still be spent.
	work int64
}

// packingWork is the most that a greedy packing takes for each edge.
const packingWork = 500

func newGreedyPacking(net *network, pos []int32) *greedyPacking {
	open := &digraph.Graph{Out: net.sides[outward], In: net.sides[inward]}
	open.Out.Col, open.In.Col = pages.Clone(open.Out.Col), pages.Clone(open.In.Col)
	return &greedyPacking{
		pos: pos, pending: digraph.ShortestFirst(digraph.Backward(&open.Out, pos), pos), room: pages.Clone(open.Out.Val),
		via: make([]int32, len(pos)), open: open, paths: digraph.NewPaths(open), work: packingWork * int64(open.M()),
	}
}

// packGreedily goes on with the greedy packing, and turns to the program once that is done.
func (p *Prover) packGreedily(m *meter.Meter) {
	if p.greedy == nil {
		p.greedy = newGreedyPacking(p.network, p.guide.pos)
	}
	g := p.greedy
	for ; p.triangles != nil && int(g.root) < p.g.N() && g.work > 0 && !p.full() && !m.Done(); g.root++ {
		g.spend(g.packTriangles(p.program), m)
	}
	for len(g.pending) > 0 && g.work > 0 && !p.full() && !m.Done() {
		if e := g.pending[0]; g.room[e.Index] > 0 && g.paths.Find(e.To, e.From, g.pos) {
			g.spend(g.fill(p.program, edgesOf(p.g, g.paths.Path())), m)
		} else {
			g.pending = g.pending[1:]
		}
		g.spend(g.paths.Work(), m)
	}
	if len(g.pending) == 0 || g.work <= 0 || p.full() {
		p.stage, p.greedy = relaxing, nil
	}
	m.Spend(p.pack())
	p.takePacking()
}

func (g *greedyPacking) spend(work int, m *meter.Meter) {
	g.work -= int64(work)
	m.Spend(work)
}

// packTriangles packs the triangles that end on a backward edge into the root. One scan of a row finds each, where a path takes several.
func (g *greedyPacking) packTriangles(p *program) (work int) {
	for e := p.g.Out.Start[g.root]; e < p.g.Out.End[g.root]; e++ {
		if v := p.g.Out.Col[e]; g.pos[v] > g.pos[g.root] {
			g.via[v] = e + 1
		}
	}
	for _, closing := range p.edgesInto(g.root) {
		u, _ := p.ends(closing)
		sources := digraph.Ends(&g.open.In, u)
		for k := 0; k < len(sources) && g.pos[u] > g.pos[g.root] && g.room[closing] > 0; k++ {
			work += 3
			v := sources[k]
			if first := g.via[v] - 1; first >= p.g.Out.Start[g.root] && g.pos[v] < g.pos[u] && g.room[first] > 0 {
				work += g.fill(p, []int32{first, p.edgesInto(u)[k], closing})
			}
		}
	}
	return work
}

// edgesOf returns the edges of the cycle through some vertices.
func edgesOf(g *digraph.Graph, vertices []int32) []int32 {
	cycle := make([]int32, len(vertices))
	for k, v := range vertices {
		at, _ := slices.BinarySearch(digraph.Ends(&g.Out, v), vertices[(k+1)%len(vertices)])
		cycle[k] = g.Out.Start[v] + int32(at)
	}
	return cycle
}

// fill puts a cycle in the pool, with as much weight as its edges have to spare.
func (g *greedyPacking) fill(p *program, cycle []int32) (work int) {
	amount := g.room[cycle[0]]
	for _, e := range cycle {
		amount = min(amount, g.room[e])
	}
	for _, e := range cycle {
		g.room[e] -= amount
		if g.room[e] == 0 {
			g.open.Out.Col[e], g.open.In.Col[p.mirror[e]] = p.ends(e)
		}
	}
	p.insert(proof.NewRow(cycle, 1, nil), amount)
	return addWork + 40*len(cycle)
}
