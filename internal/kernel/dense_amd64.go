//go:build !purego

package kernel

func (l level) mulDense(c, a, b Dense, rows, cols, inner int, add bool) {
	switch {
	case rows == 0 || cols == 0 || inner == 0:
	case l == avx512:
		mulDenseAVX512(&c.Data[0], &a.Data[0], &b.Data[0], c.Stride, a.Stride, b.Stride, rows, cols, inner, add)
	case l == avx2:
		mulDenseAVX2(&c.Data[0], &a.Data[0], &b.Data[0], c.Stride, a.Stride, b.Stride, rows, cols, inner, add)
	default:
		mulDenseGeneric(c, a, b, rows, cols, inner, add)
	}
}

func (l level) mulVec(y []float64, a Dense, x []float64) {
	switch {
	case l == generic || len(x) == 0:
		mulVecGeneric(y, a, x)
	case l == avx512:
		mulVecAVX512(y, &a.Data[0], a.Stride, x)
	default:
		mulVecAVX2(y, &a.Data[0], a.Stride, x)
	}
}

// scatterAdd groups the places by the vector of dst that they fall in, so that one expanding load serves each group.
func (l level) scatterAdd(dst, src Dense, at []int32) {
	if l != avx512 {
		scatterAddGeneric(dst, src, at)
		return
	}
	var groups [16][3]int32 // the column in src, the column in dst, and the lanes there
	for j := 0; j < len(at); {
		count := 0
		for ; count < len(groups) && j < len(at); count++ {
			first, column, lanes := j, at[j]&^(Tile-1), int32(0)
			for ; j < len(at) && at[j] < column+Tile; j++ {
				lanes |= 1 << (at[j] & (Tile - 1))
			}
			groups[count] = [3]int32{int32(first), column, lanes}
		}
		scatterAddAVX512(&dst.Data[0], &src.Data[0], dst.Stride, src.Stride, at, groups[:count])
	}
}

func (l level) transpose(dst, src Dense, rows, cols int) {
	if l == avx512 && rows > 0 && cols > 0 {
		transposeAVX512(&dst.Data[0], &src.Data[0], dst.Stride, src.Stride, rows, cols)
	} else {
		transposeGeneric(dst, src, rows, cols)
	}
}

func (l level) invert(dst, src Dense, size int) (failed int) {
	if l == avx512 {
		return invertAVX512(&dst.Data[0], &src.Data[0], dst.Stride, src.Stride, size)
	}
	return invertGeneric(dst, src, size)
}
