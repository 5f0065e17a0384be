package rows

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/decycle-go/decycle/internal/wide"
)

func TestSelectionAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 17))
	for range 3000 {
		var sel selection
		distinct := 1 + rng.IntN(100)
		for k := range rng.IntN(100) {
			key := wide.From(float64(1 + rng.IntN(distinct))).Scale(math.Pow(1e-200, float64(rng.IntN(2))))
			sel.items = append(sel.items, item{key, uint64(k), float64(1 + rng.IntN(4))})
		}
		sorted := slices.Clone(sel.items)
		slices.SortFunc(sorted, func(a, b item) int { return b.before(&a) - a.before(&b) })
		budget := float64(rng.IntN(600)) / 2
		sel.spend(window{budget: budget}, false)
		cut, reduced := 0, 0.0
		for ; cut < len(sorted) && sorted[cut].weight <= budget; cut++ {
			budget -= sorted[cut].weight
		}
		if cut < len(sorted) && budget > 0 {
			reduced = sorted[cut].weight - budget
		}
		if sel.cut != cut || sel.reduced != reduced || (reduced > 0 && sel.items[cut] != sorted[cut]) {
			t.Fatalf("cut %d and reduced to %v, want %d and %v", sel.cut, sel.reduced, cut, reduced)
		}
		for _, it := range sel.items[:cut] {
			if !slices.Contains(sorted[:cut], it) {
				t.Fatalf("cut %v, which is not among the first %d", it, cut)
			}
		}
	}
}
