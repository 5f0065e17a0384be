package kernel

import "github.com/decycle-go/decycle/internal/buffer"

const (
	// sliceRows is how many rows are summed side by side.
	sliceRows = 8
	// windowRows is how many rows are sorted together. Their results fit the first-level cache.
	windowRows = 2048
	// longRow is the length past which a row's own loop hides its one mispredicted branch.
	longRow = 96
)

// sliced is the SELL-C-σ layout of Kreutzer and others, without padding. Short rows
// lose their time to the branch that ends each one. Here rows of one length
// come together and eight share a loop, so that branch is rare and predictable.
type sliced struct {
	machine *Machine
	rows    Rows
	work    int
	windows []window
	// The storage that the windows share.
	order []uint16
	col   []int32
	val   []float64
}

// window holds the slices of some consecutive rows, which it numbers from 0.
type window struct {
	lengths []uint8   // of each slice, which is that of its shortest row
	rows    []uint16  // eight for each slice
	col     []int32   // for each slice, the first entry of its eight rows, then the second, and so on
	val     []float64 // beside col, or nil
	extras  []extra   // entries past the end of a slice
	whole   []uint16  // rows in no slice
}

type extra struct {
	row, col int32
	val      float64
}

func (s *sliced) load(a Rows, entries int) {
	n := len(a.Start)
	s.rows, s.work, s.windows = a, entries+n, make([]window, (n+windowRows-1)/windowRows)
	s.order, s.col = buffer.Resize(s.order, n), buffer.Resize(s.col, entries)
	if a.Val != nil {
		s.val = buffer.Resize(s.val, entries)
	}
	at := 0
	for w := range s.windows {
		s.windows[w] = window{rows: s.order[w*windowRows:], col: s.col[at:]}
		if a.Val != nil {
			s.windows[w].val = s.val[at:]
		}
		rows := s.rowsOf(w)
		at += rows.entries()
	}
	s.machine.Split(len(s.windows), 4*s.work, func(lo, hi int) {
		for w := lo; w < hi; w++ {
			s.windows[w].build(s.rowsOf(w))
		}
	})
}

func (s *sliced) rowsOf(w int) Rows {
	return s.rows.slice(w*windowRows, min((w+1)*windowRows, len(s.rows.Start)))
}

// sortByLength lists the rows in order, from the shortest up, and counts those that are not long.
func sortByLength(order []uint16, a Rows) (short int) {
	var next [longRow + 3]uint16
	for i := range a.Start {
		next[min(a.length(i), longRow+1)+1]++
	}
	for l := 1; l < len(next); l++ {
		next[l] += next[l-1]
	}
	short = int(next[longRow+1])
	for i := range a.Start {
		l := min(a.length(i), longRow+1)
		order[next[l]] = uint16(i)
		next[l]++
	}
	return short
}

// build fills the window, whose rows, col and val already have room.
func (w *window) build(a Rows) {
	order := w.rows[:len(a.Start)]
	w.lengths = make([]uint8, sortByLength(order, a)/sliceRows)
	w.rows, w.whole = order[:len(w.lengths)*sliceRows], order[len(w.lengths)*sliceRows:]
	at := 0
	for s := range w.lengths {
		rows := (*[sliceRows]uint16)(w.rows[s*sliceRows:])
		length := a.length(int(rows[0]))
		w.lengths[s] = uint8(length)
		interleave(w.col[at:], a.Col, a.Start, rows, length)
		if a.Val != nil {
			interleave(w.val[at:], a.Val, a.Start, rows, length)
		}
		at += sliceRows * length
		if a.length(int(rows[sliceRows-1])) > length {
			w.addExtras(&a, rows, int32(length))
		}
	}
}

func (w *window) addExtras(a *Rows, rows *[sliceRows]uint16, length int32) {
	for _, i := range rows {
		for k := a.Start[i] + length; k < a.End[i]; k++ {
			e := extra{int32(i), a.Col[k], 1}
			if a.Val != nil {
				e.val = a.Val[k]
			}
			w.extras = append(w.extras, e)
		}
	}
}

// interleave copies the first length items of the rows to dst, one from each in turn.
func interleave[T int32 | float64](dst, src []T, start []int32, rows *[sliceRows]uint16, length int) {
	for lane := 0; lane < sliceRows; lane += 4 {
		a, b := src[start[rows[lane]]:][:length], src[start[rows[lane+1]]:][:length]
		c, d := src[start[rows[lane+2]]:][:length], src[start[rows[lane+3]]:][:length]
		for k := range a {
			four := (*[4]T)(dst[k*sliceRows+lane:])
			four[0], four[1], four[2], four[3] = a[k], b[k], c[k], d[k]
		}
	}
}

func (s *sliced) Mul(dst, x []float64) {
	dst, x = dst[:len(s.rows.Start)], x[:len(s.rows.Start)]
	if workers := s.machine.workers(len(s.windows), s.work); workers > 1 {
		s.machine.share(len(s.windows), workers, len(s.windows), func(lo, hi int) { s.mulWindows(dst, x, lo, hi) })
		return
	}
	s.mulWindows(dst, x, 0, len(s.windows))
}

func (s *sliced) mulWindows(dst, x []float64, lo, hi int) {
	for at := lo; at < hi; at++ {
		w, rows, dst := &s.windows[at], s.rowsOf(at), dst[at*windowRows:]
		s.machine.level.mulSlices(dst, x, w)
		for _, e := range w.extras {
			dst[e.row] += e.val * x[e.col]
		}
		for _, i := range w.whole {
			s.machine.level.mulRows(dst[i:i+1], x, rows.slice(int(i), int(i)+1), false)
		}
	}
}

// mulSlicesGeneric sets dst, for each row in a slice, to the product of its entries there with x.
func mulSlicesGeneric(dst, x []float64, w *window) {
	at := 0
	for s, length := range w.lengths {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for range length {
			c := (*[sliceRows]int32)(w.col[at:])
			if w.val == nil {
				s0, s1, s2, s3 = s0+x[c[0]], s1+x[c[1]], s2+x[c[2]], s3+x[c[3]]
				s4, s5, s6, s7 = s4+x[c[4]], s5+x[c[5]], s6+x[c[6]], s7+x[c[7]]
			} else {
				v := (*[sliceRows]float64)(w.val[at:])
				s0, s1, s2, s3 = s0+v[0]*x[c[0]], s1+v[1]*x[c[1]], s2+v[2]*x[c[2]], s3+v[3]*x[c[3]]
				s4, s5, s6, s7 = s4+v[4]*x[c[4]], s5+v[5]*x[c[5]], s6+v[6]*x[c[6]], s7+v[7]*x[c[7]]
			}
			at += sliceRows
		}
		r := (*[sliceRows]uint16)(w.rows[s*sliceRows:])
		dst[r[0]], dst[r[1]], dst[r[2]], dst[r[3]] = s0, s1, s2, s3
		dst[r[4]], dst[r[5]], dst[r[6]], dst[r[7]] = s4, s5, s6, s7
	}
}
