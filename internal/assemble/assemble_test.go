package assemble

import (
	"cmp"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/kernel"
)

// byStableSort builds the matrix with the standard library's sort.
func byStableSort(n int, row, col []int32, val []float64) *Matrix {
	order := make([]int, len(row))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(row[a], row[b]), cmp.Compare(a, b)) })
	m := &Matrix{Ptr: make([]int32, n+1)}
	for _, k := range order {
		m.Ptr[row[k]+1]++
		m.Col, m.Val = append(m.Col, col[k]), append(m.Val, val[k])
	}
	for i := range n {
		m.Ptr[i+1] += m.Ptr[i]
	}
	return m
}

func TestAnyNumberOfThreadsSortsStably(t *testing.T) {
	const n, entries = 3*directRows + 5, 760_001 // enough for three trays
	rng := rand.New(rand.NewPCG(1, 1))
	row, col, val := make([]int32, entries), make([]int32, entries), make([]float64, entries)
	for k := range row {
		row[k], col[k], val[k] = rng.Int32N(1+rng.Int32N(n)), rng.Int32N(n), float64(k)
	}
	want := byStableSort(n, row, col, val)
	wantTransposed := byStableSort(n, want.Col, slices.Sorted(slices.Values(row)), want.Val)
	for _, threads := range []int{1, 2, 7} {
		machine, err := kernel.Select("", threads)
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(FromEntries(machine, n, row, col, val), want) {
			t.Errorf("the rows are wrong on %d threads", threads)
		}
		if !reflect.DeepEqual(Transpose(machine, want.Ptr[1:], want.Col, want.Val), wantTransposed) {
			t.Errorf("the transpose is wrong on %d threads", threads)
		}
	}
}
