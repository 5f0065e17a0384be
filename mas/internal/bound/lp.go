// Package bound proves how much a graph must lose.
//
// Every cycle loses an edge, so any packing of cycles within the edge weights is a lower bound.
// The best packing is the dual of the covering program: give the edges lengths x ≥ 0 of least
// total weight times length, so that each cycle is at least 1 long.
package bound

import (
	"math"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// program solves the covering program over a pool of cycles by the proximal point method. Each proximal
// step is approximated by coordinate ascent on the amounts of the cycles. Edges go by their index in g.Out.
type program struct {
	g      *digraph.Graph
	edges  []edge
	centre []float64 // the lengths after the last proximal step
	// capacity is an edge's weight: +Inf once it must stay, and 0 once it is cut.
	capacity []float64
	// infeasible is set when a cycle has only edges that must stay.
	infeasible bool

	cycles  []cycle
	members []int32 // the edges of all cycles, pins left out
	known   map[uint64]struct{}

	room    []float64 // capacity that the last packing left
	amounts []float64 // the last packing
}

type edge struct {
	// level is centre + rate×(load − weight). Its positive part is the edge's length.
	level float64
	rate  float64 // 0 for an edge that is fixed
}

type cycle struct {
	amount     float64
	hash       uint64
	start, end int32
	idle       int32
}

// stride is how far an edge's length moves in one step when its load is twice its weight.
const stride = 0.7

// cutLength is the length of a cut edge. Any value above 1 drains the cycles through it.
const cutLength = 2

func newProgram(g *digraph.Graph) *program {
	m := g.M()
	p := &program{
		g: g, edges: pages.Make[edge](m), centre: pages.Make[float64](m), capacity: pages.Clone(g.Out.Val),
		room: pages.Make[float64](m), known: map[uint64]struct{}{},
	}
	for e, w := range g.Out.Val {
		if !digraph.IsPin(w) {
			p.edges[e] = edge{level: -stride, rate: rateFor(w)}
		}
	}
	return p
}

func rateFor(weight float64) float64 { return stride / max(weight, 1e-300) }

// positive returns max(x, 0) with no branch.
func positive(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}

func (p *program) length(e int32) float64 { return positive(p.edges[e].level) }

func (p *program) isFree(e int32) bool { return p.edges[e].rate > 0 }

func (p *program) edgesOf(c *cycle) []int32 { return p.members[c.start:c.end] }

// fix decides an edge for good, until it is released.
func (p *program) fix(e int32, cut bool) {
	p.edges[e], p.centre[e], p.capacity[e] = edge{}, 0, math.Inf(1)
	if cut {
		p.edges[e].level, p.centre[e], p.capacity[e] = cutLength, cutLength, 0
	}
}

// release frees a fixed edge. Call reload before the next ascent.
func (p *program) release(e int32) {
	w := p.g.Out.Val[e]
	p.edges[e].rate, p.centre[e], p.capacity[e] = rateFor(w), min(p.centre[e], 1), w
	p.infeasible = false
}

// reload computes the levels afresh from the amounts.
func (p *program) reload() (work int) {
	for e := range p.edges {
		if p.isFree(int32(e)) {
			p.edges[e].level = p.centre[e] - p.edges[e].rate*p.capacity[e]
		}
	}
	for k := range p.cycles {
		p.push(p.edgesOf(&p.cycles[k]), p.cycles[k].amount)
	}
	return p.passWork()
}

func (p *program) passWork() int { return 8*len(p.cycles) + 2*len(p.members) + len(p.edges) }

func (p *program) push(edges []int32, amount float64) {
	for _, e := range edges {
		p.edges[e].level += amount * p.edges[e].rate
	}
}

// adjust moves a cycle's amount toward making it exactly 1 long.
func (p *program) adjust(c *cycle) {
	edges := p.edgesOf(c)
	shortfall, rate := 1.0, 0.0
	for _, e := range edges {
		shortfall -= positive(p.edges[e].level)
		rate += p.edges[e].rate
	}
	if c.amount == 0 && shortfall <= 0 {
		return
	}
	if rate == 0 && shortfall > 0 {
		p.infeasible = true
		return
	}
	amount := positive(c.amount + shortfall/rate)
	p.push(edges, amount-c.amount)
	c.amount = amount
}

// step takes one proximal step.
func (p *program) step() (work int) {
	for k := range p.cycles {
		p.adjust(&p.cycles[k])
	}
	for e := range p.edges {
		length := p.length(int32(e))
		p.edges[e].level += length - p.centre[e]
		p.centre[e] = length
	}
	return p.passWork()
}

// add puts a cycle in the pool unless it is there already.
func (p *program) add(edges []int32) bool {
	hash := uint64(0)
	for _, e := range edges {
		h := uint64(e+1) * 0x9e3779b97f4a7c15
		hash += (h ^ h>>32) * 0xd6e8feb86659fd93 >> 3 * h
	}
	if _, found := p.known[hash]; found || len(p.members) > math.MaxInt32-len(edges) {
		return false
	}
	p.known[hash] = struct{}{}
	start := len(p.members)
	for _, e := range edges {
		if !digraph.IsPin(p.g.Out.Val[e]) {
			p.members = append(p.members, e)
		}
	}
	p.cycles = append(p.cycles, cycle{hash: hash, start: int32(start), end: int32(len(p.members))})
	p.adjust(&p.cycles[len(p.cycles)-1])
	return true
}

// maxIdle is how many calls of forget a cycle survives with no amount.
const maxIdle = 10

// forget drops the cycles that have long had no amount.
func (p *program) forget() (work int) {
	cycles, members := p.cycles[:0], p.members[:0]
	for _, c := range p.cycles {
		if c.idle++; c.amount > 0 {
			c.idle = 0
		}
		if c.idle > maxIdle {
			delete(p.known, c.hash)
			work += 40
			continue
		}
		start := len(members)
		members = append(members, p.edgesOf(&c)...)
		c.start, c.end = int32(start), int32(len(members))
		cycles = append(cycles, c)
	}
	p.cycles, p.members = cycles, members
	return work + p.passWork()/2
}

// estimate returns the weight times length of all edges, which tends to the program's value.
func (p *program) estimate() (total float64) {
	for e, length := range p.centre {
		if length > 0 {
			total += min(length, 1) * p.g.Out.Val[e]
		}
	}
	return total
}
