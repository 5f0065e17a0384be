package kernel

import (
	"encoding/binary"
	"math/bits"

	"github.com/decycle-go/decycle/internal/pages"
)

// Bits is a square 0/1 matrix at one bit an entry.
type Bits struct {
	machine *Machine
	n       int
	// words holds a panel for each 64 columns, stride apart, and a panel holds a word for each
	// row. So a vector load takes the same columns of several rows, and 64 words are a square tile.
	words          []uint64
	panels, stride int

	marks []uint8  // scratch for Load: one row, at a byte an entry
	swept []uint64 // scratch for MinimalRows: one panel
}

// DenseEnough reports whether an n×n 0/1 matrix with that many entries is faster as [Bits] than as [Rows].
func DenseEnough(n, entries int) bool { return n >= 32 && entries/n >= n/24 }

// NewBits returns the n×n zero matrix.
func (m *Machine) NewBits(n int) *Bits {
	panels := (n + 63) / 64
	stride := 64*panels + 8 // a spare cache line keeps the words of a row out of one cache set, and may be read
	words := pages.Make[uint64](panels*stride + 64*panels)
	return &Bits{
		machine: m, n: n, panels: panels, stride: stride,
		words: words[:panels*stride], swept: words[panels*stride:], marks: make([]uint8, 64*panels),
	}
}

func (b *Bits) panel(p int) []uint64 { return b.words[p*b.stride:][:64*b.panels] }

// tile returns the rows from 64*block on, in panel p.
func (b *Bits) tile(block, p int) *[64]uint64 { return (*[64]uint64)(b.words[p*b.stride+64*block:]) }

// Load sets b to the pattern of a, which has as many rows as b; values are ignored.
// It reports false, leaving b undefined, if a row names a column twice.
func (b *Bits) Load(a Rows) bool {
	for i := range b.n {
		row := a.Col[a.Start[i]:a.End[i]]
		mark(b.marks[:b.n], row)
		if b.machine.level.packRow(b.words[i:], b.stride, b.marks) != len(row) {
			return false
		}
	}
	return true
}

// mark stores bytes because, unlike updates of a shared word, they do not wait for each other.
func mark(marks []uint8, row []int32) {
	const set = 0x80
	for ; len(row) >= 4; row = row[4:] {
		marks[row[0]], marks[row[1]], marks[row[2]], marks[row[3]] = set, set, set, set
	}
	for _, j := range row {
		marks[j] = set
	}
}

// packRowGeneric moves the top bit of marks[j] to bit j%64 of words[j/64*stride], clears marks, and counts the bits.
func packRowGeneric(words []uint64, stride int, marks []uint8) int {
	const gatherTops = 0x0002040810204081 // shifts the top bit of byte k to bit 56+k
	count := 0
	for p := range len(marks) / 64 {
		panel, word := (*[64]uint8)(marks[64*p:]), uint64(0)
		for at := 0; at < 64; at += 8 {
			word = word>>8 | binary.LittleEndian.Uint64(panel[at:])*gatherTops&(0xFF<<56)
		}
		words[p*stride] = word
		count += bits.OnesCount64(word)
	}
	clear(marks)
	return count
}

// NextInRow returns the first column at or after from that is set in both row i
// and mask, or -1. Column j is bit j%64 of mask[j/64].
func (b *Bits) NextInRow(i int, mask []uint64, from int) int {
	allowed := ^uint64(0) << (from & 63)
	for p := from >> 6; p < b.panels; p++ {
		if word := b.words[p*b.stride+i] & mask[p] & allowed; word != 0 {
			return p<<6 + bits.TrailingZeros64(word)
		}
		allowed = ^uint64(0)
	}
	return -1
}

// Transpose sets dst, another matrix of the same size, to the transpose of b.
func (b *Bits) Transpose(dst *Bits) {
	for p := range b.panels {
		for block := range b.panels {
			b.machine.level.transposeTile(dst.tile(p, block), b.tile(block, p))
		}
	}
}

// transposeTileGeneric sets bit i of dst[j] to bit j of src[i], by swapping the
// off-diagonal quarters of ever smaller squares.
func transposeTileGeneric(dst, src *[64]uint64) {
	for i := range 16 {
		a, c := swapBits(src[i], src[i+32], 32)
		b, d := swapBits(src[i+16], src[i+48], 32)
		dst[i], dst[i+16] = swapBits(a, b, 16)
		dst[i+32], dst[i+48] = swapBits(c, d, 16)
	}
	for k := range 16 {
		i := k&12<<2 | k&3
		a, c := swapBits(dst[i], dst[i+8], 8)
		b, d := swapBits(dst[i+4], dst[i+12], 8)
		dst[i], dst[i+4] = swapBits(a, b, 4)
		dst[i+8], dst[i+12] = swapBits(c, d, 4)
	}
	for i := 0; i < 64; i += 4 {
		a, c := swapBits(dst[i], dst[i+2], 2)
		b, d := swapBits(dst[i+1], dst[i+3], 2)
		dst[i], dst[i+1] = swapBits(a, b, 1)
		dst[i+2], dst[i+3] = swapBits(c, d, 1)
	}
}

// swapBits trades the high d bits of every 2d in upper for the low d in lower.
func swapBits(upper, lower uint64, d uint) (newUpper, newLower uint64) {
	differ := (upper>>d ^ lower) & (^uint64(0) / (1<<d + 1))
	return upper ^ differ<<d, lower ^ differ
}
