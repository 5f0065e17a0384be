//go:build !purego

package kernel

import (
	"math"

	"github.com/klauspost/cpuid/v2"
)

func bestLevel() level {
	switch {
	case !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.BMI2, cpuid.POPCNT):
		return generic
	case !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512BW, cpuid.AVX512DQ, cpuid.AVX512VL):
		return avx2
	}
	return avx512
}

func (l level) mulRows(dst, x []float64, a Rows, short bool) {
	switch {
	case l == generic || len(x) == 0:
		mulRowsGeneric(dst, x, a)
	case a.Val == nil && short:
		mulUnitRowsBy4(dst, x, a.Start, a.End, a.Col, nil)
	case a.Val == nil:
		mulUnitRowsBy8(dst, x, a.Start, a.End, a.Col, nil)
	case short:
		mulWeightedRowsBy4(dst, x, a.Start, a.End, a.Col, a.Val)
	default:
		mulWeightedRowsBy8(dst, x, a.Start, a.End, a.Col, a.Val)
	}
}

func (l level) mulSlices(dst, x []float64, w *window) {
	switch {
	case l == generic:
		mulSlicesGeneric(dst, x, w)
	case w.val == nil:
		mulUnitSlices(dst, x, w.lengths, w.rows, w.col, nil)
	default:
		mulWeightedSlices(dst, x, w.lengths, w.rows, w.col, w.val)
	}
}

func (l level) packRow(words []uint64, stride int, marks []uint8) int {
	if l == generic {
		return packRowGeneric(words, stride, marks)
	}
	return packRowAVX2(words, stride, marks)
}

func (l level) mulPanel(dst []float64, words []uint64, x *[64]float64, columns int) {
	switch l {
	case avx512:
		mulPanelAVX512(dst, words, x, columns)
	case avx2:
		mulPanelAVX2(dst, words, x)
	default:
		mulPanelGeneric(dst, words, x)
	}
}

// sweep hands out the budgets in instalments that fit a byte, so that a vector holds twice as many.
func (l level) sweep(kept, columns []uint64, order []int32, budget []uint16) {
	if l == generic {
		sweepGeneric(kept, columns, order, budget)
		return
	}
	var reserve [64]uint16
	var instalment [64]uint8
	copy(reserve[:], budget)
	for len(order) > 0 {
		var more uint16
		for i := range reserve {
			left := reserve[i] + uint16(instalment[i])
			now := min(left, math.MaxUint8)
			instalment[i], reserve[i] = uint8(now), left-now
			more |= reserve[i]
		}
		count := len(order)
		if more != 0 {
			count = min(count, math.MaxUint8)
		}
		if l == avx512 {
			sweepAVX512(kept, columns, order[:count], &instalment)
		} else {
			sweepAVX2(kept, columns, order[:count], &instalment)
		}
		order = order[count:]
	}
}

func (l level) transposeTile(dst, src *[64]uint64) {
	switch l {
	case avx512:
		transposeTileAVX512(dst, src)
	case avx2:
		transposeTileAVX2(dst, src)
	default:
		transposeTileGeneric(dst, src)
	}
}

// bulk returns how many of n entries the vector kernels take; Go does the rest.
func (l level) bulk(n int) int {
	if l == generic {
		return 0
	}
	return n &^ 31
}

func (l level) ratioRange(y, x []float64) (lo, hi float64) {
	n := l.bulk(len(x))
	lo, hi = ratioRangeGeneric(y[n:], x[n:])
	if n == 0 {
		return lo, hi
	}
	var least, most float64
	if l == avx512 {
		least, most = ratioRangeAVX512(y, x[:n])
	} else {
		least, most = ratioRangeAVX2(y, x[:n])
	}
	return min(lo, least), max(hi, most)
}

func (l level) valueRange(x []float64) (lo, hi float64) {
	n := l.bulk(len(x))
	lo, hi = rangeGeneric(x[n:])
	if n == 0 {
		return lo, hi
	}
	var least, most float64
	if l == avx512 {
		least, most = rangeAVX512(x[:n])
	} else {
		least, most = rangeAVX2(x[:n])
	}
	return min(lo, least), max(hi, most)
}

func (l level) combine(x, y []float64, a, b float64) {
	n := l.bulk(len(x))
	combineGeneric(x[n:], y[n:], a, b)
	switch {
	case n == 0:
	case l == avx512:
		combineAVX512(x[:n], y, a, b)
	default:
		combineAVX2(x[:n], y, a, b)
	}
}

func (l level) dot(x, y []float64) float64 {
	n := l.bulk(len(x))
	rest := dotGeneric(x[n:], y[n:])
	switch {
	case n == 0:
		return rest
	case l == avx512:
		return dotAVX512(x[:n], y) + rest
	}
	return dotAVX2(x[:n], y) + rest
}

func (l level) spin(turns int) {
	switch l {
	case avx512:
		spinAVX512(turns)
	case avx2:
		spinAVX2(turns)
	default:
		spinGeneric(turns)
	}
}

func (l level) cheapestGaps(gap *Lanes, panel []Lanes, order, noise []int32) {
	if l == generic {
		cheapestGapsGeneric(gap, panel, order, noise)
	} else {
		cheapestGapsAVX2(gap, panel, order, noise)
	}
}

func (l level) bestPoint(c *Choice) int32 {
	if l == generic {
		return bestPointGeneric(c)
	}
	return bestPointAVX2(c)
}
