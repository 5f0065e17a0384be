package main

import (
	. "github.com/mmcloughlin/avo/build"
)

func prefetch() {
	function("prefetch", "func(values []byte, size uintptr, at []int32)", "asks for the elements of so many bytes at some indices. It needs no vector instructions.")
	first, size, at := base("values"), Load(Param("size"), GP64()), base("at")
	repeat("index", length("at"), func() {
		offset := GP64()
		MOVL(at, offset.As32())
		IMULQ(size, offset)
		// The second level of the cache waits for about twice as many lines at once as the first.
		PREFETCHT1(first.Idx(offset, 1))
		advance(at, 4)
	})
	RET()
}
