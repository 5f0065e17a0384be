package kernel

import "golang.org/x/sync/errgroup"

// grain is the least work, in sparse entries, that repays waking another core.
const grain = 200_000

// parts returns how many goroutines should share n items that cost work entries in all.
func (m *Machine) parts(n, work int) int { return max(1, min(m.threads, n, work/grain)) }

// Split calls f on disjoint ranges that cover [0, n), in parallel when work, counted
// in entries, repays it. A function literal passed here is allocated, so an inner
// loop should make it once.
func (m *Machine) Split(n, work int, f func(lo, hi int)) {
	parts := m.parts(n, work)
	if parts == 1 {
		f(0, n)
		return
	}
	each(parts, func(p int) { f(share(n, p, parts), share(n, p+1, parts)) })
}

// share returns where part p of n items starts.
func share(n, p, parts int) int { return int(int64(n) * int64(p) / int64(parts)) }

// each runs f(0) to f(parts-1) at once and waits for them.
func each(parts int, f func(p int)) {
	var group errgroup.Group
	for p := 1; p < parts; p++ {
		group.Go(func() error { f(p); return nil })
	}
	f(0)
	_ = group.Wait() // no part can fail
}
