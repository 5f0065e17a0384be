package perron

import (
	"testing"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/tuning"
)

func TestLastTurnLimitsAllButTheFirst(t *testing.T) {
	b := &block{Rows: csr.Rows{Start: []int32{0}, End: []int32{1}, Col: []int32{0}}, entries: 1}
	for lastTurn, want := range map[int]int{0: tuning.LastTurn / 2, 1: tuning.FirstTurn, 5 * tuning.FirstTurn: 4 * tuning.FirstTurn} {
		s, longest := &Solver{LastTurn: lastTurn}, 0
		for turn := tuning.FirstTurn; s.affords(b, turn); turn *= 4 {
			longest = turn
		}
		if longest != want {
			t.Errorf("with a last turn of %d the longest is %d, want %d", lastTurn, longest, want)
		}
	}
}
