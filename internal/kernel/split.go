package kernel

const (
	// grain is the least work for each goroutine, in sparse entries. That is about 10 µs,
	// several times what it takes to pass a task and its data to a helper that is waiting.
	grain = 20_000
	// piecesEach lets goroutines that start late, or meet long rows, take fewer pieces.
	piecesEach = 8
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
		m.share(n, workers, workers*piecesEach, f)
	} else {
		f(0, n)
	}
}

// share cuts [0, n) into pieces, which the workers take in turn until none is left.
func (m *Machine) share(n, workers, pieces int, f func(lo, hi int)) {
	total := int64(min(n, pieces))
	m.Tasks(workers, int(total), func(_, piece int) {
		f(int(int64(n)*int64(piece)/total), int(int64(n)*int64(piece+1)/total))
	})
}

// Both calls two functions, side by side if there is a thread for each and the work repays it.
func (m *Machine) Both(work int, first, second func()) {
	m.Tasks(m.workers(2, work), 2, func(_, task int) { [2]func(){first, second}[task]() })
}
