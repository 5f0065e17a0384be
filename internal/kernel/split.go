package kernel

import (
	"sync"
	"sync/atomic"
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
	Tasks(workers, int(total), func(_, piece int) {
		f(int(int64(n)*int64(piece)/total), int(int64(n)*int64(piece+1)/total))
	})
}

// Tasks calls f for each task from 0 to count, on so many workers, of which the caller is number 0. Each
// takes the next task when it is free. The loops that use it are short and cannot fail, so there is no error to pass on.
func Tasks(workers, count int, f func(worker, task int)) {
	var taken atomic.Int64
	work := func(worker int) {
		for task := int(taken.Add(1)); task <= count; task = int(taken.Add(1)) {
			f(worker, task-1)
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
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
