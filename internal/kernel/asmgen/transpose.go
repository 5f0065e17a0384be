package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// transposeTile swaps the off-diagonal quarters of ever smaller squares. Each of
// its two passes holds a few vectors in registers and does every swap among them.
func transposeTile(set isa) {
	function("transposeTile"+set.String(), "func(dst, src *[64]uint64)", "is transposeTileGeneric.")
	dst, src := pointee("dst"), pointee("src")
	transposePass(set, dst, src, 16, []int{32, 16})
	transposePass(set, dst, dst, set.lanes(), []int{8, 4, 2, 1})
	finish()
}

// transposePass swaps at the given distances, within groups of vectors that lie gap words apart.
func transposePass(set isa, dst, src Mem, gap int, distances []int) {
	masks, shifts := map[int]VecVirtual{}, map[int]VecVirtual{}
	for _, d := range distances {
		// The mask has the low d bits of every 2d.
		masks[d] = set.broadcast(constant(fmt.Sprintf("swapMask%d%v", d, set), ^uint64(0)/(1<<d+1)))
		if d < set.lanes() {
			counts := make([]uint64, set.lanes())
			for lane := range counts {
				counts[lane] = uint64(d &^ lane)
			}
			shifts[d] = set.load(constant(fmt.Sprintf("swapShift%d%v", d, set), counts...))
		}
	}
	span := 2 * distances[0]
	for first := 0; first < 64; first += set.lanes() {
		if first%span >= gap {
			continue
		}
		group := make([]VecVirtual, span/gap)
		for g := range group {
			group[g] = set.load(src.Offset(8 * (first + g*gap)))
		}
		for _, d := range distances {
			for g, v := range group {
				if d < set.lanes() {
					swapLanes(set, v, d, masks[d], shifts[d])
				} else if g&(d/gap) == 0 {
					swapVectors(set, v, group[g+d/gap], d, masks[d])
				}
			}
		}
		for g, v := range group {
			VMOVUPD(v, dst.Offset(8*(first+g*gap)))
		}
	}
}

func swapVectors(set isa, upper, lower VecVirtual, d int, mask VecVirtual) {
	differ := set.vector()
	VPSRLQ(U8(d), upper, differ)
	VXORPD(lower, differ, differ)
	VANDPD(mask, differ, differ)
	VXORPD(differ, lower, lower)
	VPSLLQ(U8(d), differ, differ)
	VXORPD(differ, upper, upper)
}

// swapLanes is swapVectors for words that are d lanes apart in one vector.
func swapLanes(set isa, v VecVirtual, d int, mask, shift VecVirtual) {
	differ, partner := set.vector(), set.vector()
	VPSRLVQ(shift, v, differ)
	const swapHalves = U8(0b01_00_11_10)
	switch d {
	case 1:
		VPSHUFD(swapHalves, differ, partner)
	case 2:
		VPERMQ(swapHalves, differ, partner)
	default:
		VSHUFI64X2(swapHalves, differ, differ, partner)
	}
	VXORPD(partner, differ, differ)
	VANDPD(mask, differ, differ)
	VPSLLVQ(shift, differ, differ)
	VXORPD(differ, v, v)
}
