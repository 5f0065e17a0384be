package mas

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/decycle-go/decycle/mas/internal/improve"
	"github.com/decycle-go/decycle/mas/internal/meter"
)

const (
	// fixedLanes is how many ways each part is worked on at once, whatever the thread count. Lane 0
	// starts on the bound, and the rest search. A run against the clock has a lane for each thread.
	fixedLanes = 2
	// Each round is growth times the last, until one takes all that remains. So easy parts
	// drop out early, and hard ones get most of the work in one piece.
	growth = 6
	// Beyond cachedEdges, work on the bound waits for memory more than the search does, and so gets less.
	cachedEdges = 150_000
)

// lane is one goroutine's work on one part in one round.
type lane struct {
	finding
	used int64
}

// rounds shares out the work, or the time up to the deadline, among the parts that are not solved.
func (s *search) rounds(ctx context.Context) {
	parts := s.openParts()
	left := s.level.searchWork(parts)
	least := left / 50
	if s.timed() {
		least = int64(s.opt.Time / 200)
	}
	for round, work := 0, s.level.firstRound; len(parts) > 0 && ctx.Err() == nil; round++ {
		if s.timed() {
			left = int64(time.Until(s.deadline))
		}
		if left <= least {
			return
		}
		// A round too short for a few sweeps would only repeat the setting up.
		var sweeps int64
		for _, p := range parts {
			sweeps += 6 * improve.SweepWork(p.g)
		}
		if work = max(work, sweeps); work > left/growth {
			work = left
		}
		left -= max(s.round(ctx, parts, round, work), work/4)
		if s.opt.Effort == Fast && !s.timed() {
			return
		}
		parts, work = s.openParts(), min(work, left)*growth
	}
}

// openParts returns the parts to work on, largest first so that the threads finish together.
func (s *search) openParts() (parts []*part) {
	for _, c := range s.components {
		parts = append(parts, c.parts()...)
	}
	parts = slices.DeleteFunc(parts, func(p *part) bool { return p.finished })
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.g.M(), a.g.M()) })
	return parts
}

// round gives each lane the work, shared among the parts by their edges, and returns how much was used.
func (s *search) round(ctx context.Context, parts []*part, round int, work int64) (used int64) {
	width, edges := fixedLanes, 0.0
	if s.timed() {
		width = max(width, s.threads)
		work = work / int64(width) * int64(s.threads)
	}
	races := make([]*meter.Race, len(parts))
	for k, p := range parts {
		races[k], edges = meter.NewRace(), edges+float64(p.g.M())
	}
	lanes := make([]lane, len(parts)*width)
	s.each(len(lanes), func(k int) {
		p := parts[k/width]
		share := int64(float64(work) * (float64(p.g.M()) / edges))
		lanes[k] = s.runLane(ctx, p, races[k/width], share, k%width, uint64(round)<<40|uint64(k))
	})
	spent := make([]int64, len(parts))
	s.each(len(parts), func(k int) { spent[k] = parts[k].collect(lanes[k*width:][:width]) })
	s.each(len(s.components), func(k int) { s.components[k].update() })
	s.tracker.restart(s.components)
	for _, work := range spent {
		used += work
	}
	return used
}

func (s *search) runLane(ctx context.Context, p *part, race *meter.Race, work int64, index int, stream uint64) lane {
	if index == 0 && !s.timed() && p.g.M() > cachedEdges {
		work -= work / 3
	}
	m := meter.New(ctx, work)
	if s.timed() {
		m = meter.NewTimed(ctx, min(time.Duration(work), time.Until(s.deadline)))
	}
	race.Enter(m)
	report := func(cut, bound float64) {
		if shown := s.tracker.note(p, cut, bound); s.timed() && p.meets(shown) {
			race.Finish(0) // one lane's bound has met another's cut
		}
	}
	f := p.finding
	if index == 0 {
		f = p.prove(m, report)
	}
	if !p.meets(f) && !m.Done() && (index == 1 || m.Left() > max(work/4, 8*improve.SweepWork(p.g))) {
		f = p.search(f, s.opt.Seed, stream, m, report)
	}
	if p.meets(f) {
		race.Finish(m.Used())
	}
	return lane{f, m.Used()}
}

// collect takes in the lanes' findings and returns the work that counts. When a lane has solved the part,
// the others were stopped at some arbitrary step, so only the winner of the race may be looked at.
func (p *part) collect(lanes []lane) (used int64) {
	slices.SortStableFunc(lanes, func(a, b lane) int { return cmp.Compare(a.used, b.used) })
	for _, l := range lanes {
		if p.meets(l.finding) {
			p.finding, p.prover = l.finding, nil
			return l.used
		}
	}
	for _, l := range lanes {
		p.bound = max(p.bound, l.bound)
		p.offer(l.order)
	}
	return lanes[len(lanes)-1].used
}

// each calls do for 0 to n-1, on the search's threads.
func (s *search) each(n int, do func(k int)) {
	var next atomic.Int64
	drain := func() {
		for k := int(next.Add(1)); k <= n; k = int(next.Add(1)) {
			do(k - 1)
		}
	}
	var group sync.WaitGroup
	for range min(s.threads, n) - 1 {
		group.Go(drain)
	}
	drain()
	group.Wait()
}
