package improve

import "math"

// decayTable holds exp(-k/decayRate), and 0 at the end.
type decayTable [decaySteps + 1]float64

const (
	decayRate  = 64
	decaySteps = 1023
)

func newDecayTable() *decayTable {
	t := &decayTable{1}
	for k := 1; k < decaySteps; k++ {
		t[k] = t[k-1] * (1 - 1.0/decayRate)
	}
	return t
}

// decayRateAt returns the steps of the table for each unit of weight.
func decayRateAt(temperature float64) float64 { return min(decayRate/temperature, math.MaxFloat64) }

func (t *decayTable) at(steps float64) float64 {
	// Non-negative floats compare as their bits do, and this way there is no branch.
	capped := min(math.Float64bits(steps), math.Float64bits(decaySteps))
	return t[int(math.Float64frombits(capped))&decaySteps]
}

// draw picks an index, given the running totals of the odds.
func draw(totals []float64, random uint32) (index int) {
	last := len(totals) - 1
	mark := math.Float64bits(totals[last] * (float64(random) / (1 << 32)))
	for _, total := range totals[:last] {
		index += int((math.Float64bits(total) - mark - 1) >> 63)
	}
	return index
}
