package perron

import (
	"context"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
)

// maxFill bounds the entries of the factors, which take 28 bytes each.
const maxFill = 1 << 26

// pivots chooses an order of elimination by Markowitz's rule, least fill first,
// and finds the pattern of the factors on the way.
type pivots struct {
	order []int32
	// For each vertex, the vertices in its row and its column. Until it is
	// eliminated these may hold repeats and vertices that are gone.
	rows, columns        [][]int32
	rowSize, columnSize  []int32 // estimates of the true lengths
	gone                 []bool
	seen                 []int64
	stamp                int64
	queue                costQueue
	arena                []int32
	flops, fill, scanned int64
}

// choose reports whether the pattern can be eliminated within so many multiplications.
func (p *pivots) choose(ctx context.Context, off csr.Rows, limit int64) bool {
	n := off.N()
	p.load(off)
	for len(p.order) < n {
		v := p.queue.pop()
		p.rows[v], p.columns[v] = p.tidy(p.rows[v]), p.tidy(p.columns[v])
		work := int64(len(p.rows[v])) * int64(len(p.columns[v]))
		p.flops += work
		p.fill += int64(len(p.rows[v]) + len(p.columns[v]))
		// Pivots rarely get cheaper, so the cheapest one forecasts the rest.
		forecast := float64(p.flops) + float64(work)*float64(n-len(p.order)-1)/4
		if forecast > float64(limit) || p.scanned > 8*limit || p.fill > maxFill || (len(p.order)%1024 == 0 && ctx.Err() != nil) {
			return false
		}
		p.eliminate(v)
	}
	return true
}

func (p *pivots) load(off csr.Rows) {
	n := off.N()
	p.queue.reset(n)
	p.order, p.arena = buffer.Resize(p.order, n)[:0], buffer.Resize(p.arena, 4*(n+len(off.Col)))[:0]
	p.flops, p.fill, p.scanned, p.stamp = 0, 0, 0, 0
	p.rows, p.columns = buffer.Resize(p.rows, n), buffer.Resize(p.columns, n)
	p.rowSize, p.columnSize = buffer.Resize(p.rowSize, n), buffer.Filled(p.columnSize, n, 0)
	p.gone, p.seen = buffer.Filled(p.gone, n, false), buffer.Filled(p.seen, n, 0)
	for i := range int32(n) {
		p.rows[i] = p.tidy(append(p.carve(len(off.Col[off.Start[i]:off.End[i]])+1), off.Col[off.Start[i]:off.End[i]]...))
		p.rowSize[i] = int32(len(p.rows[i]))
		for _, j := range p.rows[i] {
			p.columnSize[j]++
		}
	}
	for j, size := range p.columnSize {
		p.columns[j] = p.carve(int(size) + 1)
	}
	for i := range int32(n) {
		for _, j := range p.rows[i] {
			p.columns[j] = append(p.columns[j], i)
		}
		p.requeue(i)
	}
}

// eliminate merges the row of v into every row of its column.
func (p *pivots) eliminate(v int32) {
	p.gone[v] = true
	p.order = append(p.order, v)
	row := p.rows[v]
	for _, i := range p.columns[v] {
		p.rowSize[i]--
		// Scanning a hub's row for each of its leaves would be quadratic, so it takes repeats instead.
		scan := len(p.rows[i]) <= 8*len(row)+32 || len(p.rows[i])+len(row) > cap(p.rows[i])
		if scan {
			p.scanned += int64(len(p.rows[i]))
			p.rows[i] = p.tidy(p.rows[i])
			p.rowSize[i] = int32(len(p.rows[i]))
		} else {
			p.stamp++
		}
		p.seen[i] = p.stamp
		for _, j := range row {
			if p.seen[j] != p.stamp {
				p.rows[i], p.columns[j] = p.push(p.rows[i], j), p.push(p.columns[j], i)
				p.rowSize[i]++
				p.columnSize[j]++
			}
		}
		if size := len(p.rows[i]); scan && size > 32 && cap(p.rows[i]) < size+size/4 {
			p.rows[i] = append(p.carve(2*size), p.rows[i]...)
		}
	}
	for _, j := range row {
		p.columnSize[j]--
		p.requeue(j)
	}
	for _, i := range p.columns[v] {
		p.requeue(i)
	}
}

// tidy drops repeats and vertices that are gone, and marks the rest with a new stamp.
func (p *pivots) tidy(list []int32) []int32 {
	p.stamp++
	kept := list[:0]
	for _, v := range list {
		if !p.gone[v] && p.seen[v] != p.stamp {
			p.seen[v] = p.stamp
			kept = append(kept, v)
		}
	}
	return kept
}

// carve returns an empty list with room for size vertices.
func (p *pivots) carve(size int) []int32 {
	if len(p.arena)+size > cap(p.arena) {
		p.arena = make([]int32, 0, 2*cap(p.arena)+size+1024)
	}
	used := len(p.arena)
	p.arena = p.arena[:used+size]
	return p.arena[used : used : used+size]
}

func (p *pivots) push(list []int32, v int32) []int32 {
	if len(list) == cap(list) {
		list = append(p.carve(2*len(list)+2), list...)
	}
	return append(list, v)
}

func (p *pivots) requeue(v int32) {
	p.queue.set(v, uint64(max(p.rowSize[v], 0))*uint64(max(p.columnSize[v], 0)))
}
