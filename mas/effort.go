package mas

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// level is what an [Effort] allows. Work is in the units of package meter.
type level struct {
	// Each lane searches for perEdge times the edges left after reduction, counting at least minEdges and discounting more.
	perEdge, minEdges int64
	// perVertex is added for each vertex left.
	perVertex int64
	// firstRound is the work of the first of the rounds, which grow from there.
	firstRound int64
	// reducePerEdge limits the reductions, and minGain is the share of edges that makes a pass worth its time.
	reducePerEdge int64
	minGain       float64
	// sketch allows large inputs to skip the reductions and the rounds.
	sketch bool
	// overtime gives the trees that are about to close as much work again, once the search is over.
	overtime bool
	// noTables leaves even the smallest parts to the program, which lets tests compare it with brute force.
	noTables bool
	// giantEdges, unless 0, lets tests treat smaller components as giants.
	giantEdges int
	// restorePerEdge limits the last pass on graphs of more than alwaysRestored edges; 0 leaves it out.
	restorePerEdge int64
}

// alwaysRestored is the size up to which no cut edge can be put back.
const alwaysRestored = 100_000

// A checker redoes the reductions and the subset tables, and limits its work by the size of the input. These keep within that limit.
const (
	mostReducePerEdge = 20_000
	// Tables of more than freeTableWork share mostTableWork.
	freeTableWork = 11 << 11
	mostTableWork = 1 << 30
)

func levelOf(opt Options) level {
	switch {
	case opt.Time > 0:
		return level{firstRound: 1e6, minEdges: 100_000, reducePerEdge: mostReducePerEdge, restorePerEdge: 1000}
	case opt.Effort == Default:
		return level{perEdge: 12_000, minEdges: 100_000, firstRound: 1e6, reducePerEdge: 3000, restorePerEdge: 1000, overtime: true}
	case opt.Effort == High:
		return level{perEdge: 120_000, minEdges: 100_000, firstRound: 1e6, reducePerEdge: mostReducePerEdge, restorePerEdge: 10_000}
	}
	return level{perEdge: 10, minEdges: 100_000, perVertex: 1000, firstRound: math.MaxInt64, reducePerEdge: 200, minGain: 0.01, sketch: true}
}

func (l level) searchWork(parts []*part) int64 {
	var vertices, edges int64
	for _, p := range parts {
		vertices, edges = vertices+int64(p.g.N()), edges+int64(p.g.M())
	}
	return l.workOn(vertices, edges)
}

func (l level) workOn(vertices, edges int64) int64 {
	return int64(discount(edges)*float64(l.perEdge*max(edges, l.minEdges))) + l.perVertex*vertices
}

// discount keeps the time about linear past the cache, where each unit of work takes longer.
func discount(edges int64) float64 {
	const from, power = 25_000, -0.3
	return math.Pow(max(1, float64(edges)/from), power)
}

// reduceWork is for one component of an input of the given edges. Small inputs get the allowance of minEdges.
func (l level) reduceWork(g *digraph.Graph, edges int) int64 {
	return l.reducePerEdge * int64(g.N()+g.M()) * max(1, l.minEdges/int64(edges))
}

// exchangeWork limits the search for equal cuts that follow the input.
func (l level) exchangeWork(edges int) int64 {
	if l.sketch {
		return 50_000 + 4*int64(edges)
	}
	return 40 * max(int64(edges), l.minEdges)
}

func (l level) restoreWork(edges int) int64 {
	if edges <= alwaysRestored {
		return math.MaxInt64
	}
	return int64(discount(int64(edges)) * float64(l.restorePerEdge*int64(edges)))
}
