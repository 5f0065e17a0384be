package csr_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle/csr"
)

func isCanonical(m *csr.Matrix) bool {
	entries := entriesOf(m)
	for k := 1; k < len(entries); k++ {
		if a, b := entries[k-1], entries[k]; cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.col, b.col)) >= 0 {
			return false
		}
	}
	return true
}

func TestEveryFormHoldsTheSameMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 200 {
		n, valued := 1+rng.IntN(7), trial%2 == 0
		entries := randomEntries(rng, n, rng.IntN(2*n*n), valued)
		want, coo, visited := mat.NewDense(n, n, nil), sparse.NewCOO(n, n, nil, nil, nil), mat.NewDense(n, n, nil)
		for _, e := range entries {
			want.Set(int(e.row), int(e.col), want.At(int(e.row), int(e.col))+e.val)
			coo.Set(int(e.row), int(e.col), e.val)
		}
		m := build(t, n, entries, valued)
		m.DoNonZero(func(i, j int, v float64) {
			if v == 0 || visited.At(i, j) != 0 {
				t.Fatalf("DoNonZero gave (%d, %d) = %v after %v", i, j, v, visited.At(i, j))
			}
			visited.Set(i, j, v)
		})
		merged, err := m.Merged()
		if err != nil || !isCanonical(merged) {
			t.Fatalf("Merged of %v: not canonical, or %v", entries, err)
		}
		compressed, err := m.ToSparse()
		if err != nil {
			t.Fatal(err)
		}
		type opaque struct{ mat.Matrix }
		for f, form := range []mat.Matrix{
			m, merged, visited, m.Transpose().T(), mat.DenseCopyOf(want.T()).T(), opaque{want},
			coo, compressed, compressed.ToCSC(), compressed.ToDOK(), mat.Transpose{Matrix: compressed.T()},
		} {
			got, err := csr.FromMatrix(form)
			if err != nil || !mat.Equal(form, want) || !mat.Equal(got, want) || (f > 0 && !isCanonical(got)) {
				t.Fatalf("form %d, a %T, of %v differs, or %v", f, form, entries, err)
			}
		}
	}
}

func TestZerosSurviveMergingButNotConversion(t *testing.T) {
	merged, err := build(t, 2, []entry{{0, 1, 0}, {0, 0, 2}, {0, 0, 3}}, true).Merged()
	if err != nil || !slices.Equal(entriesOf(merged), []entry{{0, 0, 5}, {0, 1, 0}}) {
		t.Errorf("Merged gave %v, %v", merged, err)
	}
	m, err := csr.FromMatrix(sparse.NewCSR(2, 2, []int{0, 3, 3}, []int{1, 0, 1}, []float64{2, 0, 3}))
	if err != nil || !slices.Equal(entriesOf(m), []entry{{0, 1, 5}}) {
		t.Errorf("FromMatrix gave %v, %v", m, err)
	}
}

func TestEmptyMatricesConvert(t *testing.T) {
	for _, a := range []mat.Matrix{&csr.Matrix{}, &mat.Dense{}, &sparse.CSR{}} {
		m, err := csr.FromMatrix(a)
		if err != nil {
			t.Fatalf("%T: %v", a, err)
		}
		if back, err := m.Transpose().ToSparse(); err != nil || back.NNZ() != 0 {
			t.Errorf("%T came back as %v, %v", a, back, err)
		}
	}
}

func TestFromMatrixNamesTheFault(t *testing.T) {
	withNaN := mat.NewDense(2, 2, []float64{0, math.NaN(), 0, 0})
	for _, c := range []struct {
		matrix mat.Matrix
		text   string
	}{
		{nil, "nil"},
		{(*csr.Matrix)(nil), "nil"},
		{(*mat.Dense)(nil), "nil"},
		{mat.NewDense(2, 3, nil), "2×3"},
		{withNaN, "row 0, column 1 is NaN"},
		{withNaN.T(), "row 1, column 0 is NaN"},
		{sparse.NewCSC(2, 2, []int{0, 1, 1}, []int{1}, []float64{math.Inf(1)}), "row 1, column 0 is +Inf"},
		{sparse.NewCSR(2, 2, []int{0, 1, 1}, []int{2}, []float64{1}), "row 0, column 2 lies outside"},
		{sparse.NewCSR(2, 2, []int{0, 2, 1}, []int{0}, []float64{1}), "pointers"},
		{sparse.NewCSR(2, 2, []int{0, 1}, []int{0}, []float64{1}), "pointers"},
		{sparse.NewCOO(2, 2, []int{0}, []int{0}, []float64{1, 2}), "malformed"},
		{sparse.NewCOO(2, 2, []int{1, 1}, []int{0, 0}, []float64{1e308, 1e308}), "row 1, column 0 add up"},
	} {
		_, err := csr.FromMatrix(c.matrix)
		expectError(t, err, c.text)
	}
}

func ExampleFromMatrix() {
	m, err := csr.FromMatrix(mat.NewDense(2, 2, []float64{0, 3, 0.5, 0}))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(m.NNZ(), m.At(0, 1), m.T().At(0, 1))
	// Output: 2 3 0.5
}
