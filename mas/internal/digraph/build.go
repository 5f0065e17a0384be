package digraph

import (
	"math"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/assemble"
	"github.com/decycle-go/decycle/internal/pages"
)

// Builder makes a graph from the edges into vertex 0, then those into vertex 1, and so on.
// It merges parallel edges and leaves out loops and edges that weigh nothing.
type Builder struct {
	// Forced is the weight left out that every order cuts.
	Forced float64

	ptr, col []int32
	val      []float64
	slot     []int32 // one past where each source was last stored
	row      int32   // where the current row starts
}

// NewBuilder returns a builder for n vertices and about m edges.
func NewBuilder(n, m int) *Builder {
	return &Builder{
		ptr: pages.Make[int32](n + 1)[:1], col: pages.Make[int32](m)[:0], val: pages.Make[float64](m)[:0], slot: pages.Make[int32](n),
	}
}

// Add adds an edge from source to the current vertex.
func (b *Builder) Add(source int32, w float64) {
	switch k := b.slot[source]; {
	case int(source) == len(b.ptr)-1:
		b.Forced += w
	case k > b.row:
		b.val[k-1] += w
	case w > 0:
		b.col, b.val = append(b.col, source), append(b.val, w)
		b.slot[source] = int32(len(b.col))
	}
}

// Limit pins each edge of the current vertex that weighs more than the budget, and reports whether the others together do.
func (b *Builder) Limit(budget float64) bool {
	total := 0.0
	for k := int(b.row); k < len(b.val); k++ {
		if b.val[k] > budget {
			b.val[k] = math.Inf(1)
		} else {
			total += b.val[k]
		}
	}
	return total > budget
}

// Next moves on to the next vertex.
func (b *Builder) Next() {
	b.row = int32(len(b.col))
	b.ptr = append(b.ptr, b.row)
}

// Graph returns the finished graph.
func (b *Builder) Graph() *Graph {
	in := rowsOf(b.ptr, b.col, b.val)
	return &Graph{In: in, Out: Transpose(in)}
}

// Cancelled returns the finished graph after cancelling opposite edges. Every order cuts
// one of the two, so the lesser weight comes off both and goes to Forced.
func (b *Builder) Cancelled() *Graph {
	g := b.Graph()
	in, out := &g.In, &g.Out
	clear(b.slot)
	cancelled := false
	for v := range int32(g.N()) {
		start := in.Start[v]
		for k, u := range Ends(in, v) {
			b.slot[u] = start + int32(k) + 1
		}
		targets, weights := Row(out, v)
		for k, u := range targets {
			if slot := b.slot[u]; slot > start {
				common := min(weights[k], in.Val[slot-1], math.MaxFloat64)
				lighten(out, out.Start[v]+int32(k), common)
				lighten(in, slot-1, common)
				if u < v { // the pair comes up at both ends
					b.Forced += common
				}
				cancelled = true
			}
		}
	}
	if cancelled {
		Compact(in)
		Compact(out)
	}
	return g
}

func lighten(rows *csr.Rows, edge int32, weight float64) {
	rows.Val[edge] -= weight
	if rows.Val[edge] == 0 {
		rows.Col[edge] = Dropped
	}
}

func rowsOf(ptr, col []int32, val []float64) csr.Rows {
	return csr.Rows{Start: ptr[:len(ptr)-1], End: ptr[1:], Col: col, Val: val}
}

// Dropped stands in place of a neighbour, and marks an entry for [Compact] to remove.
const Dropped = -1

// Compact removes the dropped entries from rows whose Start and End share one array.
func Compact(rows *csr.Rows) {
	col, val := rows.Col, rows.Val
	kept, k := int32(0), int32(0)
	for v, end := range rows.End {
		for ; k < end; k++ {
			u := col[k]
			col[kept] = u
			if val != nil {
				val[kept] = val[k]
			}
			kept += 1 + u>>31 // 1 unless it is dropped, with no branch
		}
		rows.End[v] = kept
	}
	rows.Col = col[:kept]
	if val != nil {
		rows.Val = val[:kept]
	}
}

// Transpose returns the same edges listed at their other ends. The rows must have no gaps between them.
func Transpose(rows csr.Rows) csr.Rows { return TransposeOn(assemble.Serial{}, rows) }

// TransposeOn is [Transpose] on several threads.
func TransposeOn(threads assemble.Threads, rows csr.Rows) csr.Rows {
	t := assemble.Transpose(threads, rows.End, rows.Col, rows.Val)
	return rowsOf(t.Ptr, t.Col, t.Val)
}

// Filter returns the graph of the edges that keep accepts by their index in g.Out.
func (g *Graph) Filter(keep func(edge int32) bool) *Graph {
	b := NewBuilder(g.N(), g.M())
	for v := range int32(g.N()) {
		for k := g.Out.Start[v]; k < g.Out.End[v]; k++ {
			if keep(k) {
				b.Add(g.Out.Col[k], g.Out.Val[k])
			}
		}
		b.Next()
	}
	reversed := b.Graph()
	return &Graph{In: reversed.Out, Out: reversed.In}
}
