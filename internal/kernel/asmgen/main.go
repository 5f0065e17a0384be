// Command asmgen writes the assembly of package kernel. It is a module of its own
// so that avo stays out of the library's dependencies.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	for _, weighted := range []bool{false, true} {
		mulRows(weighted, 4)
		mulRows(weighted, 8)
		mulSlices(weighted)
	}
	packRow()
	mulPanelAVX2()
	mulPanelAVX512()
	sweepAVX2()
	sweepAVX512()
	cheapestGaps()
	bestPoint()
	prefetch()
	scatterAddAVX512()
	transposeAVX512()
	invertAVX512()
	for _, set := range []isa{avx2, avx512} {
		transposeTile(set)
		ratioRange(set)
		valueRange(set)
		combine(set)
		dot(set)
		spin(set)
		mulDense(set)
		mulVec(set)
	}
	softRows(false)
	softRows(true)
	Generate()
}

// isa is an instruction set, by the number of 64-bit lanes in its vectors.
type isa int

const (
	avx2   isa = 4
	avx512 isa = 8
)

func (s isa) lanes() int { return int(s) }
func (s isa) bytes() int { return 8 * int(s) }

func (s isa) String() string {
	if s == avx2 {
		return "AVX2"
	}
	return "AVX512"
}

func (s isa) vector() VecVirtual {
	if s == avx2 {
		return YMM()
	}
	return ZMM()
}

func (s isa) load(from Mem) VecVirtual {
	v := s.vector()
	VMOVUPD(from, v)
	return v
}

func (s isa) broadcast(from Mem) VecVirtual {
	v := s.vector()
	VBROADCASTSD(from, v)
	return v
}

func (s isa) zero() VecVirtual {
	v := s.vector()
	VXORPD(v, v, v)
	return v
}

// reduce folds the lanes of v with op and returns the register whose first lane is the result.
func (s isa) reduce(op func(...Op), v VecVirtual) Register {
	half := YMM()
	if s == avx512 {
		VEXTRACTF64X4(U8(1), v, half)
		op(half, v.AsY(), half)
		v, half = half, YMM()
	}
	VEXTRACTF128(U8(1), v, half.AsX())
	op(half.AsX(), v.AsX(), v.AsX())
	VUNPCKHPD(v.AsX(), v.AsX(), half.AsX())
	op(half.AsX(), v.AsX(), v.AsX())
	return v.AsX()
}

// function starts a function that keeps none of its pointers.
func function(name, signature string, doc ...string) {
	TEXT(name, 0, signature)
	Pragma("noescape")
	Doc(append([]string{name + " " + doc[0]}, doc[1:]...)...)
}

func finish() {
	VZEROUPPER()
	RET()
}

// base returns the address of a slice argument's first element.
func base(name string) Mem { return Mem{Base: Load(Param(name).Base(), GP64())} }

// pointee returns the address that a pointer argument holds.
func pointee(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func length(name string) Register { return Load(Param(name).Len(), GP64()) }

// advance moves an address on by some bytes.
func advance(m Mem, bytes int) { ADDQ(U32(bytes), m.Base) }

// repeat runs body count times, which may be none, and uses up count.
func repeat(label string, count Register, body func()) {
	TESTQ(count, count)
	JZ(LabelRef(label + "_done"))
	Label(label)
	body()
	DECQ(count)
	JNZ(LabelRef(label))
	Label(label + "_done")
}

// constant lays out read-only words.
func constant(name string, words ...uint64) Mem {
	m := GLOBL(name, RODATA|NOPTR)
	for i, w := range words {
		DATA(8*i, U64(w))
	}
	return m
}
