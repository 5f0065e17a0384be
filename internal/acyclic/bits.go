package acyclic

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/wide"
)

// bitMatrix is X for dense blocks with unit weights.
// Its methods are those of [rows.Sparse].
type bitMatrix struct {
	ball          *rows.Ball
	kept, columns *kernel.Bits // X, and the transpose of A
	n             int
	live          []uint64
	budgets       []uint16
	ranked        []uint64
	order         []int32
}

// Load reports whether the ball's block suits bits, and if so sets X to it. All budgets must be whole numbers.
func (d *bitMatrix) Load(machine *kernel.Machine, b *rows.Ball) bool {
	n := b.N()
	if b.Val != nil || b.Limits.Pinned != nil || n >= math.MaxUint16 || !kernel.DenseEnough(n, int(b.End[n-1])) {
		return false
	}
	if d.ball = b; d.n != n {
		d.kept, d.columns, d.n = machine.NewBits(n), machine.NewBits(n), n
	}
	if !d.kept.Load(kernel.Rows(b.Rows)) {
		return false
	}
	d.kept.Transpose(d.columns)
	d.live, d.budgets = buffer.Resize(d.live, (n+63)/64), buffer.Resize(d.budgets, n)
	return true
}

// Multiply sets y to X·v on the live rows.
func (d *bitMatrix) Multiply(y, v []float64) { d.kept.Mul(y, v) }

// Minimize updates all rows in one sweep over the sorted columns.
func (d *bitMatrix) Minimize(live []int32, key []wide.Float) (changed int) {
	const vertexBits = 16
	// The key is rough, so its last bits can make room for the vertex, and the sort is of plain integers.
	d.ranked, d.order = d.ranked[:0], d.order[:0]
	for _, v := range live {
		d.ranked = append(d.ranked, math.Float64bits(key[v].Float64())>>vertexBits<<vertexBits|uint64(v))
		d.budgets[v] = uint16(min(d.ball.BudgetOf(v), math.MaxUint16))
	}
	slices.Sort(d.ranked)
	for _, item := range slices.Backward(d.ranked) {
		d.order = append(d.order, int32(uint16(item)))
	}
	d.kept.MinimalRows(d.columns, d.order, d.budgets)
	return len(live)
}

// NextLive is [rows.Sparse.NextLive].
func (d *bitMatrix) NextLive(i, cursor int32) (column, next int32) {
	column = int32(d.kept.NextInRow(int(i), d.live, int(cursor)))
	return column, column + 1
}

// Retire notes that a vertex has settled.
func (d *bitMatrix) Retire(v int32) { d.live[v/64] &^= 1 << (v % 64) }

// Keep has nothing to remember, since every update starts from A.
func (d *bitMatrix) Keep() {}

// Revive makes just the given vertices live.
func (d *bitMatrix) Revive(live []int32) {
	clear(d.live)
	for _, v := range live {
		d.live[v/64] |= 1 << (v % 64)
	}
}
