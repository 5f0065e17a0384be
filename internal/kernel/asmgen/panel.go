package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// alignedLocal reserves stack space that starts on a cache line.
func alignedLocal(bytes int) Mem {
	address := GP64()
	LEAQ(AllocLocal(bytes+64).Offset(63), address)
	ANDQ(I8(-64), address)
	return Mem{Base: address}
}

func packRow() {
	function("packRowAVX2", "func(words []uint64, stride int, marks []uint8) int", "is packRowGeneric.")
	words, marks, stride, count := base("words"), base("marks"), Load(Param("stride"), GP64()), GP64()
	panels, zero := length("marks"), avx2.zero()
	SHRQ(U8(6), panels)
	XORQ(count, count)
	repeat("panel", panels, func() {
		halves := []GPVirtual{GP64(), GP64()}
		for h, half := range halves {
			VPMOVMSKB(avx2.load(marks.Offset(32*h)), half.As32())
			VMOVDQU(zero, marks.Offset(32*h))
		}
		SHLQ(U8(32), halves[1])
		ORQ(halves[1], halves[0])
		MOVQ(halves[0], words)
		POPCNTQ(halves[0], halves[0])
		ADDQ(halves[0], count)
		LEAQ(words.Idx(stride, 8), words.Base)
		advance(marks, 64)
	})
	Store(count, ReturnIndex(0))
	finish()
}

func mulPanelAVX2() {
	function("mulPanelAVX2", "func(dst []float64, words []uint64, x *[64]float64)", "is mulPanelGeneric.")
	const tableBytes = 256 * 8
	tables := alignedLocal(8 * tableBytes)
	x, table, count := pointee("x"), Mem{Base: GP64()}, GP64()
	MOVQ(tables.Base, table.Base)
	MOVQ(U32(8), count)
	repeat("table", count, func() {
		first, second := avx2.zero(), avx2.zero()
		VBLENDPD(U8(0b1010), avx2.broadcast(x), first, first)
		VBLENDPD(U8(0b1100), avx2.broadcast(x.Offset(8)), second, second)
		VADDPD(second, first, first)
		var terms [6]VecVirtual
		for bit := range terms {
			terms[bit] = avx2.broadcast(x.Offset(16 + 8*bit))
		}
		// fill stores the sums for one subset of the terms, and for all that add later terms to it.
		var fill func(sums VecVirtual, subset, from int)
		fill = func(sums VecVirtual, subset, from int) {
			VMOVAPD(sums, table.Offset(32*subset))
			for bit := from; bit < len(terms); bit++ {
				more := YMM()
				VADDPD(terms[bit], sums, more)
				fill(more, subset|1<<bit, bit+1)
			}
		}
		fill(first, 0, 0)
		advance(x, 64)
		advance(table, tableBytes)
	})
	dst, words := base("dst"), base("words")
	repeat("row", length("dst"), func() {
		sums := []VecVirtual{XMM(), XMM()}
		for h, sum := range sums {
			half, index := GP64(), GP64()
			MOVL(words.Offset(4*h), half.As32())
			for b := range 4 {
				entry := tables.Idx(index, 8).Offset(tableBytes * (4*h + b))
				switch b {
				case 0:
					MOVBLZX(half.As8(), index.As32())
					VMOVSD(entry, sum)
					continue
				case 3:
					SHRL(U8(24), half.As32())
					entry.Index = half
				default:
					MOVBLZX(words.Offset(4*h+b), index.As32())
				}
				VADDSD(entry, sum, sum)
			}
		}
		VADDSD(dst, sums[0], sums[0])
		VADDSD(sums[1], sums[0], sums[0])
		VMOVSD(sums[0], dst)
		advance(dst, 8)
		advance(words, 8)
	})
	finish()
}

func mulPanelAVX512() {
	function("mulPanelAVX512", "func(dst []float64, words []uint64, x *[64]float64, columns int)",
		"is mulPanelGeneric where only so many columns have bits. It reads words up to a multiple of 64, and one more.",
		"The 16 subset sums of four columns fill two registers, so one permute looks up eight rows.")
	p := panel{tables: alignedLocal(16 * 128)}
	nibbleTables(p.tables, pointee("x"))
	for s := 1; s < 4; s++ {
		factor := GP32()
		MOVL(U32(1<<(16-4*s)), factor)
		p.shifts[s] = ZMM()
		VPBROADCASTW(factor, p.shifts[s])
	}
	p.words, p.columns = base("words"), Load(Param("columns"), GP64())
	dst, left := base("dst"), length("dst")

	Label("block")
	CMPQ(left, U8(64))
	JL(LabelRef("rest"))
	for r, sum := range p.lookUp("block", 8) {
		VADDPD(dst.Offset(64*r), sum, sum)
		VMOVUPD(sum, dst.Offset(64*r))
	}
	advance(dst, 512)
	advance(p.words, 512)
	SUBQ(U8(64), left)
	JMP(LabelRef("block"))

	Label("rest")
	TESTQ(left, left)
	JLE(LabelRef("done"))
	present, mask := GP64(), K()
	MOVQ(I32(-1), present)
	BZHIQ(left, present, present)
	KMOVQ(present, mask)
	for r, sum := range p.lookUp("rest", 4) {
		VADDPD(dst.Offset(64*r), sum, mask, sum)
		VMOVUPD(sum, mask, dst.Offset(64*r))
		KSHIFTRQ(U8(8), mask, mask)
	}
	advance(dst, 256)
	advance(p.words, 256)
	SUBQ(U8(32), left)
	JMP(LabelRef("rest"))
	Label("done")
	finish()
}

// panel is the registers of mulPanelAVX512.
type panel struct {
	tables, words Mem
	columns       Register
	// A high multiply by these shifts 16-bit lanes right, on ports that the permutes leave idle.
	shifts [4]VecVirtual
}

// lookUp returns the products of so many vectors of rows.
func (p *panel) lookUp(label string, vectors int) []VecVirtual {
	sums := make([]VecVirtual, vectors)
	for quarter := range 4 {
		if quarter > 0 {
			CMPQ(p.columns, U8(16*quarter))
			JLE(LabelRef(label + "_summed"))
		}
		var low, high [4]VecVirtual
		for s := range low {
			table := p.tables.Offset(128 * (4*quarter + s))
			low[s], high[s] = avx512.load(table), avx512.load(table.Offset(64))
		}
		for r := range sums {
			// Loading from two bytes on shifts the words by 16 bits for free.
			found := [4]VecVirtual{avx512.load(p.words.Offset(64*r + 2*quarter)), ZMM(), ZMM(), ZMM()}
			for s := 1; s < 4; s++ {
				VPMULHUW(p.shifts[s], found[0], found[s])
			}
			for s := range found {
				VPERMI2PD(high[s], low[s], found[s])
			}
			for _, sum := range found {
				if sums[r] == nil {
					sums[r] = sum
				} else {
					VADDPD(sum, sums[r], sums[r])
				}
			}
		}
	}
	Label(label + "_summed")
	return sums
}

// nibbleTables stores the 16 subset sums of each four entries of x.
func nibbleTables(tables, x Mem) {
	var hasBit [3]OpmaskVirtual
	for bit, lanes := range []uint32{0xAA, 0xCC, 0xF0} {
		pattern := GP32()
		MOVL(U32(lanes), pattern)
		hasBit[bit] = K()
		KMOVW(pattern, hasBit[bit])
	}
	for nibble := range 16 {
		four, sums := x.Offset(32*nibble), ZMM()
		VBROADCASTSD_Z(four, hasBit[0], sums)
		VADDPD_BCST(four.Offset(8), sums, hasBit[1], sums)
		VADDPD_BCST(four.Offset(16), sums, hasBit[2], sums)
		VMOVAPD(sums, tables.Offset(128*nibble))
		VADDPD_BCST(four.Offset(24), sums, sums)
		VMOVAPD(sums, tables.Offset(128*nibble+64))
	}
}
