// Package pages allocates large arrays on huge pages, in a command that has chosen them.
// On a virtual machine, the faults of first touching small pages can cost more
// than all the work then done on the array.
package pages

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// huge is set by [PrepareHeap] alone. The advice outlives the array that it was
// given for, so a library must not give it on its host's heap.
var huge atomic.Bool

// worthwhile is the least size in bytes that repays clearing a whole huge page.
const worthwhile = 512 << 10

// Make is make([]T, n). After [PrepareHeap], a large n also asks for huge pages.
func Make[T any](n int) []T {
	s := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(s[0]); size >= worthwhile {
		adviseHuge(uintptr(unsafe.Pointer(&s[0])), size)
	}
	return s
}

// Release gives back the memory of an array that will not be read again, up to its capacity. It does so
// only after [PrepareHeap]: the collector lets the heap double first, and a command's peak is mostly such arrays.
func Release[T byte | uint16 | int32 | int | uint64 | float64](s []T) {
	if size := uintptr(cap(s)) * unsafe.Sizeof(s[0]); size >= worthwhile {
		adviseUnused(uintptr(unsafe.Pointer(unsafe.SliceData(s))), size)
		runtime.KeepAlive(s)
	}
}

// Clone is slices.Clone by way of [Make].
func Clone[T any](s []T) []T {
	if s == nil {
		return nil
	}
	return append(Make[T](len(s))[:0], s...)
}

// Gather returns the values at some places, by way of [Make], or nil for nil values.
func Gather[T any](values []T, places []int32) []T {
	if values == nil {
		return nil
	}
	gathered := Make[T](len(places))
	for at, place := range places {
		gathered[at] = values[place]
	}
	return gathered
}
