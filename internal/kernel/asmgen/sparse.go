package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The sparse kernels fetch x with plain loads, and AVX-512 shares them. Gather
// instructions take twice as long on Zen 5, and far longer on Intel parts whose
// microcode guards against Gather Data Sampling.

func weightName(weighted bool) string {
	if weighted {
		return "Weighted"
	}
	return "Unit"
}

// fetchPair returns the addresses in x of the two 32-bit indices at col.
func fetchPair(x, col Mem) (first, second Mem) {
	pair, low := GP64(), GP64()
	MOVQ(col, pair)
	MOVL(pair.As32(), low.As32())
	SHRQ(U8(32), pair)
	return x.Idx(low, 8), x.Idx(pair, 8)
}

// fetchFour returns x at the four indices at col.
func fetchFour(x, col Mem) VecVirtual {
	var halves [2]VecVirtual
	for h := range halves {
		first, second := fetchPair(x, col.Offset(8*h))
		halves[h] = avx2.broadcast(first)
		VBLENDPD(U8(0b1010), avx2.broadcast(second), halves[h], halves[h])
	}
	VBLENDPD(U8(0b1100), halves[1], halves[0], halves[0])
	return halves[0]
}

func mulRows(weighted bool, step int) {
	name := fmt.Sprintf("mul%sRowsBy%d", weightName(weighted), step)
	function(name, "func(dst, x []float64, start, end, col []int32, val []float64)",
		fmt.Sprintf("is mulRowsGeneric for a non-empty x, %d entries at a time.", step),
		"The last step of a row is masked, which spares most mispredicted branches.")
	const all = ^uint64(0)
	masks := Mem{Base: GP64()} // set bytes lie before it and clear ones after
	LEAQ(constant(name+"Masks", all, all, all, all, all, all, all, all, 0, 0, 0, 0, 0, 0, 0, 0).Offset(64), masks.Base)
	lastColumns := AllocLocal(32)
	dst, x, start, end, col := base("dst"), base("x"), base("start"), base("end"), base("col")
	var val Mem
	if weighted {
		val = base("val")
	}
	repeat("row", length("dst"), func() {
		k, owed := GP64(), GP64() // owed is minus the entries left
		MOVL(start, k.As32())
		MOVL(k.As32(), owed.As32())
		SUBL(end, owed.As32())
		MOVLQSX(owed.As32(), owed)
		sums := make([]VecVirtual, step/4)
		for q := range sums {
			sums[q] = avx2.zero()
		}
		CMPQ(owed, I8(-step))
		JGE(LabelRef("last"))
		Label("full")
		for q, sum := range sums {
			four := fetchFour(x, col.Idx(k, 4).Offset(16*q))
			if weighted {
				VFMADD231PD(val.Idx(k, 8).Offset(32*q), four, sum)
			} else {
				VADDPD(four, sum, sum)
			}
		}
		ADDQ(U8(step), k)
		ADDQ(U8(step), owed)
		CMPQ(owed, I8(-step))
		JL(LabelRef("full"))

		Label("last")
		Comment("Lanes past the row's end fetch x[0] and are then cleared.")
		columns := YMM()
		var view Register = columns
		if step == 4 {
			view = columns.AsX()
		}
		VMOVDQU(masks.Idx(owed, 4), view)
		VPMASKMOVD(col.Idx(k, 4), view, view)
		VMOVDQU(view, lastColumns)
		for q, sum := range sums {
			four, mask := fetchFour(x, lastColumns.Offset(16*q)), avx2.load(masks.Idx(owed, 8).Offset(32*q))
			VANDPD(mask, four, four)
			if weighted {
				VMASKMOVPD(val.Idx(k, 8).Offset(32*q), mask, mask)
				VFMADD231PD(mask, four, sum)
			} else {
				VADDPD(four, sum, sum)
			}
		}
		for _, sum := range sums[1:] {
			VADDPD(sum, sums[0], sums[0])
		}
		VMOVSD(avx2.reduce(VADDPD, sums[0]), dst)
		advance(dst, 8)
		advance(start, 4)
		advance(end, 4)
	})
	finish()
}

func mulSlices(weighted bool) {
	function("mul"+weightName(weighted)+"Slices", "func(dst, x []float64, lengths []uint8, rows []uint16, col []int32, val []float64)",
		"is mulSlicesGeneric.")
	dst, x, lengths, rows, col := base("dst"), base("x"), base("lengths"), base("rows"), base("col")
	var val Mem
	if weighted {
		val = base("val")
	}
	target := func(lane int) Mem {
		row := GP64()
		MOVWQZX(rows.Offset(2*lane), row)
		return dst.Idx(row, 8)
	}
	repeat("slice", length("lengths"), func() {
		steps := GP64()
		MOVBQZX(lengths, steps)
		if weighted {
			weightedSlice(x, col, val, steps, target)
		} else {
			unitSlice(x, col, steps, target)
		}
		advance(lengths, 1)
		advance(rows, 16)
	})
	finish()
}

func unitSlice(x, col Mem, steps Register, target func(lane int) Mem) {
	var sums [8]VecVirtual
	for lane := range sums {
		sums[lane] = XMM()
		VXORPD(sums[lane], sums[lane], sums[lane])
	}
	repeat("step", steps, func() {
		for lane := 0; lane < 8; lane += 2 {
			first, second := fetchPair(x, col.Offset(4*lane))
			VADDSD(first, sums[lane], sums[lane])
			VADDSD(second, sums[lane+1], sums[lane+1])
		}
		advance(col, 32)
	})
	for lane, sum := range sums {
		VMOVSD(sum, target(lane))
	}
}

func weightedSlice(x, col, val Mem, steps Register, target func(lane int) Mem) {
	sums := []VecVirtual{avx2.zero(), avx2.zero()}
	repeat("step", steps, func() {
		for q, sum := range sums {
			VFMADD231PD(val.Offset(32*q), fetchFour(x, col.Offset(16*q)), sum)
		}
		advance(col, 32)
		advance(val, 64)
	})
	for q, sum := range sums {
		upper := XMM()
		VEXTRACTF128(U8(1), sum, upper)
		for h, pair := range []Register{sum.AsX(), upper} {
			VMOVSD(pair, target(4*q+2*h))
			VMOVHPD(pair, target(4*q+2*h+1))
		}
	}
}
