package bisect

import (
	"math"

	"github.com/decycle-go/decycle/csr"
)

// extremes bounds the spectral abscissa of a Metzler matrix: it is at least
// diagonal and leastSum, and below aboveSums.
type extremes struct {
	peak      int32   // the row with the largest diagonal entry
	diagonal  float64 // that entry
	leastSum  float64 // at most every row's sum, in spite of rounding
	aboveSums float64 // safely above them all
}

func extremesOf(a csr.Rows) extremes {
	e := extremes{diagonal: math.Inf(-1), leastSum: math.Inf(1), aboveSums: math.Inf(-1)}
	for i := range int32(a.N()) {
		own, others := splitRow(a, i)
		if own > e.diagonal {
			e.peak, e.diagonal = i, own
		}
		size := math.Abs(own) + others
		e.leastSum = min(e.leastSum, own+others-size*float64(a.End[i]-a.Start[i]+1)*0x1p-52)
		e.aboveSums = max(e.aboveSums, own+others+size*1e-9)
	}
	return e
}
