package kernel

// Dense is a view of a matrix stored by rows: entry (i, j) is Data[i*Stride+j].
type Dense struct {
	Data   []float64
	Stride int
}

// From returns the view whose first entry is (i, j).
func (d Dense) From(i, j int) Dense { return Dense{d.Data[i*d.Stride+j:], d.Stride} }

// Tile is the most rows of a block that [Machine.Invert] takes, and the multiple
// to which [Machine.ScatterAdd] needs the rows of its destination padded.
const Tile = 8

// Mul sets the rows × cols matrix c to a·b, over an inner dimension of 1 or more.
func (m *Machine) Mul(c, a, b Dense, rows, cols, inner int) {
	m.level.mulDense(c, a, b, rows, cols, inner, false)
}

// MulAdd adds a·b to the rows × cols matrix c, on several threads if that pays.
func (m *Machine) MulAdd(c, a, b Dense, rows, cols, inner int) {
	if rows*cols*inner < 1<<18 {
		m.level.mulDense(c, a, b, rows, cols, inner, true)
		return
	}
	m.mulAddInBands(c, a, b, rows, cols, inner)
}

// mulAddInBands takes so few rows and terms at a time that a stays in the first-level cache.
func (m *Machine) mulAddInBands(c, a, b Dense, rows, cols, inner int) {
	const band, depth, termsPerEntry = 32, 96, 16
	m.Split((rows+band-1)/band, rows*cols*inner/termsPerEntry, func(lo, hi int) {
		for p := 0; p < inner; p += depth {
			for i := lo * band; i < min(hi*band, rows); i += band {
				m.level.mulDense(c.From(i, 0), a.From(i, p), b.From(p, 0), min(band, rows-i), cols, min(depth, inner-p), true)
			}
		}
	})
}

// MulVec sets y[i] to the product of row i of a with x.
func (m *Machine) MulVec(y []float64, a Dense, x []float64) { m.level.mulVec(y, a, x) }

// ScatterAdd adds entry (i, j) of the square matrix src to entry (at[i], at[j]) of dst. The places must rise.
func (m *Machine) ScatterAdd(dst, src Dense, at []int32) { m.level.scatterAdd(dst, src, at) }

// Transpose sets dst to the transpose of src, which has so many rows, and at most [Tile] columns.
func (m *Machine) Transpose(dst, src Dense, rows, cols int) { m.level.transpose(dst, src, rows, cols) }

// Invert sets dst to the inverse of -src, for a block of at most [Tile] rows, by elimination
// without pivoting. It returns the first row whose pivot is not positive, or -1. When
// src is not negative off its diagonal, only the pivots involve a subtraction.
func (m *Machine) Invert(dst, src Dense, size int) (failed int) {
	return m.level.invert(dst, src, size)
}

func mulDenseGeneric(c, a, b Dense, rows, cols, inner int, add bool) {
	for i := range rows {
		out, in := c.Data[i*c.Stride:][:cols], a.Data[i*a.Stride:][:inner]
		if !add {
			clear(out)
		}
		p := 0
		for ; p+4 <= inner; p += 4 {
			a0, a1, a2, a3 := in[p], in[p+1], in[p+2], in[p+3]
			b0, b1 := b.Data[p*b.Stride:][:cols], b.Data[(p+1)*b.Stride:][:cols]
			b2, b3 := b.Data[(p+2)*b.Stride:][:cols], b.Data[(p+3)*b.Stride:][:cols]
			for j := range out {
				out[j] += (a0*b0[j] + a1*b1[j]) + (a2*b2[j] + a3*b3[j])
			}
		}
		for ; p < inner; p++ {
			for j, v := range b.Data[p*b.Stride:][:cols] {
				out[j] += in[p] * v
			}
		}
	}
}

func mulVecGeneric(y []float64, a Dense, x []float64) {
	for i := range y {
		y[i] = dotGeneric(x, a.Data[i*a.Stride:])
	}
}

func scatterAddGeneric(dst, src Dense, at []int32) {
	for i, row := range at {
		out := dst.Data[int(row)*dst.Stride:]
		for j, v := range src.Data[i*src.Stride:][:len(at)] {
			out[at[j]] += v
		}
	}
}

func transposeGeneric(dst, src Dense, rows, cols int) {
	for j := range cols {
		out := dst.Data[j*dst.Stride:][:rows]
		for i := range out {
			out[i] = src.Data[i*src.Stride+j]
		}
	}
}

func invertGeneric(dst, src Dense, size int) (failed int) {
	var t [Tile][Tile]float64
	for i := range size {
		copy(t[i][:size], src.Data[i*src.Stride:])
	}
	for p := range size {
		pivot := -t[p][p]
		if !(pivot > 0) {
			return p
		}
		t[p][p] = 1
		row, inverse := t[p][:size], 1/pivot
		for j := range row {
			row[j] *= inverse
		}
		for i := range size {
			if factor := t[i][p]; i != p {
				t[i][p] = 0
				for j, v := range row {
					t[i][j] += factor * v
				}
			}
		}
	}
	for i := range size {
		copy(dst.Data[i*dst.Stride:], t[i][:size])
	}
	return -1
}
