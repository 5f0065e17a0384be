package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func loadBits(t testing.TB, m *Machine, a Rows) *Bits {
	t.Helper()
	b := m.NewBits(len(a.Start))
	if !b.Load(a) {
		t.Fatal("Load refused rows without duplicates")
	}
	return b
}

// expectRows reads b back with NextInRow and compares it with lists of columns.
func expectRows(t *testing.T, what string, b *Bits, want [][]int32) {
	t.Helper()
	all := slices.Repeat([]uint64{math.MaxUint64}, b.panels)
	for i := range b.n {
		var got []int32
		for j := b.NextInRow(i, all, 0); j >= 0; j = b.NextInRow(i, all, j+1) {
			got = append(got, int32(j))
		}
		if sorted := slices.Sorted(slices.Values(want[i])); !slices.Equal(got, sorted) {
			t.Fatalf("%s, n = %d: row %d is %v, want %v", what, b.n, i, got, sorted)
		}
	}
}

func lists(a Rows) (rows, columns [][]int32) {
	rows, columns = make([][]int32, len(a.Start)), make([][]int32, len(a.Start))
	for i := range rows {
		rows[i] = a.Col[a.Start[i]:a.End[i]]
		for _, j := range rows[i] {
			columns[j] = append(columns[j], int32(i))
		}
	}
	return rows, columns
}

func TestBitsAtEverySize(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		for n := range 200 {
			a := randomPattern(rng, n, 1)
			rows, columns := lists(a)
			b, transposed := loadBits(t, m, randomPattern(rng, n, 1)), loadBits(t, m, a)
			b.Load(a)
			expectRows(t, "Load", b, rows)
			b.Transpose(transposed)
			expectRows(t, "Transpose", transposed, columns)
			for offset := range 8 {
				x, dst := newGuarded(rng, n, offset), newGuarded(rng, n, (offset+n)%8)
				b.Mul(dst.values, x.values)
				dst.expect(t, "Mul", plainProduct(a, x.values))
			}
		}
	})
}

func TestBitsMulKeepsTinyEntries(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		a, x, got := randomPattern(rng, 150, 0.05), make([]float64, 150), make([]float64, 150)
		for j := range x {
			x[j] = math.Ldexp(1+rng.Float64(), -rng.IntN(1000))
		}
		loadBits(t, m, a).Mul(got, x)
		for i, want := range plainProduct(a, x) {
			if math.Abs(got[i]-want) > 1e-14*want {
				t.Errorf("row %d is %v, want %v", i, got[i], want)
			}
		}
	})
}

func TestLoadRefusesDuplicatesAndRecovers(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, _ *rand.Rand) {
		b := m.NewBits(2)
		if b.Load(Rows{Start: []int32{0, 3}, End: []int32{3, 3}, Col: []int32{1, 0, 1}}) {
			t.Error("Load took a duplicate")
		}
		if !b.Load(Rows{Start: []int32{0, 0}, End: []int32{0, 1}, Col: []int32{0}}) {
			t.Error("Load failed after a refusal")
		}
		expectRows(t, "Load", b, [][]int32{nil, {0}})
	})
}

func TestNextInRowHonoursMask(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	a, mask := randomPattern(rng, 192, 0.2), []uint64{rng.Uint64(), 0, rng.Uint64()}
	b := loadBits(t, machine(t, "", 1), a)
	rows, _ := lists(a)
	for i, row := range rows {
		want := -1
		for from := 192; from >= 0; from-- {
			if slices.Contains(row, int32(from)) && mask[from/64]>>(from%64)&1 == 1 {
				want = from
			}
			if got := b.NextInRow(i, mask, from); got != want {
				t.Fatalf("row %d from %d: got %d, want %d", i, from, got, want)
			}
		}
	}
}

func TestMinimalRowsMatchesSorting(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		sizes := []int{254, 255, 256, 257, 511, 800}
		for n := range 131 {
			sizes = append(sizes, n)
		}
		for _, n := range sizes {
			a := randomPattern(rng, n, 1)
			rows, _ := lists(a)
			b, columns := loadBits(t, m, a), m.NewBits(n)
			b.Transpose(columns)
			for _, listed := range []int{n, n * 2 / 3, 0} {
				order, rank := make([]int32, listed), make([]int, n)
				for r, j := range rng.Perm(n) {
					if rank[j] = r; r < listed {
						order[r] = int32(j)
					}
				}
				budget, want := make([]uint16, n), make([][]int32, n)
				for i, row := range rows {
					choices := []int{0, 255, 256, len(row), rng.IntN(len(row) + 1), rng.IntN(len(row) + 1), math.MaxUint16}
					budget[i] = uint16(choices[rng.IntN(len(choices)-n%2)])
					row = slices.DeleteFunc(slices.Clone(row), func(j int32) bool { return rank[j] >= listed })
					slices.SortFunc(row, func(j, k int32) int { return rank[j] - rank[k] })
					want[i] = row[min(int(budget[i]), len(row)):]
				}
				b.MinimalRows(columns, order, budget)
				expectRows(t, "MinimalRows", b, want)
			}
		}
	})
}
