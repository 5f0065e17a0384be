package bound

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// network is a graph whose edges have one number at both ends: their index in g.Out. All workers share it.
type network struct {
	g *digraph.Graph
	// sides lists the edges out of each vertex and into it, and ids gives the number of each entry.
	sides [2]csr.Rows
	ids   [2][]int32
	// mirror gives the inward entry of each edge.
	mirror []int32
	// penalties says how much of a penalty each entry bears. Light edges bear more, since cycles through them can carry little.
	penalties [2][]float32
}

const (
	outward = 0
	inward  = 1
)

func newNetwork(g *digraph.Graph) *network {
	in := csr.Rows{Start: g.In.Start, End: g.In.End, Col: pages.Make[int32](g.M())}
	ids, mirror, next := pages.Make[int32](g.M()), pages.Make[int32](g.M()), pages.Clone(in.Start)
	for u := range int32(g.N()) {
		for k, v := range digraph.Ends(&g.Out, u) {
			e := g.Out.Start[u] + int32(k)
			in.Col[next[v]], ids[next[v]], mirror[e] = u, e, next[v]
			next[v]++
		}
	}
	n := &network{g: g, sides: [2]csr.Rows{g.Out, in}, ids: [2][]int32{digraph.Identity(g.M()), ids}, mirror: mirror}
	n.penalties = [2][]float32{pages.Make[float32](g.M()), pages.Make[float32](g.M())}
	meanWeight := g.Weights().Total / float64(max(1, g.M()-g.Weights().Pins))
	for e, w := range g.Out.Val {
		penalty := float32(min(max(meanWeight/w, leastShare), mostShare))
		n.penalties[outward][e], n.penalties[inward][mirror[e]] = penalty, penalty
	}
	return n
}

// An edge bears between these shares of a penalty.
const leastShare, mostShare = 0.1, 10

func (n *network) edgesInto(v int32) []int32 {
	return n.ids[inward][n.sides[inward].Start[v]:n.sides[inward].End[v]]
}

func (n *network) from(e int32) int32 { return n.sides[inward].Col[n.mirror[e]] }
