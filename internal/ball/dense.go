package ball

import (
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/kernel"
)

// denseRows is X as a bit matrix, for dense components with unit weights under the [Acyclic] rule.
type denseRows struct {
	s             *Solver
	kept, columns *kernel.Bits // X, and the transpose of A
	n             int
	live          []uint64
	budgets       []uint16
	ranked        []uint64
	order         []int32
}

// load reports whether the solver's component suits bits, and if so sets X = A.
func (d *denseRows) load() bool {
	s, a := d.s, d.s.Component.Rows
	n := a.N()
	if s.rule != Acyclic || a.Val != nil || s.limits.Pinned != nil || n >= math.MaxUint16 || !kernel.DenseEnough(n, int(a.End[n-1])) {
		return false
	}
	if d.n != n {
		d.kept, d.columns, d.n = s.machine.NewBits(n), s.machine.NewBits(n), n
	}
	if !d.kept.Load(kernel.Rows(a)) {
		return false
	}
	d.kept.Transpose(d.columns)
	d.live, d.budgets = buffer.Resize(d.live, (n+63)/64), buffer.Resize(d.budgets, n)
	d.revive()
	return true
}

func (d *denseRows) multiply(y, v []float64) {
	d.kept.Mul(y, v)
	for _, settled := range d.s.order {
		y[settled] = 0
	}
}

func (d *denseRows) minimize(bool, float64) int {
	const vertexBits = 16
	s := d.s
	// The vector is rough, so its last bits can make room for the vertex, and the sort is of plain integers.
	d.ranked, d.order = d.ranked[:0], d.order[:0]
	for _, v := range s.live {
		d.ranked = append(d.ranked, math.Float64bits(s.key[v].Float64())>>vertexBits<<vertexBits|uint64(v))
		d.budgets[v] = uint16(min(s.budgetOf(v), math.MaxUint16))
	}
	slices.Sort(d.ranked)
	for _, item := range slices.Backward(d.ranked) {
		d.order = append(d.order, int32(uint16(item)))
	}
	d.kept.MinimalRows(d.columns, d.order, d.budgets)
	return len(s.live)
}

func (d *denseRows) nextLive(i, cursor int32) (column, next int32) {
	column = int32(d.kept.NextInRow(int(i), d.live, int(cursor)))
	return column, column + 1
}

func (d *denseRows) retire(v int32) { d.live[v/64] &^= 1 << (v % 64) }

func (d *denseRows) revive() {
	clear(d.live)
	for _, v := range d.s.live {
		d.live[v/64] |= 1 << (v % 64)
	}
}
