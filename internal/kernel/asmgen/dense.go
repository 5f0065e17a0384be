package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// tail selects the first lanes of a vector, for the end of a row.
type tail struct {
	set  isa
	mask Register
}

func newTail(set isa) tail {
	if set == avx512 {
		return tail{set, K()}
	}
	return tail{set, YMM()}
}

// laneMasks holds four words of ones and then four of zeros.
var laneMasks Mem

// choose selects so many lanes, from none to all.
func (t tail) choose(count Register) {
	bits := GP64()
	if t.set == avx512 {
		MOVQ(I32(-1), bits)
		BZHIQ(count, bits, bits)
		KMOVB(bits.As32(), t.mask)
		return
	}
	if laneMasks.Symbol.Name == "" {
		laneMasks = constant("laneMasks", math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64, 0, 0, 0, 0)
	}
	back := GP64()
	LEAQ(laneMasks.Offset(32), bits)
	MOVQ(count, back)
	NEGQ(back)
	VMOVUPD(Mem{Base: bits, Index: back, Scale: 8}, t.mask)
}

func (t tail) load(from Mem, v VecVirtual) {
	if t.set == avx512 {
		VMOVUPD_Z(from, t.mask, v)
	} else {
		VMASKMOVPD(from, t.mask, v)
	}
}

func (t tail) store(v VecVirtual, to Mem) {
	if t.set == avx512 {
		VMOVUPD(v, t.mask, to)
	} else {
		VMASKMOVPD(v, t.mask, to)
	}
}

func integer(name string) Register { return Load(Param(name), GP64()) }

// strideOf returns a stride argument in bytes.
func strideOf(name string) Register {
	r := integer(name)
	SHLQ(U8(3), r)
	return r
}

func copyOf(r Register) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// product holds the registers of mulDense. Those that no tile needs stay on the stack.
type product struct {
	set                       isa
	last                      tail
	c, a                      Register // the first row of the tile in hand
	cStride, aStride, bStride Register
	column                    Mem // in bytes
}

// mulDense covers c with tiles that live in registers: strips of columns, each from the top down.
func mulDense(set isa) {
	function("mulDense"+set.String(), "func(c, a, b *float64, cStride, aStride, bStride, rows, cols, inner int, add bool)",
		"is mulDenseGeneric, for sizes of 1 or more.")
	tallest, widest := 8, 3
	if set == avx2 {
		tallest, widest = 4, 2
	}
	locals := AllocLocal(16)
	p := product{set, newTail(set), GP64(), GP64(), strideOf("cStride"), strideOf("aStride"), strideOf("bStride"), locals}
	colsLeft, rowsLeft := locals.Offset(8), GP64()
	MOVQ(U32(0), p.column)
	MOVQ(integer("cols"), colsLeft)
	Label("strip")
	Load(Param("c"), p.c)
	ADDQ(p.column, p.c)
	Load(Param("a"), p.a)
	Load(Param("rows"), rowsLeft)
	for width := widest; width >= 1; width-- {
		narrower, lanes, all := fmt.Sprintf("under_%d", width), GP64(), GP64()
		MOVQ(colsLeft, lanes)
		SUBQ(U32((width-1)*set.lanes()), lanes)
		JLE(LabelRef(narrower))
		MOVQ(U32(set.lanes()), all)
		CMPQ(lanes, all)
		CMOVQGT(all, lanes)
		p.last.choose(lanes)
		for height := tallest; height >= 1; height /= 2 {
			name := fmt.Sprintf("tile_%d_by_%d", height, width)
			Label(name)
			CMPQ(rowsLeft, U32(height))
			JL(LabelRef(name + "_done"))
			p.tile(name, height, width)
			SUBQ(U32(height), rowsLeft)
			JMP(LabelRef(name))
			Label(name + "_done")
		}
		ADDQ(U32(width*set.bytes()), p.column)
		SUBQ(U32(width*set.lanes()), colsLeft)
		JMP(LabelRef("strip"))
		Label(narrower)
	}
	finish()
}

// tile computes so many rows and vectors of c, and moves c and a down past them.
func (p *product) tile(name string, height, width int) {
	sums := make([][]VecVirtual, height)
	for i := range sums {
		for range width {
			sums[i] = append(sums[i], p.set.zero())
		}
	}
	p.accumulate(name, sums)
	add := Load(Param("add"), GP32())
	TESTL(add, add)
	JZ(LabelRef(name + "_store"))
	at := Mem{Base: copyOf(p.c)}
	for _, row := range sums {
		for j, sum := range row {
			VADDPD(p.load(at, j, width), sum, sum)
		}
		ADDQ(p.cStride, at.Base)
	}
	Label(name + "_store")
	for _, row := range sums {
		for j, sum := range row[:width-1] {
			VMOVUPD(sum, Mem{Base: p.c, Disp: j * p.set.bytes()})
		}
		p.last.store(row[width-1], Mem{Base: p.c, Disp: (width - 1) * p.set.bytes()})
		ADDQ(p.cStride, p.c)
	}
	LEAQ(Mem{Base: p.a, Index: p.aStride, Scale: uint8(height)}, p.a)
}

func (p *product) accumulate(name string, sums [][]VecVirtual) {
	b := pointee("b")
	ADDQ(p.column, b.Base)
	// An address reaches three rows.
	thirds := []Register{copyOf(p.a)}
	for len(thirds)*3 < len(sums) {
		next := GP64()
		LEAQ(Mem{Base: thirds[len(thirds)-1], Index: p.aStride, Scale: 2}, next)
		ADDQ(p.aStride, next)
		thirds = append(thirds, next)
	}
	repeat(name+"_term", integer("inner"), func() {
		var terms []VecVirtual
		for j := range sums[0] {
			terms = append(terms, p.load(b, j, len(sums[0])))
		}
		for i, row := range sums {
			at := Mem{Base: thirds[i/3]}
			if i%3 > 0 {
				at = at.Idx(p.aStride, uint8(i%3))
			}
			factor := p.set.broadcast(at)
			for j, sum := range row {
				VFMADD231PD(terms[j], factor, sum)
			}
		}
		for _, third := range thirds {
			ADDQ(U8(8), third)
		}
		ADDQ(p.bStride, b.Base)
	})
}

// load returns vector j of a row that has so many.
func (p *product) load(row Mem, j, width int) VecVirtual {
	at := row.Offset(j * p.set.bytes())
	if j < width-1 {
		return p.set.load(at)
	}
	v := p.set.vector()
	p.last.load(at, v)
	return v
}

func mulVec(set isa) {
	function("mulVec"+set.String(), "func(y []float64, a *float64, stride int, x []float64)", "is mulVecGeneric.")
	y, a, stride, x, last := base("y"), pointee("a"), strideOf("stride"), base("x"), newTail(set)
	rest, whole := length("x"), length("x")
	ANDQ(U8(set.lanes()-1), rest)
	SUBQ(rest, whole)
	last.choose(rest)
	end := set.vector()
	last.load(x.Idx(whole, 8), end)
	repeat("row", length("y"), func() {
		sum, j := set.vector(), GP64()
		last.load(a.Idx(whole, 8), sum)
		VMULPD(end, sum, sum)
		XORQ(j, j)
		Label("vector")
		CMPQ(j, whole)
		JGE(LabelRef("summed"))
		VFMADD231PD(x.Idx(j, 8), set.load(a.Idx(j, 8)), sum)
		ADDQ(U8(set.lanes()), j)
		JMP(LabelRef("vector"))
		Label("summed")
		VMOVSD(set.reduce(VADDPD, sum), y)
		advance(y, 8)
		ADDQ(stride, a.Base)
	})
	finish()
}
