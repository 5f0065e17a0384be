package kernel

import "sort"

// Rows is a view of sparse rows, convertible from csr.Rows: row i is
// Col[Start[i]:End[i]], with the same span of Val. A nil Val means all ones.
type Rows struct {
	Start, End []int32
	Col        []int32
	Val        []float64
}

// entries counts the entries in all rows.
func (a Rows) entries() int {
	total := 0
	for i, start := range a.Start {
		total += int(a.End[i] - start)
	}
	return total
}

// slice returns rows lo to hi.
func (a Rows) slice(lo, hi int) Rows { return Rows{a.Start[lo:hi], a.End[lo:hi], a.Col, a.Val} }

// MulRows sets dst[i] to row i of a times x. It needs no set-up, so rows may change between calls.
func (m *Machine) MulRows(dst, x []float64, a Rows) {
	n := len(a.Start)
	if n == 0 {
		return
	}
	span := int(a.End[n-1] - a.Start[0])
	parts := m.parts(n, span)
	if parts == 1 {
		m.level.mulRows(dst[:n], x, a)
		return
	}
	bound := func(p int) int {
		return sort.Search(n, func(i int) bool { return p < parts && int(a.Start[i]-a.Start[0]) >= share(span, p, parts) })
	}
	each(parts, func(p int) {
		lo, hi := bound(p), bound(p+1)
		m.level.mulRows(dst[lo:hi], x, a.slice(lo, hi))
	})
}

func (level) mulRows(dst, x []float64, a Rows) {
	for i := range dst {
		sum := 0.0
		for k := a.Start[i]; k < a.End[i]; k++ {
			if a.Val == nil {
				sum += x[a.Col[k]]
			} else {
				sum += a.Val[k] * x[a.Col[k]]
			}
		}
		dst[i] = sum
	}
}
