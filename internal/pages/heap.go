package pages

import (
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"unsafe"
)

// earlyHeap is how much a program allocates before its first garbage collection.
const earlyHeap = 32 << 20

// PrepareHeap suits the heap to a short-lived command; call it first in main, and never
// from a library. The first 32 MB then come from huge pages, and without a collection.
// Small inputs otherwise spend more time on faults and collections than on their solve.
// GODEBUG=disablethp=1 declines the huge pages.
func PrepareHeap() {
	huge.Store(!slices.Contains(strings.Split(os.Getenv("GODEBUG"), ","), "disablethp=1"))
	percent := debug.SetGCPercent(-1)
	// Neither block is ever touched, so neither takes memory. The first is freed at once,
	// and later allocations reuse its addresses, which keep the advice.
	adviseHuge(uintptr(unsafe.Pointer(unsafe.SliceData(reserve()))), earlyHeap)
	// The second is live at this collection, which puts the next one that much further off.
	// Its addresses are reused after that, and cleared before [Make] could advise on them.
	ballast := reserve()
	adviseHuge(uintptr(unsafe.Pointer(unsafe.SliceData(ballast))), earlyHeap)
	runtime.GC()
	debug.SetGCPercent(percent)
	runtime.KeepAlive(ballast)
}

//go:noinline
func reserve() []byte { return make([]byte, earlyHeap) }
