package submatrix

import (
	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// Block is a diagonal block, numbered from 0.
type Block struct {
	csr.Rows
	// Vertices holds the vertex behind each row.
	Vertices []int32
	entries  []int32 // nil when the block is the whole matrix
}

// Entry returns the place in the whole matrix of the block's entry k.
func (b *Block) Entry(k int32) int32 {
	if b.entries == nil {
		return k
	}
	return b.entries[k]
}

// Value is [csr.Rows.Value] without its copy of the slices, which shows in loops over entries.
func (b *Block) Value(k int32) float64 {
	if b.Val == nil {
		return 1
	}
	return b.Val[k]
}

// Extractor copies blocks into storage that it reuses.
type Extractor struct {
	// Trace makes [Block.Entry] usable.
	Trace bool
	// Machine, if set, copies rows in parallel, and so leaves gaps between them.
	Machine *kernel.Machine

	local                  []int32 // a vertex's number in the block, or -1
	listed                 []uint8
	vertices               []int32
	ptr, end, col, entries []int32
	val                    []float64
}

// Sorted returns distinct vertices in increasing order, by a pass over all n of them.
func (e *Extractor) Sorted(vertices []int32, n int) []int32 {
	e.listed = buffer.Filled(e.listed, n, 0)
	for _, v := range vertices {
		e.listed[v] = 1
	}
	sorted, at := buffer.Resize(e.vertices, len(vertices)+1), 0
	for v, listed := range e.listed {
		sorted[at] = int32(v)
		at += int(listed)
	}
	e.vertices = sorted[:at]
	return e.vertices
}

// Extract returns the block of a on distinct vertices. It is valid until the next call, and may share storage with both arguments.
func (e *Extractor) Extract(a csr.Rows, vertices []int32) Block {
	n := len(vertices)
	if 4*n >= a.N() {
		// A large block keeps the matrix's numbering, so that both are read in sequence.
		if vertices = e.Sorted(vertices, a.N()); n == a.N() {
			return Block{Rows: a, Vertices: vertices}
		}
	}
	if len(e.local) < a.N() {
		e.local = buffer.Filled(e.local, a.N(), -1)
	}
	room := 0
	for k, v := range vertices {
		e.local[v] = int32(k)
		room += int(a.End[v] - a.Start[v])
	}
	e.ptr, e.col = buffer.Resize(e.ptr, n+1), buffer.Resize(e.col, room)
	b := Block{Rows: csr.Rows{Start: e.ptr[:n], End: e.ptr[1:], Col: e.col}, Vertices: vertices}
	if a.Val != nil {
		e.val = buffer.Resize(e.val, room)
		b.Val = e.val
	}
	if e.Trace {
		e.entries = buffer.Resize(e.entries, room+1)
		b.entries = e.entries
	}
	e.ptr[0] = 0
	if e.Machine != nil && room >= gapsFrom {
		b.End = e.copyInParallel(b, a)
	} else {
		for i, v := range vertices {
			b.End[i] = b.copyRow(&a, v, b.Start[i], e.local)
		}
	}
	for _, v := range vertices {
		e.local[v] = -1
	}
	return b
}

// gapsFrom is the number of entries from which a parallel copy pays. Callers size their
// work by where the last row ends, so the layout must not depend on the number of threads.
const gapsFrom = 20_000

// copyInParallel gives each row as much room as it has in a, and returns where the rows end.
func (e *Extractor) copyInParallel(b Block, a csr.Rows) []int32 {
	for i, v := range b.Vertices {
		e.ptr[i+1] = e.ptr[i] + a.End[v] - a.Start[v]
	}
	e.end = buffer.Resize(e.end, b.N())
	e.Machine.Split(b.N(), 2*len(b.Col), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			e.end[i] = b.copyRow(&a, b.Vertices[i], b.Start[i], e.local)
		}
	})
	return e.end
}

// cachedColumns is the size up to which their new numbers stay in the cache.
const cachedColumns = 1 << 17

// copyRow copies the block's part of row v of a to the given place, and returns where it ends.
func (b *Block) copyRow(a *csr.Rows, v, at int32, local []int32) int32 {
	start, end := a.Start[v], a.End[v]
	if b.Val == nil && b.entries == nil && len(local) < cachedColumns {
		col := b.Col
		for _, j := range a.Col[start:end] {
			inside := local[j]
			col[at] = inside
			at += 1 + inside>>31
		}
		return at
	}
	// Looking the columns up first lets their cache misses overlap.
	row, outside := b.Col[at:][:end-start], int32(0)
	for k, j := range a.Col[start:end] {
		row[k] = local[j]
		outside |= row[k]
	}
	if outside >= 0 && b.entries == nil {
		if b.Val != nil {
			copy(b.Val[at:], a.Val[start:end])
		}
		return at + end - start
	}
	col, val, entries := b.Col, b.Val, b.entries
	for k, j := range row {
		col[at] = j
		if val != nil {
			val[at] = a.Val[start+int32(k)]
		}
		if entries != nil {
			entries[at] = start + int32(k)
		}
		at += 1 + j>>31 // an entry from outside is overwritten by the next
	}
	return at
}
