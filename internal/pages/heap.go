package pages

import (
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"
)

// earlyHeap is how much a program allocates before its first garbage collection.
const earlyHeap = 32 << 20

// earlyStart is the address of the early heap, or 0. It is set by [PrepareHeap] alone.
var earlyStart atomic.Uintptr

// PrepareHeap suits the heap to a short-lived command; call it first in main, and never
// from a library. The first 32 MB then come from huge pages, and without a collection.
// Small inputs otherwise spend more time on faults and collections than on their solve.
// GODEBUG=disablethp=1 declines the huge pages.
func PrepareHeap() {
	huge.Store(!slices.Contains(strings.Split(os.Getenv("GODEBUG"), ","), "disablethp=1"))
	percent := debug.SetGCPercent(-1)
	// Neither block is ever touched, so neither takes memory. The first is freed at once,
	// and later allocations reuse its addresses, which keep the advice.
	early := uintptr(unsafe.Pointer(unsafe.SliceData(reserve())))
	adviseHuge(early, earlyHeap)
	earlyStart.Store(early)
	// The second is live at this collection, which puts the next one that much further off.
	// Its addresses are reused after that, and cleared before [Make] could advise on them.
	ballast := reserve()
	adviseHuge(uintptr(unsafe.Pointer(unsafe.SliceData(ballast))), earlyHeap)
	runtime.GC()
	debug.SetGCPercent(percent)
	runtime.KeepAlive(ballast)
}

// Prefault has the system map about so many bytes of the early heap now, on another core. Clearing
// fresh pages otherwise takes a fifth of a short solve. It does nothing before [PrepareHeap].
func Prefault(bytes int64) {
	if start := earlyStart.Load(); start != 0 && runtime.GOMAXPROCS(0) > 1 {
		go populate(start, uintptr(min(bytes, earlyHeap)))
	}
}

// isEarly reports whether an array lies in the early heap, which has its advice already.
func isEarly(address, size uintptr) bool {
	start := earlyStart.Load()
	return start != 0 && start <= address && address+size <= start+earlyHeap
}

//go:noinline
func reserve() []byte { return make([]byte, earlyHeap) }
