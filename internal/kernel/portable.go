//go:build !amd64 || purego

package kernel

import "runtime"

func bestLevel() level { return generic }

func (level) mulRows(dst, x []float64, a Rows, _ bool) { mulRowsGeneric(dst, x, a) }

func (level) mulSlices(dst, x []float64, w *window) { mulSlicesGeneric(dst, x, w) }

func (level) packRow(words []uint64, stride int, marks []uint8) int {
	return packRowGeneric(words, stride, marks)
}

func (level) mulPanel(dst []float64, words []uint64, x *[64]float64, _ int) {
	mulPanelGeneric(dst, words, x)
}

func (level) sweep(kept, columns []uint64, order []int32, budget []uint16) {
	sweepGeneric(kept, columns, order, budget)
}

func (level) transposeTile(dst, src *[64]uint64) { transposeTileGeneric(dst, src) }

func (level) ratioRange(y, x []float64) (lo, hi float64) { return ratioRangeGeneric(y, x) }

func (level) valueRange(x []float64) (lo, hi float64) { return rangeGeneric(x) }

func (level) combine(x, y []float64, a, b float64) { combineGeneric(x, y, a, b) }

func (level) dot(x, y []float64) float64 { return dotGeneric(x, y) }

func (level) spin(turns int) { spinGeneric(turns) }

func (level) mulDense(c, a, b Dense, rows, cols, inner int, add bool) {
	if inner > 0 {
		mulDenseGeneric(c, a, b, rows, cols, inner, add)
	}
}

func (level) mulVec(y []float64, a Dense, x []float64) { mulVecGeneric(y, a, x) }

func (level) scatterAdd(dst, src Dense, at []int32) { scatterAddGeneric(dst, src, at) }

func (level) transpose(dst, src Dense, rows, cols int) { transposeGeneric(dst, src, rows, cols) }

func (level) invert(dst, src Dense, size int) (failed int) { return invertGeneric(dst, src, size) }

func (level) cheapestGaps(gap *Lanes, panel []Lanes, order, noise []int32) {
	cheapestGapsGeneric(gap, panel, order, noise)
}

func (level) bestPoint(c *Choice) int32 { return bestPointGeneric(c) }

// prefetch makes do with plain reads, which overlap since none depends on another.
func prefetch(values []byte, size uintptr, at []int32) {
	var sum byte
	for _, i := range at {
		if offset := uintptr(i) * size; offset < uintptr(len(values)) {
			sum += values[offset]
		}
	}
	runtime.KeepAlive(sum)
}
