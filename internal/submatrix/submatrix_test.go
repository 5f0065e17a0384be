package submatrix

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/kernel"
	st "github.com/decycle-go/decycle/internal/testkit/spectraltest"
)

func TestThreadsChangeNoBlockOrColumn(t *testing.T) {
	const n = 5000
	rng := rand.New(rand.NewPCG(1, 1))
	a := st.Random(rng, n, 40*n, rng.Float64).Matrix(t).Rows()
	machine, err := kernel.Select("", 3)
	if err != nil {
		t.Fatal(err)
	}

	want := make([][]Use, n)
	for i := range int32(n) {
		for k := a.Start[i]; k < a.End[i]; k++ {
			want[a.Col[k]] = append(want[a.Col[k]], Use{i, k})
		}
	}
	var columns Columns
	columns.Index(machine, a)
	for j := range int32(n) {
		if !slices.Equal(columns.Of(j), want[j]) {
			t.Fatalf("column %d is %v, want %v", j, columns.Of(j), want[j])
		}
	}

	var even []int32
	for v := int32(0); v < n; v += 2 {
		even = append(even, v)
	}
	b := (&Extractor{Machine: machine}).Extract(a, even)
	serial, err := kernel.Select("", 1)
	if err != nil {
		t.Fatal(err)
	}
	if alone := (&Extractor{Machine: serial}).Extract(a, even); !slices.Equal(alone.End, b.End) {
		t.Error("the layout depends on the threads")
	}
	for i, v := range b.Vertices {
		at := b.Start[i]
		for k := a.Start[v]; k < a.End[v]; k++ {
			if a.Col[k]%2 != 0 {
				continue
			}
			if b.Col[at] != a.Col[k]/2 || b.Val[at] != a.Val[k] {
				t.Fatalf("row %d differs at entry %d", v, k)
			}
			at++
		}
		if at != b.End[i] {
			t.Fatalf("row %d ends at %d, want %d", v, b.End[i], at)
		}
	}
}
