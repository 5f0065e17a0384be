package kernel

// Rows is a view of sparse rows, convertible from csr.Rows: row i is
// Col[Start[i]:End[i]], with the same span of Val. A nil Val means all ones.
type Rows struct {
	Start, End []int32
	Col        []int32
	Val        []float64
}

// shortRow is the mean length below which four entries a step beat eight.
const shortRow = 24

// The receivers are pointers because even an inlined call would copy the 96 bytes of a value.

func (a *Rows) length(i int) int { return int(a.End[i] - a.Start[i]) }

func (a *Rows) entries() int {
	total := 0
	for i := range a.Start {
		total += a.length(i)
	}
	return total
}

// roughEntries estimates entries from a few rows.
func (a *Rows) roughEntries() int {
	n := len(a.Start)
	gap, total := n/16+1, 0
	for i := gap / 2; i < n; i += gap {
		total += a.length(i)
	}
	return min(total*gap, len(a.Col))
}

// slice returns rows lo to hi.
func (a *Rows) slice(lo, hi int) Rows { return Rows{a.Start[lo:hi], a.End[lo:hi], a.Col, a.Val} }

// MulRows sets dst[i] to row i of a times x. It needs no set-up, so rows may change
// between calls, and it allocates only to run in parallel.
func (m *Machine) MulRows(dst, x []float64, a Rows) {
	n, entries := len(a.Start), a.roughEntries()
	short := entries < shortRow*n
	if workers := m.workers(n, entries+n); workers > 1 {
		shared := a // so that only this path puts a copy on the heap
		m.share(n, workers, workers*piecesEach, func(lo, hi int) { m.level.mulRows(dst[lo:hi], x, shared.slice(lo, hi), short) })
		return
	}
	m.level.mulRows(dst[:n], x, a.slice(0, n), short)
}

// mulRowsGeneric sets dst[i] to the sum of Val[k]*x[Col[k]] over row i.
func mulRowsGeneric(dst, x []float64, a Rows) {
	for i := range dst {
		col := a.Col[a.Start[i]:a.End[i]]
		var even, odd float64
		k := 0
		if a.Val == nil {
			for ; k < len(col)-3; k += 4 {
				even += x[col[k]] + x[col[k+2]]
				odd += x[col[k+1]] + x[col[k+3]]
			}
			for _, j := range col[k:] {
				even += x[j]
			}
		} else {
			val := a.Val[a.Start[i]:][:len(col)]
			for ; k < len(col)-1; k += 2 {
				even += val[k] * x[col[k]]
				odd += val[k+1] * x[col[k+1]]
			}
			if k < len(col) {
				even += val[k] * x[col[k]]
			}
		}
		dst[i] = even + odd
	}
}
