package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// softRows takes eight entries at a time, so that two chains of squarings run side by side.
func softRows(gradual bool) {
	name := "softRowsStep"
	if gradual {
		name = "softRowsGradual"
	}
	function(name, "func(sum, slope, u, v []float64, start, end, col []int32, val, ease []float64, squarings int, beta, least float64)",
		"is softRowsGeneric for a non-empty v. Least is the negligible score of a step,",
		"or the least power of a gradual cut.")
	const all = ^uint64(0)
	masks := Mem{Base: GP64()} // set bytes lie before it and clear ones after
	LEAQ(constant(name+"Masks", all, all, all, all, all, all, all, all, 0, 0, 0, 0, 0, 0, 0, 0).Offset(64), masks.Base)
	lastColumns := AllocLocal(32)
	s := softState{
		gradual: gradual, v: base("v"), val: base("val"), ease: base("ease"),
		one: avx2.broadcast(constant(name+"One", math.Float64bits(1))), beta: YMM(), least: YMM(),
	}
	VBROADCASTSD(Load(Param("beta"), XMM()), s.beta)
	VBROADCASTSD(Load(Param("least"), XMM()), s.least)
	col, rows, row := base("col"), length("sum"), GP64()
	XORQ(row, row)
	at := func(slice string, size uint8) Mem { return base(slice).Idx(row, size) }

	repeat("row", rows, func() {
		k, owed := GP64(), GP64() // owed is minus the entries left
		MOVL(at("start", 4), k.As32())
		MOVL(k.As32(), owed.As32())
		SUBL(at("end", 4), owed.As32())
		MOVLQSX(owed.As32(), owed)
		s.u, s.sum, s.slope = avx2.broadcast(at("u", 8)), avx2.zero(), avx2.zero()
		CMPQ(owed, I8(-8))
		JGE(LabelRef("last"))
		Label("full")
		s.add("full", k, col.Idx(k, 4), nil)
		ADDQ(U8(8), k)
		ADDQ(U8(8), owed)
		CMPQ(owed, I8(-8))
		JL(LabelRef("full"))

		Label("last")
		Comment("Lanes past the row's end fetch v[0] and are then cleared.")
		columns, lanes := YMM(), masks.Idx(owed, 8)
		VMOVDQU(masks.Idx(owed, 4), columns)
		VPMASKMOVD(col.Idx(k, 4), columns, columns)
		VMOVDQU(columns, lastColumns)
		s.add("last", k, lastColumns, &lanes)
		VMOVSD(avx2.reduce(VADDPD, s.sum), at("sum", 8))
		VMOVSD(avx2.reduce(VADDPD, s.slope), at("slope", 8))
		INCQ(row)
	})
	finish()
}

type softState struct {
	gradual                         bool
	v, val, ease                    Mem
	one, beta, least, u, sum, slope VecVirtual
}

// add adds eight entries, from entry k on, to the sums. Lanes, unless nil, masks them.
func (s *softState) add(label string, k Register, columns Mem, lanes *Mem) {
	const vectors = 2
	terms, scores := make([]VecVirtual, vectors), make([]VecVirtual, vectors)
	for q := range terms {
		terms[q], scores[q] = fetchFour(s.v, columns.Offset(16*q)), YMM()
		if lanes != nil {
			VANDPD(lanes.Offset(32*q), terms[q], terms[q])
		}
		VMULPD(s.u, terms[q], scores[q])
	}
	scaleUnlessNil(label+"_eased", scores, s.ease, k, lanes)
	scaleUnlessNil(label+"_weighted", terms, s.val, k, lanes)

	if !s.gradual {
		Comment("Most entries of a sharp step score too little to be cut.")
		const greater = U8(14)
		highest, signs := YMM(), GP32()
		VMAXPD(scores[0], scores[1], highest)
		VCMPPD(greater, s.least, highest, highest)
		VMOVMSKPD(highest, signs)
		TESTL(signs, signs)
		JZ(LabelRef(label + "_kept"))
	}
	for q, divisor := range s.divisors(label, scores) {
		share, steepness := YMM(), YMM()
		VDIVPD(divisor, s.one, share)
		VMULPD(s.beta, share, steepness)
		if s.gradual {
			VMINPD(s.one, steepness, steepness)
		}
		VMULPD(terms[q], steepness, steepness)
		VMULPD(share, terms[q], terms[q])
		VSUBPD(share, s.one, share)
		VFMADD231PD(share, steepness, s.slope)
	}
	Label(label + "_kept")
	VADDPD(terms[1], terms[0], terms[0])
	VADDPD(terms[0], s.sum, s.sum)
}

// divisors returns the reciprocals of the shares that are kept, and overwrites the scores.
func (s *softState) divisors(label string, scores []VecVirtual) []VecVirtual {
	divisors := make([]VecVirtual, len(scores))
	for q, power := range scores {
		divisors[q] = YMM()
		VMAXPD(s.least, power, power)
		if s.gradual {
			VADDPD(s.one, power, divisors[q])
		}
	}
	repeat(label+"_square", Load(Param("squarings"), GP64()), func() {
		for q, power := range scores {
			VMULPD(power, power, power)
			if s.gradual {
				VMAXPD(s.least, power, power)
				VFMADD231PD(power, divisors[q], divisors[q])
			}
		}
	})
	for q, power := range scores {
		if !s.gradual {
			VADDPD(s.one, power, divisors[q])
		}
	}
	return divisors
}

// scaleUnlessNil multiplies the vectors by the factors from entry k on.
func scaleUnlessNil(label string, vectors []VecVirtual, factors Mem, k Register, lanes *Mem) {
	TESTQ(factors.Base, factors.Base)
	JZ(LabelRef(label))
	for q, vector := range vectors {
		from := factors.Idx(k, 8).Offset(32 * q)
		if lanes == nil {
			VMULPD(from, vector, vector)
			continue
		}
		masked := avx2.load(lanes.Offset(32 * q))
		VMASKMOVPD(from, masked, masked)
		VMULPD(masked, vector, vector)
	}
	Label(label)
}
