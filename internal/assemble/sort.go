package assemble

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

// tray puts one stretch of the entries into their bands.
type tray struct {
	m      *Matrix
	next   []int32  // its first free slot in each band
	shift  uint8    // a band has 1<<shift rows
	within []uint16 // each entry's row within its band; nil when a band is one row
}

// sort fills m by counting. With many rows it sorts by bands of rows first, and then each band by
// itself, which keeps both passes in the cache. feed must add the entries from lo to hi to the tray.
func (m *Matrix) sort(threads Threads, row []int32, feed func(t *tray, lo, hi int)) {
	n := len(m.Ptr) - 1
	if n <= directRows {
		t := &tray{m: m, next: m.Ptr[1:]} // filling the rows turns these starts into ends
		t.count(row)
		countsToStarts(t.next, 0)
		feed(t, 0, len(row))
		return
	}
	shift, within := uint8(min(bits.Len(uint(n-1))-bandBits, 16)), pages.Make[uint16](len(row))
	defer pages.Release(within)
	bands, trays := (n-1)>>shift+1, make([]tray, threads.Workers(len(row)))
	eachTray := func(do func(t *tray, lo, hi int)) {
		threads.Split(len(trays), len(row), func(first, end int) {
			for t := first; t < end; t++ {
				size := (len(row) + len(trays) - 1) / len(trays)
				do(&trays[t], t*size, min((t+1)*size, len(row)))
			}
		})
	}
	eachTray(func(t *tray, lo, hi int) {
		*t = tray{m, make([]int32, bands), shift, within}
		t.count(row[lo:hi])
	})
	starts, at := make([]int32, bands+1), int32(0)
	for band := range bands {
		for _, t := range trays {
			t.next[band], at = at, at+t.next[band]
		}
		starts[band+1] = at
	}
	eachTray(feed)
	threads.Split(bands, len(row), func(first, end int) {
		var copied Matrix
		for band := first; band < end; band++ {
			next := m.Ptr[1+band<<shift:]
			m.sortBand(&copied, next[:min(len(next), 1<<shift)], within[starts[band]:starts[band+1]], starts[band])
		}
	})
}

func (m *Matrix) sortBand(copied *Matrix, next []int32, within []uint16, start int32) {
	for _, i := range within {
		next[i]++
	}
	countsToStarts(next, start)
	copied.Col = append(copied.Col[:0], m.Col[start:][:len(within)]...)
	if m.Val != nil {
		copied.Val = append(copied.Val[:0], m.Val[start:][:len(within)]...)
	}
	scatter(m, next, within, copied.Col, copied.Val)
}

func countsToStarts(counts []int32, start int32) {
	for i, count := range counts {
		counts[i], start = start, start+count
	}
}

func (t *tray) count(row []int32) {
	next, shift := t.next, t.shift&31
	for _, i := range row {
		next[i>>shift]++
	}
}

func (t *tray) add(row, col []int32, val []float64) {
	if t.within == nil {
		scatter(t.m, t.next, row, col, val)
		return
	}
	next, shift, within, toCol, toVal := t.next, t.shift&31, t.within, t.m.Col, t.m.Val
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

func scatter[Index int32 | uint16](m *Matrix, next []int32, row []Index, col []int32, val []float64) {
	toCol, toVal := m.Col, m.Val
	col = col[:len(row)]
	if val == nil {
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
