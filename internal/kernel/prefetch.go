package kernel

import "unsafe"

// cachedBytes is about the cache that a core has to itself.
const cachedBytes = 1 << 20

// Prefetch starts to bring values[i] into the cache for each i in at, unless the values fit there anyway. It changes nothing,
// and an index may be out of range.
//
// A loop that reads a large array at random waits for memory a few reads at a time. Asking for
// the reads of the next hundred or so turns beforehand lets those waits overlap one another, and the work of the loop.
func Prefetch[T any](values []T, at []int32) {
	if size := unsafe.Sizeof(values[0]); size*uintptr(len(values)) > cachedBytes {
		prefetch(unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size*uintptr(len(values))), size, at)
	}
}

// Lead is how many reads ahead a loop should prefetch.
const Lead = 128

// Ahead returns the indices to prefetch while a loop over all of them works on those from lo to hi.
func Ahead(indices []int32, lo, hi int32) []int32 {
	return indices[min(int(lo)+Lead, len(indices)):min(int(hi)+Lead, len(indices))]
}
