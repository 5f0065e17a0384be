package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// stride is the entries that one turn of a vector loop takes. Package kernel does the remainder.
const stride = 32

const wholeStrides = "for a length that is a multiple of 32."

// chains is how many sums or extremes run side by side, to hide latency.
const chains = 4

// forVectors calls body with the same vector of each named slice, and the chain that it belongs to.
func forVectors(set isa, names []string, body func(chain int, at []Mem)) {
	turns := length("x")
	SHRQ(U8(5), turns)
	var slices []Mem
	for _, name := range names {
		slices = append(slices, base(name))
	}
	repeat("turn", turns, func() {
		for v := range stride / set.lanes() {
			var at []Mem
			for _, slice := range slices {
				at = append(at, slice.Offset(v*set.bytes()))
			}
			body(v%chains, at)
		}
		for _, slice := range slices {
			advance(slice, 8*stride)
		}
	})
}

func perChain(start func() VecVirtual) (vectors [chains]VecVirtual) {
	for c := range vectors {
		vectors[c] = start()
	}
	return vectors
}

// returnFolded folds the chains and their lanes with op into a result.
func returnFolded(set isa, op func(...Op), vectors [chains]VecVirtual, result int) {
	for _, v := range vectors[1:] {
		op(v, vectors[0], vectors[0])
	}
	address, err := ReturnIndex(result).Resolve()
	if err != nil {
		panic(err)
	}
	VMOVSD(set.reduce(op, vectors[0]), address.Addr)
}

// extremes returns the least and greatest of the values, passing over NaN.
func extremes(set isa, name string, slices []string, value func(at []Mem) VecVirtual) {
	infinities := constant(name+"Start"+set.String(), math.Float64bits(math.Inf(1)), math.Float64bits(math.Inf(-1)))
	lo := perChain(func() VecVirtual { return set.broadcast(infinities) })
	hi := perChain(func() VecVirtual { return set.broadcast(infinities.Offset(8)) })
	forVectors(set, slices, func(c int, at []Mem) {
		v := value(at)
		VMINPD(lo[c], v, lo[c])
		VMAXPD(hi[c], v, hi[c])
	})
	returnFolded(set, VMINPD, lo, 0)
	returnFolded(set, VMAXPD, hi, 1)
	finish()
}

func valueRange(set isa) {
	function("range"+set.String(), "func(x []float64) (lo, hi float64)", "is rangeGeneric "+wholeStrides)
	extremes(set, "range", []string{"x"}, func(at []Mem) VecVirtual { return set.load(at[0]) })
}

func ratioRange(set isa) {
	function("ratioRange"+set.String(), "func(y, x []float64) (lo, hi float64)", "is ratioRangeGeneric "+wholeStrides)
	const lessOrEqual = U8(2)
	zero := set.zero()
	extremes(set, "ratioRange", []string{"y", "x"}, func(at []Mem) VecVirtual {
		ratio, x := set.load(at[0]), set.load(at[1])
		VDIVPD(x, ratio, ratio)
		// Lanes without a positive x become all ones, which is a NaN.
		if set == avx2 {
			VCMPPD(lessOrEqual, zero, x, x)
			VORPD(x, ratio, ratio)
		} else {
			skipped := K()
			VCMPPD(lessOrEqual, zero, x, skipped)
			VPTERNLOGQ(U8(0xFF), x, x, skipped, ratio)
		}
		return ratio
	})
}

func combine(set isa) {
	function("combine"+set.String(), "func(x, y []float64, a, b float64)", "is combineGeneric "+wholeStrides)
	var factors [2]VecVirtual
	for f, name := range []string{"a", "b"} {
		factors[f] = set.vector()
		VBROADCASTSD(Load(Param(name), XMM()), factors[f])
	}
	forVectors(set, []string{"x", "y"}, func(_ int, at []Mem) {
		// No fused multiply: equal entries must stay equal to those in the remainder.
		ax, by := set.vector(), set.vector()
		VMULPD(at[0], factors[0], ax)
		VMULPD(at[1], factors[1], by)
		VADDPD(by, ax, ax)
		VMOVUPD(ax, at[0])
	})
	finish()
}

func dot(set isa) {
	function("dot"+set.String(), "func(x, y []float64) float64", "is dotGeneric "+wholeStrides)
	sums := perChain(set.zero)
	forVectors(set, []string{"x", "y"}, func(c int, at []Mem) { VFMADD231PD(at[1], set.load(at[0]), sums[c]) })
	returnFolded(set, VADDPD, sums, 0)
	finish()
}
