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
		open: open, paths: digraph.NewPaths(open), work: packingWork * int64(open.M()),
	}
}

// packGreedily goes on with the greedy packing, and turns to the program once that is done.
func (p *Prover) packGreedily(m *meter.Meter) {
	if p.greedy == nil {
		p.greedy = newGreedyPacking(p.network, p.guide.pos)
	}
	g := p.greedy
	for len(g.pending) > 0 && g.work > 0 && !m.Done() {
		e, work := g.pending[0], 0
		if g.room[e.Index] > 0 && g.paths.Find(e.To, e.From, g.pos) {
			cycle, amount := g.fill(p.network, g.paths.Path())
			p.insert(proof.NewRow(cycle, 1, nil), amount)
			work = addWork + 40*len(cycle)
		} else {
			g.pending = g.pending[1:]
		}
		work += g.paths.Work()
		m.Spend(work)
		g.work -= int64(work)
	}
	if len(g.pending) == 0 || g.work <= 0 {
		p.stage, p.greedy = relaxing, nil
	}
	m.Spend(p.pack())
	p.takePacking()
}

// fill takes as much weight as it can off the cycle through some vertices, and returns its edges and that amount.
func (g *greedyPacking) fill(net *network, vertices []int32) (cycle []int32, amount float64) {
	cycle = make([]int32, len(vertices))
	for k, v := range vertices {
		at, _ := slices.BinarySearch(digraph.Ends(&net.g.Out, v), vertices[(k+1)%len(vertices)])
		cycle[k] = net.g.Out.Start[v] + int32(at)
		if k == 0 || g.room[cycle[k]] < amount {
			amount = g.room[cycle[k]]
		}
	}
	for _, e := range cycle {
		if g.room[e] -= amount; g.room[e] == 0 {
			g.open.Out.Col[e], g.open.In.Col[net.mirror[e]] = net.ends(e)
		}
	}
	return cycle, amount
}
