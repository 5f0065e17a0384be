package pages

import (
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
