package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMulRowsAtEveryLengthAndAlignment(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for length := range 70 {
			for offset := range 16 {
				// The other rows decide whether the kernel for short or for long rows runs.
				for _, others := range []int{0, length, 2 * shortRow} {
					a := randomRows(rng, 40, 50, offset >= 8, func(i int) int { return []int{length, others}[min(i, 1)] })
					x, dst := newGuarded(rng, 50, offset%8), newGuarded(rng, 40, (offset+3)%8)
					m.MulRows(dst.values, x.values, a)
					dst.expect(t, fmt.Sprint("rows of ", length), plainProduct(a, x.values))
				}
			}
		}
	})
}

func TestProductsIgnoreColumnsNotNamed(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, _ *rand.Rand) {
		for _, val := range [][]float64{nil, {1}} {
			dst := []float64{9, 9}
			m.MulRows(dst, []float64{math.Inf(1), 2}, Rows{[]int32{0, 1}, []int32{1, 1}, []int32{1}, val})
			if !slices.Equal(dst, []float64{2, 0}) {
				t.Errorf("got %v, want [2 0]", dst)
			}
		}
		dst := []float64{9}
		if m.MulRows(dst, nil, Rows{Start: []int32{0}, End: []int32{0}}); dst[0] != 0 {
			t.Errorf("an empty row gave %v", dst[0])
		}
	})
}

func TestPrepareMatchesPlainLoop(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		sizes := []int{windowRows - 1, windowRows, windowRows + 1, 2*windowRows + 9}
		for n := range 140 {
			sizes = append(sizes, n)
		}
		layouts := map[string]bool{}
		for _, n := range sizes {
			skewed := func(int) int { return rng.IntN(1 + rng.IntN(1+rng.IntN(3*longRow))) }
			for _, a := range []Rows{
				randomRows(rng, n, n, false, skewed),
				randomRows(rng, n, n, true, skewed),
				randomRows(rng, n, n, true, func(int) int { return rng.IntN(2) }),
				randomRows(rng, n, n, false, func(int) int { return longRow + rng.IntN(2) }),
				randomPattern(rng, min(n, 300), 1),
			} {
				x, dst := newGuarded(rng, len(a.Start), n%8), newGuarded(rng, len(a.Start), n/8%8)
				operator := m.Prepare(a)
				operator.Mul(dst.values, x.values)
				layout := fmt.Sprintf("%T", operator)
				dst.expect(t, layout, plainProduct(a, x.values))
				layouts[layout] = true
			}
		}
		if len(layouts) != 3 {
			t.Errorf("tried only the layouts %v", layouts)
		}
	})
}

func TestProductsDoNotDependOnThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	sparse := randomRows(rng, 70_001, 70_001, true, func(int) int { return rng.IntN(24) })
	const denseRows = 5003 // enough words for three workers
	dense := Rows{Col: make([]int32, denseRows)}
	for i := range int32(denseRows) {
		start := rng.Int32N(denseRows - 300)
		dense.Col[i], dense.Start, dense.End = i*7%denseRows, append(dense.Start, start), append(dense.End, start+300)
	}
	for _, name := range Available() {
		for _, a := range []Rows{sparse, dense} {
			x := randomVector(rng, len(a.Start))
			products := func(threads int) []float64 {
				m, y := machine(t, name, threads), make([]float64, 2*len(x))
				m.MulRows(y[:len(x)], x, a)
				m.Prepare(a).Mul(y[len(x):], x)
				return y
			}
			if one := products(1); !slices.Equal(one, products(2)) || !slices.Equal(one, products(7)) {
				t.Errorf("%s: %d rows give different products on 1, 2 and 7 threads", name, len(x))
			}
		}
	}
}

func TestSerialKernelsDoNotAllocate(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		const n = 200
		a, pattern := randomRows(rng, n, n, true, func(int) int { return 5 }), randomPattern(rng, n, 1)
		x, y, budget := randomVector(rng, n), make([]float64, n), make([]uint16, n)
		operator, b, columns := m.Prepare(a), m.NewBits(n), m.NewBits(n)
		allocations := testing.AllocsPerRun(5, func() {
			m.MulRows(y, x, a)
			operator.Mul(y, x)
			b.Load(pattern)
			b.Transpose(columns)
			b.MinimalRows(columns, pattern.Col[:pattern.End[0]], budget)
			b.Mul(y, x)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
