// Package assemble sorts the entries of a sparse matrix into compressed rows.
// The sort is stable, and trusts its indices to be in range.
package assemble

import "github.com/decycle-go/decycle/internal/pages"

// Matrix is compressed rows: row i is Col[Ptr[i]:Ptr[i+1]], with the same span of Val unless that is nil.
type Matrix struct {
	Ptr, Col []int32
	Val      []float64
}

// Threads shares out work, counted in entries.
type Threads interface {
	// Workers returns how many goroutines the work repays.
	Workers(work int) int
	// Split calls f on disjoint ranges that cover [0, n).
	Split(n, work int, f func(lo, hi int))
}

// Serial does all work on the caller's goroutine.
type Serial struct{}

// Workers returns 1.
func (Serial) Workers(int) int { return 1 }

// Split calls f once.
func (Serial) Split(n, _ int, f func(lo, hi int)) { f(0, n) }

func newMatrix(n, entries int, weighted bool) *Matrix {
	m := &Matrix{Ptr: pages.Make[int32](n + 1), Col: pages.Make[int32](entries)}
	if weighted {
		m.Val = pages.Make[float64](entries)
	}
	return m
}

// FromEntries returns the n×n matrix with val[k] at (row[k], col[k]).
func FromEntries(threads Threads, n int, row, col []int32, val []float64) *Matrix {
	m := newMatrix(n, len(col), val != nil)
	if runs := longRuns(row); runs != nil {
		m.fillByRuns(runs, col, val)
		return m
	}
	m.sort(threads, row, func(t *tray, lo, hi int) { t.add(row[lo:hi], col[lo:hi], span(val, lo, hi)) })
	return m
}

// Transpose returns the transpose, each row sorted by column, of a matrix whose rows end as given and have no gaps.
func Transpose(threads Threads, ends, col []int32, val []float64) *Matrix {
	m := newMatrix(len(ends), len(col), val != nil)
	m.sort(threads, col, func(t *tray, lo, hi int) {
		var room [1024]int32
		i := int32(0)
		for start := lo; start < hi; start += len(room) {
			end := min(start+len(room), hi)
			rows := room[:end-start]
			// Each row marks where it starts, and a running maximum fills the rest without a branch for each row.
			clear(rows)
			for int(ends[i]) <= start {
				i++
			}
			rows[0] = i
			for int(ends[i]) < end {
				i++
				rows[int(ends[i-1])-start] = i
			}
			latest := int32(0)
			for k, marked := range rows {
				latest = max(latest, marked)
				rows[k] = latest
			}
			t.add(col[start:end], rows, span(val, start, end))
		}
	})
	return m
}

func span(val []float64, lo, hi int) []float64 {
	if val == nil {
		return nil
	}
	return val[lo:hi]
}
