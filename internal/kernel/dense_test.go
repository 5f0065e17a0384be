package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// guardedDense returns a matrix of small whole numbers, with guard values around it and between its rows.
func guardedDense(rng *rand.Rand, rows, cols int) (guarded, Dense) {
	stride := cols + rng.IntN(3)
	g := newGuarded(rng, rows*stride, rng.IntN(8))
	for k := range g.values {
		if k%stride >= cols {
			g.values[k] = guard
		}
	}
	return g, Dense{g.values, stride}
}

func TestDenseProductsAtEverySize(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		sizes := [][3]int{{70, 90, 200}}
		for rows := 1; rows < 20; rows++ {
			for cols := 1; cols < 52; cols++ {
				sizes = append(sizes, [3]int{rows, cols, 1 + rng.IntN(10)})
			}
		}
		for _, size := range sizes {
			rows, cols, inner := size[0], size[1], size[2]
			gc, c := guardedDense(rng, rows, cols)
			_, a := guardedDense(rng, rows, inner)
			_, b := guardedDense(rng, inner, cols)
			sum, product, dots := slices.Clone(c.Data), slices.Clone(c.Data), make([]float64, rows)
			x := newGuarded(rng, cols, rng.IntN(8)).values
			for i := range rows {
				for j := range cols {
					at := i*c.Stride + j
					product[at] = 0
					for p := range inner {
						product[at] += a.Data[i*a.Stride+p] * b.Data[p*b.Stride+j]
					}
					sum[at] += product[at]
					dots[i] += product[at] * x[j]
				}
			}
			m.MulAdd(c, a, b, rows, cols, inner)
			gc.expect(t, "MulAdd", sum)
			m.Mul(c, a, b, rows, cols, inner)
			gc.expect(t, "Mul", product)
			y := newGuarded(rng, rows, rng.IntN(8))
			m.MulVec(y.values, c, x)
			y.expect(t, "MulVec", dots)
		}
	})
}

func TestTransposeAndScatterAtEverySize(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for rows := 1; rows < 180; rows += 1 + rows/20 {
			for cols := 1; cols <= Tile; cols++ {
				_, src := guardedDense(rng, rows, cols)
				g, dst := guardedDense(rng, cols, rows)
				want := slices.Clone(dst.Data)
				for k := range rows * cols {
					want[k%cols*dst.Stride+k/cols] = src.Data[k/cols*src.Stride+k%cols]
				}
				m.Transpose(dst, src, rows, cols)
				g.expect(t, "Transpose", want)
			}
			size := (rows + rng.IntN(2*rows) + Tile - 1) &^ (Tile - 1)
			var at []int32
			for _, place := range rng.Perm(size)[:rows] {
				at = append(at, int32(place))
			}
			slices.Sort(at)
			_, src := guardedDense(rng, rows, rows)
			g := newGuarded(rng, size*size, 0)
			want := slices.Clone(g.values)
			for k := range rows * rows {
				want[int(at[k/rows])*size+int(at[k%rows])] += src.Data[k/rows*src.Stride+k%rows]
			}
			m.ScatterAdd(Dense{g.values, size}, src, at)
			g.expect(t, "ScatterAdd", want)
		}
	})
}

func TestInvertAtEverySize(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for size := 1; size <= Tile; size++ {
			_, src := guardedDense(rng, size, size)
			g, dst := guardedDense(rng, size, size)
			for k := range size * size {
				if src.Data[k/size*src.Stride+k%size] = rng.Float64(); k/size == k%size {
					src.Data[k/size*src.Stride+k%size] = -float64(size)
				}
			}
			if failed := m.Invert(dst, src, size); failed != -1 {
				t.Fatalf("pivot %d of %d failed", failed, size)
			}
			want, product := slices.Clone(dst.Data), Dense{make([]float64, size*size), size}
			mulDenseGeneric(product, src, dst, size, size, size, false)
			for k, v := range product.Data {
				if k/size == k%size {
					v++
				}
				if !(math.Abs(v) < 1e-14) {
					t.Fatalf("size %d: entry %d of the product is off by %v", size, k, v)
				}
			}
			for k := range want {
				if k%dst.Stride >= size {
					want[k] = guard
				}
			}
			g.expect(t, "Invert", want)
			for _, bad := range []float64{0, 1, math.NaN()} {
				if src.Data[(size-1)*(src.Stride+1)] = bad; m.Invert(dst, src, size) != size-1 {
					t.Fatalf("size %d: a diagonal entry of %v passed", size, bad)
				}
			}
		}
	})
}

// BenchmarkMulAdd times the update of a small front and of a large one, beside gonum's BLAS.
func BenchmarkMulAdd(b *testing.B) {
	for name, size := range map[string][2]int{"small": {24, 8}, "large": {400, 64}} {
		n, inner, rng := size[0], size[1], rand.New(rand.NewPCG(1, 1))
		x, y, z := Dense{randomVector(rng, n*inner), inner}, Dense{randomVector(rng, n*inner), n}, Dense{make([]float64, n*n), n}
		benchKernels(b, "front="+name, func(m *Machine) func() { return func() { m.MulAdd(z, x, y, n, n, inner) } })
		b.Run("front="+name+"/kernel=gonum", func(b *testing.B) {
			for b.Loop() {
				blas64.Implementation().Dgemm(blas.NoTrans, blas.NoTrans, n, n, inner, 1, x.Data, inner, y.Data, n, 1, z.Data, n)
			}
		})
	}
}
