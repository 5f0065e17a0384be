package csr

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/decycle-go/decycle/internal/pages"
)

// FromEntries returns the n×n matrix with val[k] at (row[k], col[k]). It copies
// its input and keeps the entries of each row in the order given.
func FromEntries(n int, row, col []int32, val []float64) (*Matrix, error) {
	if len(row) != len(col) {
		return nil, fmt.Errorf("csr: %d row indices for %d column indices", len(row), len(col))
	}
	if err := checkSizes(n, len(col), val); err != nil {
		return nil, err
	}
	if err := checkIndices("column", col, n); err != nil {
		return nil, err
	}
	if ptr := runStarts(n, row); ptr != nil {
		return &Matrix{ptr, pages.Clone(col), pages.Clone(val)}, nil
	}
	if err := checkIndices("row", row, n); err != nil {
		return nil, err
	}
	s := newSorter(n, row, val != nil)
	for k, i := range row {
		at := s.place(i)
		s.col[at] = col[k]
		if val != nil {
			s.val[at] = val[k]
		}
	}
	return s.finish(), nil
}

// runStarts returns the row pointers if the row indices are sorted and in range, and nil otherwise.
func runStarts(n int, row []int32) []int32 {
	if len(row) > 0 && (row[0] < 0 || int(row[len(row)-1]) >= n) || !slices.IsSorted(row) {
		return nil
	}
	ptr := pages.Make[int32](n + 1)
	const leap = 16
	k := 0
	for i := range int32(n) {
		for k+leap < len(row) && row[k+leap] == i {
			k += leap
		}
		for k < len(row) && row[k] == i {
			k++
		}
		ptr[i+1] = int32(k)
	}
	return ptr
}

// Transpose returns the transposed matrix in new storage, each row sorted by column.
func (m *Matrix) Transpose() *Matrix {
	s := newSorter(m.N(), m.col, m.val != nil)
	for i := range int32(m.N()) {
		start := int(m.ptr[i])
		for k, j := range m.col[start:m.ptr[i+1]] {
			at := s.place(j)
			s.col[at] = i
			if m.val != nil {
				s.val[at] = m.val[start+k]
			}
		}
	}
	return s.finish()
}

const (
	// directRows is the most rows whose open ends stay in the cache while entries arrive in any order.
	directRows = 1 << 14
	// bandBits is the logarithm of the number of bands that more rows are first sorted into.
	bandBits = 8
)

// sorter is a stable counting sort of entries by row. With many rows it sorts by
// bands of rows first, and then each band by itself, which keeps both passes in the cache.
type sorter struct {
	Matrix
	next   []int32  // the first free slot of each band
	shift  uint8    // a band has 1<<shift rows
	within []uint16 // each entry's row within its band; nil when a band is one row
}

// newSorter makes room for entries in the given rows.
func newSorter(n int, row []int32, valued bool) *sorter {
	s := &sorter{Matrix: Matrix{ptr: pages.Make[int32](n + 1), col: pages.Make[int32](len(row))}}
	if valued {
		s.val = pages.Make[float64](len(row))
	}
	next, shift := s.ptr[1:], 0 // filling the rows turns these starts into ends
	if n > directRows {
		shift = min(bits.Len(uint(n-1))-bandBits, 16)
		next, s.within = make([]int32, (n-1)>>shift+1), pages.Make[uint16](len(row))
	}
	for _, i := range row {
		next[i>>(shift&31)]++
	}
	countsToStarts(next, 0)
	s.next, s.shift = next, uint8(shift)
	return s
}

func countsToStarts(counts []int32, start int32) {
	for i, count := range counts {
		counts[i], start = start, start+count
	}
}

// place returns the slot for the next entry of row i.
func (s *sorter) place(i int32) int32 {
	band := i >> (s.shift & 31)
	at := s.next[band]
	s.next[band] = at + 1
	if s.within != nil {
		s.within[at] = uint16(i - band<<(s.shift&31))
	}
	return at
}

func (s *sorter) finish() *Matrix {
	m := s.Matrix
	if s.within == nil {
		return &m
	}
	var col []int32
	var val []float64
	start := int32(0)
	for band, end := range s.next {
		within, next := s.within[start:end], m.ptr[1+band<<s.shift:]
		next = next[:min(len(next), 1<<s.shift)]
		for _, i := range within {
			next[i]++
		}
		countsToStarts(next, start)
		col = append(col[:0], m.col[start:end]...)
		if m.val != nil {
			val = append(val[:0], m.val[start:end]...)
		}
		for k, i := range within {
			at := next[i]
			next[i] = at + 1
			m.col[at] = col[k]
			if m.val != nil {
				m.val[at] = val[k]
			}
		}
		start = end
	}
	return &m
}
