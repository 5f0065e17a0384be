package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func machine(tb testing.TB, name string, threads int) *Machine {
	tb.Helper()
	m, err := Select(name, threads)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// eachKernel runs a test on one thread of every kernel that this CPU has, with the same random numbers.
func eachKernel(t *testing.T, test func(t *testing.T, m *Machine, rng *rand.Rand)) {
	t.Helper()
	for _, name := range Available() {
		t.Run(name, func(t *testing.T) { test(t, machine(t, name, 1), rand.New(rand.NewPCG(1, 2))) })
	}
}

// guarded is a vector between guard values. They are huge, so a stray read spoils a sum or an extreme.
type guarded struct {
	values, buffer []float64
	offset         int
}

const guard = 1e300

// newGuarded returns n small whole numbers, whose sums are exact in any order, offset words into a buffer.
func newGuarded(rng *rand.Rand, n, offset int) guarded {
	g := guarded{buffer: slices.Repeat([]float64{guard}, 8+offset+n+72), offset: 8 + offset}
	g.values = g.buffer[g.offset:][:n:n]
	for i := range g.values {
		g.values[i] = float64(rng.IntN(2001) - 1000)
	}
	return g
}

func (g guarded) expect(t *testing.T, what string, want []float64) {
	t.Helper()
	for i, v := range g.buffer {
		expected := guard
		if i -= g.offset; i >= 0 && i < len(want) {
			expected = want[i]
		}
		if v != expected {
			t.Fatalf("%s, length %d at offset %d: entry %d is %v, want %v", what, len(want), g.offset, i, v, expected)
		}
	}
}

// randomRows makes n rows over the given columns. The gaps between rows hold indices
// and values that would crash or spoil a product that used them.
func randomRows(rng *rand.Rand, n, columns int, weighted bool, length func(i int) int) Rows {
	var a Rows
	for i := range n {
		for range rng.IntN(3) {
			a.Col, a.Val = append(a.Col, math.MaxInt32), append(a.Val, math.NaN())
		}
		a.Start = append(a.Start, int32(len(a.Col)))
		for range length(i) {
			a.Col, a.Val = append(a.Col, rng.Int32N(int32(columns))), append(a.Val, float64(rng.IntN(9)))
		}
		a.End = append(a.End, int32(len(a.Col)))
	}
	if !weighted {
		a.Val = nil
	}
	return a
}

// randomPattern makes n shuffled rows without duplicates, each of its own density up to most.
func randomPattern(rng *rand.Rand, n int, most float64) Rows {
	var a Rows
	for range n {
		a.Start = append(a.Start, int32(len(a.Col)))
		for _, j := range rng.Perm(n)[:int(most*float64(rng.IntN(n+1)))] {
			a.Col = append(a.Col, int32(j))
		}
		a.End = append(a.End, int32(len(a.Col)))
	}
	return a
}

func plainProduct(a Rows, x []float64) []float64 {
	y := make([]float64, len(a.Start))
	for i := range y {
		for k := a.Start[i]; k < a.End[i]; k++ {
			if a.Val == nil {
				y[i] += x[a.Col[k]]
			} else {
				y[i] += a.Val[k] * x[a.Col[k]]
			}
		}
	}
	return y
}

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.Float64()
	}
	return x
}
