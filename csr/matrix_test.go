package csr_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
)

type entry struct {
	row, col int32
	val      float64
}

func entriesOf(m *csr.Matrix) []entry {
	rows := m.Rows()
	var all []entry
	for i := range int32(m.N()) {
		for k := rows.Start[i]; k < rows.End[i]; k++ {
			all = append(all, entry{i, rows.Col[k], rows.Value(k)})
		}
	}
	return all
}

func build(t *testing.T, n int, entries []entry, valued bool) *csr.Matrix {
	t.Helper()
	var row, col []int32
	var val []float64
	for _, e := range entries {
		row, col = append(row, e.row), append(col, e.col)
		if valued {
			val = append(val, e.val)
		}
	}
	m, err := csr.FromEntries(n, row, col, val)
	if err != nil {
		t.Fatal(err)
	}
	clear(row)
	clear(col)
	clear(val)
	return m
}

func randomEntries(rng *rand.Rand, n, count int, valued bool) []entry {
	entries := make([]entry, count)
	for k := range entries {
		entries[k] = entry{rng.Int32N(int32(n)), rng.Int32N(int32(n)), 1}
		if valued {
			entries[k].val = float64(rng.IntN(9) - 2)
		}
	}
	return entries
}

func sortByRow(entries []entry) {
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.row, b.row) })
}

func expectError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func TestFromEntriesAndTransposeAreStableSorts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 2, 7, 100, 1 << 15, 1<<15 + 1, 1 << 16, 70_001} {
		for _, valued := range []bool{false, true} {
			for _, count := range []int{0, min(n, 3), min(40*n, 30_000)} {
				entries := randomEntries(rng, n, count, valued)
				m := build(t, n, entries, valued)
				sortByRow(entries)
				if m.N() != n || !slices.Equal(entriesOf(m), entries) || !slices.Equal(entriesOf(build(t, n, entries, valued)), entries) {
					t.Fatalf("FromEntries is wrong for %d rows and %d entries", n, count)
				}
				for k, e := range entries {
					entries[k] = entry{e.col, e.row, e.val}
				}
				sortByRow(entries)
				if !slices.Equal(entriesOf(m.Transpose()), entries) {
					t.Fatalf("Transpose is wrong for %d rows and %d entries", n, count)
				}
			}
		}
	}
}

func TestFromEntriesTakesRunsInAnyOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 40 {
		var entries []entry
		for range 400 {
			run := randomEntries(rng, 50, rng.IntN(2+2*trial), trial%2 == 0)
			for k := range run {
				run[k].row = run[0].row
			}
			entries = append(entries, run...)
		}
		m := build(t, 50, entries, trial%2 == 0)
		if sortByRow(entries); !slices.Equal(entriesOf(m), entries) {
			t.Fatalf("wrong for runs of up to %d", 1+2*trial)
		}
	}
}

func TestABadIndexIsFoundAnywhere(t *testing.T) {
	for at := range 30 {
		for _, bad := range []int32{-1, 3} {
			good, faulty := make([]int32, 30), make([]int32, 30)
			faulty[at] = bad
			_, err := csr.FromEntries(3, faulty, good, nil)
			expectError(t, err, fmt.Sprintf("entry %d is in row %d ", at, bad))
			_, err = csr.FromEntries(3, good, faulty, nil)
			expectError(t, err, fmt.Sprintf("entry %d is in column %d ", at, bad))
		}
	}
}

func TestConstructorsNameTheFault(t *testing.T) {
	type indices = []int32
	fault := func(_ *csr.Matrix, err error) error { return err }
	for _, c := range []struct {
		err  error
		text string
	}{
		{fault(csr.New(nil, nil, nil)), "row pointers"},
		{fault(csr.New(indices{0, 2}, indices{0}, nil)), "row pointers"},
		{fault(csr.New(indices{0, 2, 1}, indices{0}, nil)), "row 1 ends before"},
		{fault(csr.New(indices{0, 1}, indices{1}, nil)), "column 1 of a 1×1"},
		{fault(csr.New(indices{0, 1}, indices{0}, []float64{})), "0 values for 1"},
		{fault(csr.FromEntries(-1, nil, nil, nil)), "-1 rows"},
		{fault(csr.FromEntries(2, indices{0}, nil, nil)), "1 row indices for 0"},
		{fault(csr.FromEntries(2, indices{0, 2}, indices{0, 0}, nil)), "entry 1 is in row 2"},
		{fault(csr.FromEntries(2, indices{-1, 0}, indices{0, 0}, nil)), "entry 0 is in row -1"},
		{fault(csr.FromEntries(2, indices{0, 5, 1}, indices{0, 0, 0}, nil)), "entry 1 is in row 5"},
		{fault(csr.FromEntries(2, indices{0}, indices{-1}, nil)), "column -1"},
		{fault(csr.FromEntries(2, indices{0}, indices{0}, []float64{math.NaN()})), "entry 0 is NaN"},
		{fault(csr.FromEntries(2, indices{0}, indices{0}, []float64{math.Inf(-1)})), "entry 0 is -Inf"},
	} {
		expectError(t, c.err, c.text)
	}
}

func TestCheckNonNegative(t *testing.T) {
	metzler := build(t, 2, []entry{{0, 1, 1}, {1, 1, -2}}, true)
	if err := metzler.CheckNonNegative(true); err != nil {
		t.Error(err)
	}
	expectError(t, metzler.CheckNonNegative(false), "(1, 1) is negative")
	expectError(t, build(t, 2, []entry{{1, 0, -2}}, true).CheckNonNegative(true), "(1, 0) is negative")
}

func BenchmarkBuild(b *testing.B) {
	for _, g := range []*generate.Graph{generate.Table1(1500, 1), generate.Random(100_000, 1e6, 1), generate.Random(1e6, 1e7, 1)} {
		m, err := g.Matrix()
		if err != nil {
			b.Fatal(err)
		}
		for _, op := range []struct {
			name string
			run  func()
		}{
			{"ByTarget", func() { _, _ = csr.FromEntries(g.N, g.To, g.From, nil) }},
			{"BySource", func() { _, _ = csr.FromEntries(g.N, g.From, g.To, nil) }},
			{"Transpose", func() { m.Transpose() }},
		} {
			b.Run(fmt.Sprintf("n=%d/op=%s", g.N, op.name), func(b *testing.B) {
				for b.Loop() {
					op.run()
				}
			})
		}
	}
}
