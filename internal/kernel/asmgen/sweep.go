package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const everyByte = 0x0101010101010101

// sweepFunction starts a sweep and returns a loop that hands body each column's word and its place in kept.
func sweepFunction(set isa) (forColumns func(body func(column, kept Mem))) {
	function("sweep"+set.String(), "func(kept, columns []uint64, order []int32, budget *[64]uint8)",
		"is sweepGeneric with 8-bit budgets, which it counts down in place.")
	return func(body func(column, kept Mem)) {
		kept, columns, order := base("kept"), base("columns"), base("order")
		repeat("column", length("order"), func() {
			j := GP64()
			MOVL(order, j.As32())
			body(columns.Idx(j, 8), kept.Idx(j, 8))
			advance(order, 4)
		})
	}
}

func sweepAVX2() {
	forColumns := sweepFunction(avx2)
	spread := constant("spreadBytes", 0, everyByte, 2*everyByte, 3*everyByte, 4*everyByte, 5*everyByte, 6*everyByte, 7*everyByte)
	ownBit, one := avx2.broadcast(constant("ownBit", 0x8040201008040201)), avx2.broadcast(constant("byteOnes", everyByte))
	budget, zero := pointee("budget"), avx2.zero()
	var left, ownByte [2]VecVirtual
	for h := range left {
		left[h], ownByte[h] = avx2.load(budget.Offset(32*h)), avx2.load(spread.Offset(32*h))
	}
	forColumns(func(column, kept Mem) {
		word := avx2.broadcast(column)
		for h := range left {
			present, spent, keep := YMM(), YMM(), GP32()
			VPSHUFB(ownByte[h], word, present)
			VPAND(ownBit, present, present)
			VPMINUB(one, present, present)
			VPCMPEQB(zero, left[h], spent)
			VPSUBUSB(present, left[h], left[h])
			VPMOVMSKB(spent, keep)
			ANDL(column.Offset(4*h), keep)
			MOVL(keep, kept.Offset(4*h))
		}
	})
	for h := range left {
		VMOVDQU(left[h], budget.Offset(32*h))
	}
	finish()
}

func sweepAVX512() {
	forColumns := sweepFunction(avx512)
	budget := pointee("budget")
	left, one := avx512.load(budget), avx512.broadcast(constant("wideByteOnes", everyByte))
	forColumns(func(column, kept Mem) {
		present, keep := K(), K()
		KMOVQ(column, present)
		VPTESTNMB(left, left, present, keep)
		VPSUBUSB(one, left, present, left)
		KMOVQ(keep, kept)
	})
	VMOVDQU64(left, budget)
	finish()
}
