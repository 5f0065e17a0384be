package mas

import (
	"math"

	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

// level is what an [Effort] allows.
type level struct {
	// Each lane searches for perEdge times the edges left after reduction, counting at least minEdges and discounting more.
	perEdge  meter.Work
	minEdges int
	// perVertex is added for each vertex left.
	perVertex meter.Work
	// firstRound is the work of the first of the rounds, which grow from there.
	firstRound meter.Work
	// reducePerEdge limits the reductions, and minGain is the share of edges that makes a pass worth its time.
	reducePerEdge meter.Work
	minGain       float64
	// A component of largePart edges, in an input of largeInput, is ordered before it is reduced. With startOnly, that is all it gets.
	largePart, largeInput int
	startOnly             bool
	// overtime gives the trees that are about to close a little more than as much work again, once the search is over.
	overtime bool
	// noTables leaves even the smallest parts to the program, which lets tests compare it with brute force.
	noTables bool
	// restorePerEdge limits the last pass on graphs of more than alwaysRestored edges; 0 leaves it out.
	restorePerEdge meter.Work
}

// largePart is the edges from which a step over all of them takes long enough to matter beside a deadline.
const largePart = 1 << 19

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
	l := level{minEdges: 100_000, firstRound: 1e6, largePart: largePart, largeInput: 50_000, reducePerEdge: mostReducePerEdge, restorePerEdge: 1000}
	switch {
	case opt.Time > 0:
	case opt.Effort == Default:
		l.perEdge, l.reducePerEdge, l.overtime = 12_000, 3000, true
	case opt.Effort == High:
		l.perEdge, l.restorePerEdge = 120_000, 10_000
	default:
		l.perEdge, l.perVertex, l.firstRound = 10, 1000, meter.Unlimited
		l.reducePerEdge, l.minGain, l.restorePerEdge = 200, 0.01, 0
		l.largePart, l.startOnly = 0, true
	}
	return l
}

// isLarge reports whether some of an input's edges are so many that a stage has to ask whether it can afford them.
func (l level) isLarge(input, edges int) bool { return input >= l.largeInput && edges >= l.largePart }

// searchWork returns the work of each lane on a graph of the given size.
func (l level) searchWork(vertices, edges int) meter.Work {
	return meter.Work(discount(edges)*float64(l.perEdge*meter.Work(max(edges, l.minEdges)))) + l.perVertex*meter.Work(vertices)
}

// discount keeps the time about linear past the cache, where each unit of work takes longer.
func discount(edges int) float64 {
	const from, power = 25_000, -0.3
	return math.Pow(max(1, float64(edges)/from), power)
}

// reduceWork is for one component of an input of the given edges. Small inputs get the allowance of minEdges.
func (l level) reduceWork(g *digraph.Graph, edges int) meter.Work {
	return l.reducePerEdge * meter.Work((g.N()+g.M())*max(1, l.minEdges/edges))
}

// exchangeWork limits the search for equal cuts that follow the input.
func (l level) exchangeWork(edges int) meter.Work {
	if l.startOnly {
		return 50_000 + 4*meter.Work(edges)
	}
	return 40 * meter.Work(max(edges, l.minEdges))
}

func (l level) restoreWork(edges int) meter.Work {
	if edges <= alwaysRestored {
		return meter.Unlimited
	}
	return meter.Work(discount(edges) * float64(l.restorePerEdge*meter.Work(edges)))
}
