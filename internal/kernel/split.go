package kernel

import (
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const (
	// grain is the least work for each goroutine, in sparse entries. That is about
	// 100 µs, and waking a core takes about half as long.
	grain = 250_000
	// piecesEach lets goroutines that start late, or meet long rows, take fewer pieces.
	piecesEach = 16
)

// workers returns how many goroutines should share n items that cost work entries in all.
func (m *Machine) workers(n, work int) int { return max(1, min(m.threads, n, work/grain)) }

// Workers returns how many goroutines so much work, counted in entries, repays.
func (m *Machine) Workers(work int) int { return m.workers(work, work) }

// Split calls f on disjoint ranges that cover [0, n), in parallel when work, counted
// in entries, repays it. A function literal passed here is allocated, so an inner
// loop should make it once.
func (m *Machine) Split(n, work int, f func(lo, hi int)) {
	if workers := m.workers(n, work); workers > 1 {
		share(n, workers, workers*piecesEach, f)
	} else {
		f(0, n)
	}
}

// share cuts [0, n) into pieces, which the workers take in turn until none is left.
func share(n, workers, pieces int, f func(lo, hi int)) {
	total := int64(min(n, pieces))
	var taken atomic.Int64
	work := func() error {
		for p := taken.Add(1); p <= total; p = taken.Add(1) {
			f(int(int64(n)*(p-1)/total), int(int64(n)*p/total))
		}
		return nil
	}
	var group errgroup.Group
	for range workers - 1 {
		group.Go(work)
	}
	_, _ = work(), group.Wait() // work cannot fail
}

// Both calls two functions, side by side if there is a thread for each and the work repays it.
func (m *Machine) Both(work int, first, second func()) {
	if m.workers(2, work) < 2 {
		first()
		second()
		return
	}
	var other sync.WaitGroup
	other.Go(second)
	first()
	other.Wait()
}
