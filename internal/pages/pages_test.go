package pages

import (
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
)

func TestMakeAndCloneActLikeTheBuiltIns(t *testing.T) {
	for _, n := range []int{0, 1, worthwhile/4 - 1, worthwhile / 4, 3 << 20} {
		s := Make[int32](n)
		if s == nil || !slices.Equal(s, make([]int32, n)) {
			t.Fatalf("Make(%d) is not %d zeros", n, n)
		}
		for i := range s {
			s[i] = int32(i)
		}
		if c := Clone(s); !slices.Equal(c, s) || (n > 0 && &c[0] == &s[0]) {
			t.Fatalf("Clone of %d entries is not a copy", n)
		}
	}
	if Clone[int](nil) != nil {
		t.Error("Clone(nil) is not nil")
	}
}

func TestPrepareHeapPutsOffOneCollection(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	PrepareHeap()
	var stats runtime.MemStats
	if runtime.ReadMemStats(&stats); stats.NextGC < stats.HeapAlloc+earlyHeap/2 {
		t.Errorf("with %d bytes in use, the next collection is at %d", stats.HeapAlloc, stats.NextGC)
	}
	runtime.GC()
	if runtime.ReadMemStats(&stats); stats.HeapAlloc > earlyHeap/2 || debug.SetGCPercent(100) != 100 {
		t.Errorf("%d bytes stay in use, or the collector's setting changed", stats.HeapAlloc)
	}
}
