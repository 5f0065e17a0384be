package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These three need the expanding loads and the permutes of AVX-512.

func scatterAddAVX512() {
	function("scatterAddAVX512", "func(dst, src *float64, dstStride, srcStride int, at []int32, groups [][3]int32)",
		"is scatterAddGeneric for the columns in the groups.")
	dst, src, dstStride, srcStride, at := pointee("dst"), pointee("src"), strideOf("dstStride"), strideOf("srcStride"), base("at")
	repeat("row", length("at"), func() {
		row := GP64()
		MOVL(at, row.As32())
		IMULQ(dstStride, row)
		ADDQ(dst.Base, row)
		group := base("groups")
		repeat("group", length("groups"), func() {
			from, to, lanes, v := GP64(), GP64(), K(), ZMM()
			MOVL(group, from.As32())
			MOVL(group.Offset(4), to.As32())
			KMOVB(group.Offset(8), lanes)
			VEXPANDPD_Z(src.Idx(from, 8), lanes, v)
			VADDPD(Mem{Base: row, Index: to, Scale: 8}, v, v)
			VMOVUPD(v, Mem{Base: row, Index: to, Scale: 8})
			advance(group, 12)
		})
		advance(at, 4)
		ADDQ(srcStride, src.Base)
	})
	finish()
}

// loadRows returns up to eight rows, with zeros for those past the count, and moves the address past them.
func loadRows(name string, from Mem, stride, count Register, lanes tail) (rows [8]VecVirtual) {
	for i := range rows {
		rows[i] = avx512.zero()
	}
	for i, row := range rows {
		CMPQ(count, U8(i))
		JLE(LabelRef(name))
		lanes.load(from, row)
		ADDQ(stride, from.Base)
	}
	Label(name)
	return rows
}

func storeRows(name string, rows [8]VecVirtual, to Mem, stride, count Register, lanes tail) {
	at := Mem{Base: copyOf(to.Base)}
	for i, row := range rows {
		CMPQ(count, U8(i))
		JLE(LabelRef(name))
		lanes.store(row, at)
		ADDQ(stride, at.Base)
	}
	Label(name)
}

func transposeAVX512() {
	function("transposeAVX512", "func(dst, src *float64, dstStride, srcStride, rows, cols int)", "is transposeGeneric, for sizes of 1 or more.")
	dst, src, dstStride, srcStride := pointee("dst"), pointee("src"), strideOf("dstStride"), strideOf("srcStride")
	rows, cols, in, out, eight := integer("rows"), integer("cols"), newTail(avx512), newTail(avx512), GP64()
	in.choose(cols)
	MOVQ(U32(8), eight)
	Label("tile")
	count := copyOf(rows)
	CMPQ(count, eight)
	CMOVQGT(eight, count)
	out.choose(count)
	tile := loadRows("loaded", src, srcStride, count, in)
	for _, gap := range []int{1, 2, 4} {
		for i := range tile {
			if i&gap != 0 {
				continue
			}
			low, high := ZMM(), ZMM()
			if gap == 1 {
				VUNPCKLPD(tile[i+gap], tile[i], low)
				VUNPCKHPD(tile[i+gap], tile[i], high)
			} else {
				VSHUFF64X2(U8(0x88), tile[i+gap], tile[i], low)
				VSHUFF64X2(U8(0xDD), tile[i+gap], tile[i], high)
			}
			tile[i], tile[i+gap] = low, high
		}
	}
	storeRows("stored", tile, dst, dstStride, cols, out)
	advance(dst, 64)
	SUBQ(U8(8), rows)
	JG(LabelRef("tile"))
	finish()
}

func invertAVX512() {
	function("invertAVX512", "func(dst, src *float64, dstStride, srcStride, size int) (failed int)", "is invertGeneric.")
	const notBelow = U8(5) // also true of a NaN
	size, lanes, failed := integer("size"), newTail(avx512), GP64()
	lanes.choose(size)
	rows := loadRows("loaded", pointee("src"), strideOf("srcStride"), size, lanes)
	numbers := constant("invertNumbers", 0, 1, 2, 3, 4, 5, 6, 7, math.Float64bits(1), math.Float64bits(-1))
	zero, one, minusOne := avx512.zero(), avx512.broadcast(numbers.Offset(64)), avx512.broadcast(numbers.Offset(72))
	for p, pivotRow := range rows {
		Comment(fmt.Sprintf("Pivot %d", p))
		CMPQ(size, U8(p))
		JLE(LabelRef("inverted"))
		index, pivot, bad, own, bit := ZMM(), ZMM(), K(), K(), GP32()
		VPBROADCASTQ(numbers.Offset(8*p), index)
		VPERMPD(pivotRow, index, pivot)
		MOVQ(U32(p), failed)
		VCMPPD(notBelow, zero, pivot, bad)
		KORTESTB(bad, bad)
		JNZ(LabelRef("done"))
		VDIVPD(pivot, minusOne, pivot)
		MOVL(U32(1<<p), bit)
		KMOVB(bit, own)
		VMOVAPD(one, own, pivotRow)
		VMULPD(pivot, pivotRow, pivotRow)
		for i, row := range rows {
			if i != p {
				factor := ZMM()
				VPERMPD(row, index, factor)
				VMOVAPD(zero, own, row)
				VFMADD231PD(pivotRow, factor, row)
			}
		}
	}
	Label("inverted")
	storeRows("stored", rows, pointee("dst"), strideOf("dstStride"), size, lanes)
	MOVQ(I32(-1), failed)
	Label("done")
	Store(failed, ReturnIndex(0))
	finish()
}
