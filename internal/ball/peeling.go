package ball

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// peeling removes vertices from a block, least value first, where each removal lowers the
// values of the rows that use the vertex. Of all sets, it finds the one whose least value is greatest.
type peeling struct {
	machine *kernel.Machine
	block   csr.Rows
	columns submatrix.Columns
	indexed bool

	value []float64 // set by the caller
	order []int32   // the vertices as they were removed
	// turn is a removed vertex's place in the order, and for the others -1 less its place in the heap.
	turn    []int32
	heap    []int32
	staying []int32 // scratch
}

// A discount lowers the values of rows as vertices go.
type discount interface {
	// lower allows for one entry, whose column has just gone.
	lower(gone int32, use submatrix.Use)
	// lowerRow allows for all entries of a row whose columns have turns from first up to end. It may stop once the value is below the level.
	lowerRow(i, first, end int32, level float64)
}

func (p *peeling) load(block csr.Rows) {
	n := block.N()
	p.block, p.indexed, p.value, p.turn = block, false, buffer.Resize(p.value, n), buffer.Resize(p.turn, n)
}

func (p *peeling) stays(v int32) bool { return p.turn[v] < 0 }

// dropBelow starts with all vertices, removes those whose value is or falls below the level, and reports whether any stay.
func (p *peeling) dropBelow(level float64, d discount) bool {
	n := len(p.value)
	p.order, p.staying = buffer.Resize(p.order, n)[:0], buffer.Resize(p.staying, n)[:0]
	for v, value := range p.value {
		p.turn[v] = -1
		p.keepOrRemove(int32(v), value >= level)
	}
	// While few rows stay, reading those is quicker than following the columns of the others, and needs no index.
	next, credit := 0, 0
	for next < len(p.order) {
		rows, end := p.staying, len(p.order)
		credit += p.entries(p.order[next:]) - p.entries(rows)
		if credit < 0 && (p.indexed || credit < -len(p.block.Col)) {
			break
		}
		p.staying = p.staying[:0]
		for _, i := range rows {
			d.lowerRow(i, int32(next), int32(end), level)
			p.keepOrRemove(i, p.value[i] >= level)
		}
		next = end
	}
	for ; next < len(p.order) && len(p.order) < n; next++ {
		for _, use := range p.uses(p.order[next]) {
			if !p.stays(use.Row) {
				continue
			}
			d.lower(p.order[next], use)
			if !(p.value[use.Row] >= level) {
				p.remove(use.Row)
			}
		}
	}
	return len(p.order) < n
}

func (p *peeling) entries(rows []int32) (count int) {
	for _, i := range rows {
		count += int(p.block.End[i] - p.block.Start[i])
	}
	return count
}

func (p *peeling) keepOrRemove(v int32, keep bool) {
	if keep {
		p.staying = append(p.staying, v)
	} else {
		p.remove(v)
	}
}

// dropToBest is dropBelow for the highest level that leaves something, if that is no less than the given one.
// The values are then spoilt.
func (p *peeling) dropToBest(level float64, d discount) bool {
	if !p.dropBelow(level, d) {
		return false
	}
	p.heap = p.heap[:0]
	for v := range int32(len(p.value)) {
		if p.stays(v) {
			p.heap = append(p.heap, v)
			p.rise(len(p.heap) - 1)
		}
	}
	// A value below the best only has to go, so it is lowered no further.
	best, before, hopeful := math.Inf(-1), len(p.order), len(p.heap)
	for hopeful > 0 && len(p.heap) > 0 {
		v := p.pop()
		if p.value[v] > best {
			best, before, hopeful = p.value[v], len(p.order), len(p.heap)
		}
		p.remove(v)
		for _, use := range p.uses(v) {
			if !p.stays(use.Row) || p.value[use.Row] < best {
				continue
			}
			d.lower(v, use)
			if p.value[use.Row] < best {
				hopeful--
			}
			p.rise(int(-1 - p.turn[use.Row]))
		}
	}
	for _, v := range p.order[before:] {
		p.turn[v] = -1
	}
	p.order = p.order[:before]
	return true
}

func (p *peeling) remove(v int32) { p.turn[v], p.order = int32(len(p.order)), append(p.order, v) }

func (p *peeling) uses(v int32) []submatrix.Use {
	if !p.indexed {
		p.columns.Index(p.machine, p.block)
		p.indexed = true
	}
	return p.columns.Of(v)
}

func (p *peeling) put(at int, v int32) { p.heap[at], p.turn[v] = v, int32(-1-at) }

func (p *peeling) rise(at int) {
	v := p.heap[at]
	for ; at > 0 && p.value[v] < p.value[p.heap[(at-1)/2]]; at = (at - 1) / 2 {
		p.put(at, p.heap[(at-1)/2])
	}
	p.put(at, v)
}

// pop sinks the gap at the top to a leaf, and lets the last vertex rise from there.
func (p *peeling) pop() int32 {
	top, last, at := p.heap[0], len(p.heap)-1, 0
	for child := 1; child < last; at, child = child, 2*child+1 {
		if child+1 < last && p.value[p.heap[child+1]] < p.value[p.heap[child]] {
			child++
		}
		p.put(at, p.heap[child])
	}
	p.heap[at] = p.heap[last]
	if p.heap = p.heap[:last]; at < last {
		p.rise(at)
	}
	return top
}
