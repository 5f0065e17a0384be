package kernel

import "math/bits"

// Bits is a square 0/1 matrix at one bit an entry.
type Bits struct {
	machine *Machine
	n       int
	panels  int
	// words holds one panel for each 64 columns, and a panel one word for each row.
	words []uint64
}

// DenseEnough reports whether an n×n 0/1 matrix with that many entries is faster as [Bits] than as [Rows].
func DenseEnough(n, entries int) bool { return n >= 32 && entries/n >= n/24 }

// NewBits returns the n×n zero matrix.
func (m *Machine) NewBits(n int) *Bits {
	panels := (n + 63) / 64
	return &Bits{machine: m, n: n, panels: panels, words: make([]uint64, panels*panels*64)}
}

func (b *Bits) panel(p int) []uint64 { return b.words[p*b.panels*64:][:b.panels*64] }

// Load sets b to the pattern of a, which has as many rows as b; values are ignored.
// It reports false, leaving b undefined, if a row names a column twice.
func (b *Bits) Load(a Rows) bool {
	clear(b.words)
	for i := range b.n {
		for _, j := range a.Col[a.Start[i]:a.End[i]] {
			word := &b.panel(int(j >> 6))[i]
			if *word>>(j&63)&1 != 0 {
				return false
			}
			*word |= 1 << (j & 63)
		}
	}
	return true
}

// NextInRow returns the first column at or after from that is set in both row i
// and mask, or -1. Column j is bit j%64 of mask[j/64].
func (b *Bits) NextInRow(i int, mask []uint64, from int) int {
	allowed := ^uint64(0) << (from & 63)
	for p := from >> 6; p < b.panels; p++ {
		if word := b.words[p*b.panels*64+i] & mask[p] & allowed; word != 0 {
			return p<<6 + bits.TrailingZeros64(word)
		}
		allowed = ^uint64(0)
	}
	return -1
}

// Mul sets dst to b times x.
func (b *Bits) Mul(dst, x []float64) {
	clear(dst[:b.n])
	for p := range b.panels {
		for i, word := range b.panel(p)[:b.n] {
			for ; word != 0; word &= word - 1 {
				dst[i] += x[p<<6+bits.TrailingZeros64(word)]
			}
		}
	}
}

// Transpose sets dst, another matrix of the same size, to the transpose of b.
func (b *Bits) Transpose(dst *Bits) {
	clear(dst.words)
	for p := range b.panels {
		for i, word := range b.panel(p) {
			for ; word != 0; word &= word - 1 {
				dst.panel(i >> 6)[p<<6+bits.TrailingZeros64(word)] |= 1 << (i & 63)
			}
		}
	}
}

// MinimalRows sets b to the transpose of columns, restricted to the distinct
// columns listed in order, less the first budget[i] entries that row i has in that
// order. It does not change budget.
func (b *Bits) MinimalRows(columns *Bits, order []int32, budget []uint16) {
	clear(b.words)
	for i := range b.n {
		left := budget[i]
		for _, j := range order {
			if columns.panel(i >> 6)[j]>>(i&63)&1 == 0 {
				continue
			}
			if left > 0 {
				left--
			} else {
				b.panel(int(j >> 6))[i] |= 1 << (j & 63)
			}
		}
	}
}
