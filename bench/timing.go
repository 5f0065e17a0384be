package bench

import (
	"cmp"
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

// inTurns returns the values of each trial, for trials that time themselves.
func inTurns(rounds int, trials ...func() (float64, error)) ([][]float64, error) {
	values, started := make([][]float64, len(trials)), time.Now()
	for round := 0; round < rounds && (round < 3 || time.Since(started) < patience); round++ {
		for t, trial := range trials {
			value, err := trial()
			if err != nil {
				return nil, err
			}
			values[t] = append(values[t], value)
		}
	}
	return values, nil
}

// bestInTurns returns the least value of each trial.
func bestInTurns(rounds int, trials ...func() (float64, error)) (best []float64, err error) {
	values, err := inTurns(rounds, trials...)
	for _, v := range values {
		best = append(best, slices.Min(v))
	}
	return best, err
}

// medianRound returns the pair of values, one from each trial, whose ratio is the median. A
// busy spell lasts longer than a round, so this is steadier than the ratio of two best times.
func medianRound(first, second []float64) (a, b float64) {
	rounds := make([]int, len(first))
	for k := range rounds {
		rounds[k] = k
	}
	slices.SortFunc(rounds, func(i, j int) int { return cmp.Compare(second[i]/first[i], second[j]/first[j]) })
	middle := rounds[len(rounds)/2]
	return first[middle], second[middle]
}
