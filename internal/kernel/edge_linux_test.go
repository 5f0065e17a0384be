package kernel

import (
	"math/rand/v2"
	"os"
	"slices"
	"syscall"
	"testing"
	"unsafe"
)

// atPageEnd returns a function that copies a slice to just before a page that faults when touched.
func atPageEnd[T int32 | float64](t *testing.T) func([]T) []T {
	t.Helper()
	size := 16 * os.Getpagesize()
	memory, err := syscall.Mmap(-1, 0, size+os.Getpagesize(), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		t.Cleanup(func() { _ = syscall.Munmap(memory) })
		err = syscall.Mprotect(memory[size:], syscall.PROT_NONE)
	}
	if err != nil {
		t.Fatal(err)
	}
	room := unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), size/int(unsafe.Sizeof(T(0))))
	return func(s []T) []T {
		if s == nil {
			return nil
		}
		return append(room[len(room)-len(s):][:0], s...)
	}
}

// Guard values cannot show a read whose result is masked away, but such a read can still crash.
func TestProductsTouchNothingPastTheirSlices(t *testing.T) {
	eachKernel(t, func(t *testing.T, m *Machine, rng *rand.Rand) {
		placeCol, placeVal, placeX, placeDst := atPageEnd[int32](t), atPageEnd[float64](t), atPageEnd[float64](t), atPageEnd[float64](t)
		for n := 1; n < 80; n++ {
			length := func(int) int { return n }
			for _, a := range []Rows{randomRows(rng, n, n, true, length), randomRows(rng, n, n, false, length), randomPattern(rng, n, 1)} {
				a.Col, a.Val = placeCol(a.Col), placeVal(a.Val)
				x := placeX(newGuarded(rng, n, 0).values)
				for _, operator := range []Operator{&plainRows{m, a}, m.Prepare(a)} {
					dst := placeDst(make([]float64, n))
					if operator.Mul(dst, x); !slices.Equal(dst, plainProduct(a, x)) {
						t.Fatalf("%T is wrong for %d rows", operator, n)
					}
				}
			}
		}
	})
}
