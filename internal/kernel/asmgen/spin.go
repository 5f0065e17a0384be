package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/reg"
)

func spin(set isa) {
	function("spin"+set.String(), "func(turns int)", "is spinGeneric on vectors.")
	step := set.zero()
	var sums [12]VecVirtual
	for s := range sums {
		sums[s] = set.zero()
	}
	repeat("turn", Load(Param("turns"), GP64()), func() {
		for _, sum := range sums {
			VPADDQ(step, sum, sum)
		}
	})
	finish()
}
