package csr

import (
	"math/bits"

	"github.com/decycle-go/decycle/internal/pages"
)

const (
	// directRows is the most rows whose open ends stay in the cache while entries arrive in any order.
	directRows = 1 << 15
	// bandBits is the logarithm of the number of bands that more rows are first sorted into.
	bandBits = 8
)

// sorter fills a matrix by a stable counting sort. With many rows it sorts by bands
// of rows first, and then each band by itself, which keeps both passes in the cache.
type sorter struct {
	m      *Matrix
	next   []int32  // the first free slot of each band
	shift  uint8    // a band has 1<<shift rows
	within []uint16 // each entry's row within its band; nil when a band is one row
}

// newSorter lays out m, whose arrays are made and zero, for entries in the given rows.
func newSorter(m *Matrix, row []int32) *sorter {
	s := &sorter{m: m, next: m.ptr[1:]} // filling the rows turns these starts into ends
	if n := m.N(); n > directRows {
		s.shift = uint8(min(bits.Len(uint(n-1))-bandBits, 16))
		s.next, s.within = make([]int32, (n-1)>>s.shift+1), pages.Make[uint16](len(row))
	}
	next, shift := s.next, s.shift&31
	for _, i := range row {
		next[i>>shift]++
	}
	countsToStarts(next, 0)
	return s
}

func countsToStarts(counts []int32, start int32) {
	for i, count := range counts {
		counts[i], start = start, start+count
	}
}

// add places the next entries.
func (s *sorter) add(row, col []int32, val []float64) {
	if s.within == nil {
		scatter(s.m, s.next, row, col, val)
		return
	}
	next, shift, within, toCol, toVal := s.next, s.shift&31, s.within, s.m.col, s.m.val
	mask := int32(1)<<shift - 1
	for k, i := range row {
		at := next[i>>shift]
		next[i>>shift] = at + 1
		within[at], toCol[at] = uint16(i&mask), col[k]
		if val != nil {
			toVal[at] = val[k]
		}
	}
}

// scatter puts each entry in the next free slot of its row.
func scatter[Index int32 | uint16](m *Matrix, next []int32, row []Index, col []int32, val []float64) {
	toCol, toVal := m.col, m.val
	if col = col[:len(row)]; val == nil {
		for k, i := range row {
			at := next[i]
			next[i], toCol[at] = at+1, col[k]
		}
		return
	}
	for k, i := range row {
		at := next[i]
		next[i], toCol[at], toVal[at] = at+1, col[k], val[k]
	}
}

// finish sorts within each band.
func (s *sorter) finish() {
	if s.within == nil {
		return
	}
	var col []int32
	var val []float64
	start := int32(0)
	for band, end := range s.next {
		within, next := s.within[start:end], s.m.ptr[1+band<<s.shift:]
		next = next[:min(len(next), 1<<s.shift)]
		for _, i := range within {
			next[i]++
		}
		countsToStarts(next, start)
		col = append(col[:0], s.m.col[start:end]...)
		if s.m.val != nil {
			val = append(val[:0], s.m.val[start:end]...)
		}
		scatter(s.m, next, within, col, val)
		start = end
	}
}
