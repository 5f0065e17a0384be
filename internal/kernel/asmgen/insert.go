package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func broadcast32(from Op) VecVirtual {
	v := YMM()
	VPBROADCASTD(from, v)
	return v
}

func cheapestGaps() {
	function("cheapestGapsAVX2", "func(gap *[32]int32, panel [][32]int32, order, noise []int32)", "is cheapestGapsGeneric.")
	panel, order, noise := base("panel"), base("order"), base("noise")
	var sum, least, gap [4]VecVirtual
	for q := range sum {
		sum[q], least[q], gap[q] = avx2.zero(), broadcast32(noise), avx2.zero()
	}
	one, index := constant("gapOnes", 1<<32|1, 1<<32|1, 1<<32|1, 1<<32|1), avx2.zero()
	repeat("gap", length("order"), func() {
		row := GP64()
		MOVL(order, row.As32())
		SHLQ(U8(7), row)
		ADDQ(panel.Base, row)
		advance(order, 4)
		advance(noise, 4)
		VPADDD(one, index, index)
		extra := broadcast32(noise)
		for q := range sum {
			price, cheaper := YMM(), YMM()
			VPADDD(Mem{Base: row, Disp: 32 * q}, sum[q], sum[q])
			VPADDD(extra, sum[q], price)
			VPCMPGTD(price, least[q], cheaper)
			VPMINSD(price, least[q], least[q])
			VPBLENDVB(cheaper, index, gap[q], gap[q])
		}
	})
	gapOut := pointee("gap")
	for q := range sum {
		VMOVDQU(gap[q], gapOut.Offset(32*q))
	}
	finish()
}

func bestPoint() {
	const (
		neighbours = "struct{From, To int32; Points []int32; Weights []float32; Soon []int32}"
		choice     = "struct{Before, After " + neighbours + "; Window *[16]int32; Step int32; Fixed [2]int32; Noise *[16]float32; Line []int32}"
	)
	function("bestPointAVX2", "func(c *"+choice+") int32", "is bestPointGeneric.")
	c := Dereference(Param("c"))
	address := func(of gotypes.Component) Mem { return Mem{Base: Load(of, GP64())} }
	spread := func(of gotypes.Component) VecVirtual {
		field, _ := of.Resolve()
		return broadcast32(field.Addr)
	}
	window, step, line := address(c.Field("Window")), spread(c.Field("Step")), address(c.Field("Line").Base())
	points := [2]VecVirtual{YMM(), YMM()}
	for h, p := range points {
		VPADDD(window.Offset(32*h), step, p)
	}
	VPBLENDD(U8(1<<6), spread(c.Field("Fixed").Index(0)), points[1], points[1])
	VPBLENDD(U8(1<<7), spread(c.Field("Fixed").Index(1)), points[1], points[1])

	side := func(name string) [2]VecVirtual {
		of, kept := c.Field(name), [2]VecVirtual{avx2.zero(), avx2.zero()}
		others, weights, soon := address(of.Field("Points").Base()), address(of.Field("Weights").Base()), address(of.Field("Soon").Base())
		k, count := Load(of.Field("From"), GP64()), Load(of.Field("To"), GP64())
		SUBQ(k, count)
		repeat(name, count, func() {
			other, weight, next := broadcast32(others.Idx(k, 4)), broadcast32(weights.Idx(k, 4)), GP64()
			MOVL(soon.Idx(k, 4), next.As32())
			PREFETCHT1(line.Idx(next, 4))
			for h, p := range points {
				proper := YMM()
				if name == "Before" {
					VPCMPGTD(other, p, proper)
				} else {
					VPCMPGTD(p, other, proper)
				}
				VPAND(weight, proper, proper)
				VADDPS(proper, kept[h], kept[h])
			}
			INCQ(k)
		})
		return kept
	}
	kept, after := side("Before"), side("After")
	noise, candidates := address(c.Field("Noise")), AllocLocal(64)
	for h := range kept {
		VADDPS(after[h], kept[h], kept[h])
		VADDPS(noise.Offset(32*h), kept[h], kept[h])
		VMOVDQU(points[h], candidates.Offset(32*h))
	}
	most, turned := YMM(), YMM()
	VMAXPS(kept[0], kept[1], most)
	VPERM2F128(U8(1), most, most, turned)
	VMAXPS(turned, most, most)
	for _, shuffle := range []U8{0x4e, 0xb1} {
		VPERMILPS(shuffle, most, turned)
		VMAXPS(turned, most, most)
	}
	lanes := [2]GPVirtual{GP64(), GP64()}
	for h := range kept {
		VCMPPS(U8(0), most, kept[h], kept[h])
		VMOVMSKPS(kept[h], lanes[h].As32())
	}
	SHLL(U8(8), lanes[1].As32())
	ORL(lanes[1].As32(), lanes[0].As32())
	ORL(U32(1<<15), lanes[0].As32()) // keeps the index in range whatever the weights are
	TZCNTL(lanes[0].As32(), lanes[0].As32())
	best := GP32()
	MOVL(candidates.Idx(lanes[0], 4), best)
	Store(best, ReturnIndex(0))
	finish()
}
