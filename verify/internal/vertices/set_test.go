package vertices

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// The sets grow past the length at which they get an index, and shrink below it again.
func TestSetAgreesWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, span := range []int32{4, longestSearched, 2 * longestSearched, 8 * longestSearched} {
		var s set
		want := map[int32]bool{}
		for range 3000 {
			v := rng.Int32N(span)
			if s.has(v) != want[v] {
				t.Fatalf("has(%d) = %v", v, !want[v])
			}
			if rng.IntN(2) == 0 {
				s.remove(v)
				delete(want, v)
				continue
			}
			if s.add(v) == want[v] {
				t.Fatalf("add(%d) = %v", v, want[v])
			}
			want[v] = true
		}
		if members := slices.Collect(maps.Keys(want)); !s.equals(&set{members: members}) || s.equals(&set{members: append(members, -1)}) {
			t.Errorf("the members are %v, want %v", s.members, members)
		}
	}
}
