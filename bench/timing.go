package bench

import (
	"math"
	"slices"
	"time"
)

const (
	// batchTime is long against the clock's step and short against the scheduler's.
	batchTime = 200 * time.Microsecond
	// patience is the time after which a slow measurement is not repeated.
	patience = 6 * time.Second
)

// fastest returns the least seconds that each work takes. The works take turns, so
// that a busy spell falls on all alike.
func fastest(rounds int, works ...func()) []float64 {
	best, started := slices.Repeat([]float64{math.Inf(1)}, len(works)), time.Now()
	for round := 0; round < rounds && time.Since(started) < patience; round++ {
		for w, work := range works {
			for turn := time.Now(); time.Since(turn) < 50*batchTime; {
				best[w] = min(best[w], timeBatch(work))
			}
		}
	}
	return best
}

// timeBatch repeats work until a batch is long enough to time, and returns the seconds of one call.
func timeBatch(work func()) float64 {
	for calls := 1; ; calls *= 4 {
		start := time.Now()
		for range calls {
			work()
		}
		if took := time.Since(start); took >= batchTime {
			return took.Seconds() / float64(calls)
		}
	}
}

// inTurns returns the least value of each trial, for trials that time themselves.
func inTurns(rounds int, trials ...func() (float64, error)) ([]float64, error) {
	best, started := slices.Repeat([]float64{math.Inf(1)}, len(trials)), time.Now()
	for round := 0; round < rounds && (round < 2 || time.Since(started) < patience); round++ {
		for t, trial := range trials {
			value, err := trial()
			if err != nil {
				return nil, err
			}
			best[t] = min(best[t], value)
		}
	}
	return best, nil
}
