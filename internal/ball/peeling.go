package ball

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/submatrix"
)

// peeling removes vertices from a block, least value first, where each removal lowers the
// values of the rows that use the vertex. Of all sets, it finds the one whose least value is greatest.
type peeling struct {
	block   csr.Rows
	columns submatrix.Columns
	indexed bool

	value []float64 // set by the caller
	order []int32   // the vertices as they were removed
	// turn is a removed vertex's place in the order, and for the others -1 less its place in the heap.
	turn []int32
	heap []int32
}

// A discount lowers the value of a row, given its entry for a vertex that has just gone.
type discount func(gone int32, use submatrix.Use)

func (p *peeling) load(block csr.Rows) {
	n := block.N()
	p.block, p.indexed, p.value, p.turn = block, false, buffer.Resize(p.value, n), buffer.Resize(p.turn, n)
}

func (p *peeling) stays(v int32) bool { return p.turn[v] < 0 }

// dropBelow starts with all vertices, removes those whose value is or falls below the level, and reports whether any stay.
func (p *peeling) dropBelow(level float64, lower discount) bool {
	p.order = p.order[:0]
	for v, value := range p.value {
		if p.turn[v] = -1; !(value >= level) {
			p.remove(int32(v))
		}
	}
	for next := 0; next < len(p.order) && len(p.order) < len(p.value); next++ {
		for _, use := range p.uses(p.order[next]) {
			if p.stays(use.Row) {
				if lower(p.order[next], use); !(p.value[use.Row] >= level) {
					p.remove(use.Row)
				}
			}
		}
	}
	return len(p.order) < len(p.value)
}

// dropToBest is dropBelow for the highest level that leaves something, if that is no less than the given one.
// The values are then spoilt.
func (p *peeling) dropToBest(level float64, lower discount) bool {
	if !p.dropBelow(level, lower) {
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
			if lower(v, use); p.value[use.Row] < best {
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
		p.columns.Index(p.block)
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
