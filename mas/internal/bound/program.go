// Package bound proves how much a graph must lose.
//
// Every cycle loses an edge, so any packing of cycles within the edge weights is a lower bound.
// The best packing is the dual of the covering program: give the edges lengths x from 0 to 1, of least
// total weight times length, so that each cycle is at least 1 long. Further rows and branching close the gap.
package bound

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
	"github.com/decycle-go/decycle/mas/internal/proof"
)

// program solves the covering program over a pool of rows by the proximal point method. Each proximal
// step is approximated by coordinate ascent on the amounts of the rows. Only the free edges that are
// in some row have a column, so a step costs nothing for the others.
type program struct {
	*network
	// column holds for each edge its column, or else unused, kept or cut.
	column  []int32
	decided []int32
	paid    float64 // the weight of the edges decided as cut
	turned  []int32 // those of them that are turned
	// lengths are the edges' lengths as last shown, by side of the network.
	lengths [2][]float32

	columns []column
	centre  []float64 // the lengths after the last proximal step
	edges   []int32   // of the columns

	rows    []row
	members []int32         // the columns of all rows
	known   map[uint64]bool // the hashes of the rows
	budgets []budget
	// The spares and the piles are room for forget to deal out one block.
	spareRows    []row
	spareMembers []int32
	piles        [2 * (longRow + 1)][]int32

	// stride is how far an edge's length moves in one step when its load is twice its weight.
	stride float64
	// ceiling is a weight that is known to be enough.
	ceiling float64
	packing packing
}

const (
	unused = -1 - iota
	kept
	cut
	// A turned edge is cut because its target comes first. So all paths from its source to its target are cut too.
	turned
)

type column struct {
	// level is centre + rate×(load − weight). Held to the span from 0 to 1, it is the edge's length.
	level, rate float64
}

// row is what the decisions leave of a [proof.Row].
type row struct {
	amount, need float64
	// step is the amount that lengthens the row by 1 at most.
	step       float64
	start, end int32
	idle       int32
	source     *proof.Row
}

const firstStride = 1.2

func newProgram(net *network) *program {
	m := net.g.M()
	p := &program{network: net, stride: firstStride, column: pages.Make[int32](m), known: map[uint64]bool{}}
	p.lengths = [2][]float32{pages.Make[float32](m), pages.Make[float32](m)}
	for e, w := range net.g.Out.Val {
		p.column[e] = unused
		if digraph.IsPin(w) {
			p.column[e] = kept
		}
	}
	return p
}

// clamp holds x to the span from 0 to 1, with no branch.
func clamp(x float64) float64 {
	const one = 0x3ff << 52
	return math.Float64frombits(uint64(min(max(int64(math.Float64bits(x)), 0), one)))
}

// positive returns max(x, 0) with no branch.
func positive(x float64) float64 {
	return math.Float64frombits(uint64(max(int64(math.Float64bits(x)), 0)))
}

func (p *program) weight(c int32) float64 { return p.g.Out.Val[p.edges[c]] }

func (p *program) columnsOf(r *row) []int32 { return p.members[r.start:r.end] }

func (p *program) length(e int32) float64 { return float64(p.lengths[outward][e]) }

// penalised returns the length of an entry of one side, with its share of a penalty.
func (p *program) penalised(side int, entry int32, penalty float32) float32 {
	return p.lengths[side][entry] + penalty*p.penalties[side][entry]
}

func (p *program) show(e int32, length float64) {
	p.lengths[outward][e], p.lengths[inward][p.mirror[e]] = float32(length), float32(length)
}

// showAll brings all lengths up to date.
func (p *program) showAll() (work int) {
	for c, e := range p.edges {
		p.show(e, p.centre[c])
	}
	return 3 * len(p.edges)
}

// use returns the column of a free edge, which starts at the given length if it is new.
func (p *program) use(e int32, length float64) int32 {
	if p.column[e] == unused {
		w := p.g.Out.Val[e]
		rate := p.stride / max(w, 1e-300)
		p.column[e] = int32(len(p.columns))
		p.columns, p.centre, p.edges = append(p.columns, column{length - rate*w, rate}), append(p.centre, length), append(p.edges, e)
	}
	return p.column[e]
}

func (p *program) passWork() int {
	return 6*len(p.rows) + 3*len(p.members)/2 + len(p.columns) + 4*len(p.budgets)*p.g.M()/p.g.N()
}

func (p *program) push(members []int32, amount float64) {
	columns := p.columns
	for _, c := range members {
		columns[c].level += amount * columns[c].rate
	}
}

// adjust moves a row's amount toward making it exactly as long as it needs.
func (p *program) adjust(r *row) {
	members, columns, shortfall := p.columnsOf(r), p.columns, r.need
	for _, c := range members {
		shortfall -= clamp(columns[c].level)
	}
	if amount := positive(r.amount + shortfall*r.step); amount != r.amount {
		p.push(members, amount-r.amount)
		r.amount = amount
	}
}

// idleEvery is how many steps it takes until one looks at the idle rows, few of which come back.
const idleEvery = 4

// step takes the k-th proximal step of a series.
func (p *program) step(k int) (work int) {
	all := k%idleEvery == 0
	work = p.passWork()
	for k := range p.rows {
		if r := &p.rows[k]; all || r.idle == 0 || r.amount > 0 {
			p.adjust(r)
		} else {
			work -= 4 + 3*int(r.end-r.start)/2
		}
	}
	for k := range p.budgets {
		p.reprice(&p.budgets[k])
	}
	centre := p.centre[:len(p.columns)]
	for c := range p.columns {
		length := clamp(p.columns[c].level)
		p.columns[c].level += length - centre[c]
		centre[c] = length
	}
	return work
}

// insert puts a row in the pool with the given amount, unless the decisions meet it.
func (p *program) insert(source *proof.Row, amount float64) bool {
	r := row{amount: amount, need: float64(source.Need), start: int32(len(p.members)), source: source}
	for _, e := range source.Edges {
		if e >= 0 && p.column[e] == cut {
			r.need--
		}
	}
	if r.need <= 0 || len(p.members) > math.MaxInt32-len(source.Edges) {
		return false
	}
	rate, repeats := 0.0, 0.0
	for k, e := range source.Edges {
		if e < 0 || p.column[e] < unused {
			continue
		}
		repeats++
		if k == 0 || e != source.Edges[k-1] {
			repeats = 0
		}
		c := p.use(e, 0)
		p.members = append(p.members, c)
		rate += (2*repeats + 1) * p.columns[c].rate // which adds up to the square of the count
	}
	// A row with no free edge cannot be met, and any amount fits it.
	r.end, r.step = int32(len(p.members)), p.ceiling
	if r.end > r.start {
		r.step = 1 / rate
	}
	p.push(p.columnsOf(&r), amount)
	p.rows = append(p.rows, r)
	p.known[source.Hash] = true
	return true
}

// add puts a row that is too short in the pool, and shows the lengths that this leads to.
func (p *program) add(source *proof.Row) bool {
	if !p.insert(source, 0) {
		return false
	}
	r := &p.rows[len(p.rows)-1]
	p.adjust(r)
	for _, c := range p.columnsOf(r) {
		p.show(p.edges[c], clamp(p.columns[c].level))
	}
	return true
}

// poolRows limits the pool, besides some rows for each vertex. A large dense graph would add millions, each
// of which costs some hundred bytes and slows every step, while the bound stays far from the cut.
const poolRows = 1 << 19

func (p *program) mostRows() int { return poolRows + 8*p.g.N() }

func (p *program) full() bool { return len(p.rows) >= p.mostRows() }

// reserve makes room for a full pool. Growing to that size step by step would leave several times as much garbage.
func (p *program) reserve() {
	m := p.g.M()
	p.rows, p.members = slices.Grow(p.rows, p.mostRows()+m/8), slices.Grow(p.members, 4*p.mostRows())
	p.columns, p.centre, p.edges = slices.Grow(p.columns, m), slices.Grow(p.centre, m), slices.Grow(p.edges, m)
}

// maxIdle is how many calls of forget a row survives with no amount.
const maxIdle = 10

const (
	// mixRows is how many rows are dealt out together, few enough that their columns stay in the cache.
	mixRows = 2048
	// Rows of longRow columns or more share their piles.
	longRow = 15
)

// forget drops the rows that have long had no amount, and deals the others out anew. Rows that were found together share
// edges, so each would wait for the last. Rows of one length and state, side by side, spare the processor wrong guesses.
func (p *program) forget() (work int) {
	rows, members := p.rows[:0], p.members[:0]
	for block := range slices.Chunk(p.rows, mixRows) {
		// What is dealt out overwrites the block, so it is read from a copy.
		base := block[0].start
		p.spareRows = append(p.spareRows[:0], block...)
		p.spareMembers = append(p.spareMembers[:0], p.members[base:block[len(block)-1].end]...)
		block = p.spareRows
		for k := range block {
			// The prime exceeds the size of a block, so this takes each row once.
			at := k * 7919 % len(block)
			r := &block[at]
			r.idle++
			if r.amount > 0 {
				r.idle = 0
			}
			if r.idle > maxIdle {
				delete(p.known, r.source.Hash)
				continue
			}
			pile := &p.piles[2*min(r.end-r.start, longRow)+min(r.idle, 1)]
			*pile = append(*pile, int32(at))
		}
		for k, pile := range p.piles {
			for _, at := range pile {
				r, start := block[at], len(members)
				members = append(members, p.spareMembers[r.start-base:r.end-base]...)
				r.start, r.end = int32(start), int32(len(members))
				rows = append(rows, r)
			}
			p.piles[k] = pile[:0]
		}
	}
	p.rows, p.members = rows, members
	return p.passWork() + 6*len(p.rows)
}

// estimate returns about the program's value: that of the Lagrangian, in which the errors of lengths and amounts only multiply.
func (p *program) estimate() float64 {
	total := p.paid
	for k := range p.rows {
		total += p.rows[k].amount * p.rows[k].need
	}
	for _, b := range p.budgets {
		total -= b.price * b.left
	}
	for c, length := range p.centre {
		total += length * (length - p.columns[c].level) / p.columns[c].rate
	}
	return total
}
