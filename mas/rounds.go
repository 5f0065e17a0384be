package mas

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/decycle-go/decycle/mas/internal/bound"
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
	// While a gap may yet be closed, no round takes more than one of so many parts of the whole, so that bound
	// and cut learn of each other, and the threads can turn to where they are needed.
	hopefulRounds = 3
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
	least, most := left/50, left/hopefulRounds
	if s.timed() {
		least, most = int64(s.opt.Time/200), int64(s.opt.Time/hopefulRounds)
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
		if round > 0 {
			work = min(work, left/growth) * growth
		}
		if work = max(work, sweeps); work > left/growth {
			work = left
		}
		if slices.ContainsFunc(parts, (*part).hopeful) {
			work = min(work, max(most, sweeps))
		}
		left -= max(s.round(ctx, parts, round, work), work/4)
		if s.opt.Effort == Fast && !s.timed() {
			return
		}
		parts = s.openParts()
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

// share is a part's share of a round.
type share struct {
	*part
	// Each lane has so much work, and then all of them together have treeWork each for the part's tree.
	laneWork, treeWork int64
	race               *meter.Race
}

// round gives each lane the work, shared among the parts by their edges, and returns how much was used.
func (s *search) round(ctx context.Context, parts []*part, round int, work int64) (used int64) {
	width := fixedLanes
	if s.timed() {
		width = max(width, s.threads)
	}
	shares, lanes := s.shareOut(parts, work, width), make([]lane, len(parts)*width)
	s.each(len(lanes), func(k int) { lanes[k] = s.runLane(ctx, shares[k/width], k%width, uint64(round)<<40|uint64(k)) })
	spent := make([]int64, len(parts))
	s.each(len(parts), func(k int) { spent[k] = parts[k].collect(lanes[k*width:][:width]) })
	for k, p := range shares {
		if used += spent[k]; p.treeWork > 0 && !p.solved() {
			m := s.meter(ctx, p.treeWork)
			p.finding = p.prove(m, bound.Crew{Lanes: width, Each: s.each}, s.opt.Seed, func(cut, bound float64) { s.tracker.note(p.part, cut, bound) })
			used += m.Used()
		}
	}
	s.each(len(s.components), func(k int) { s.components[k].update() })
	s.tracker.restart(s.components)
	return used
}

func (s *search) shareOut(parts []*part, work int64, width int) []share {
	edges := 0.0
	for _, p := range parts {
		edges += float64(p.g.M())
	}
	shares := make([]share, len(parts))
	for k, p := range parts {
		own := int64(float64(work) * (float64(p.g.M()) / edges))
		s.allowTable(p, own)
		var tree int64
		if p.closing() {
			tree = own - own/8
		}
		if own -= tree; s.timed() {
			own = own / int64(width) * int64(s.threads)
		}
		shares[k] = share{p, own, tree, meter.NewRace()}
	}
	return shares
}

// allowTable lets a part be solved by a table of its subsets, if the work is enough for that.
func (s *search) allowTable(p *part, work int64) {
	switch needed := bound.ExactWork(p.g); {
	case p.mayTable || s.level.noTables || needed > work:
	case needed <= freeTableWork:
		p.mayTable = true
	case s.tableWork+needed <= mostTableWork:
		p.mayTable, s.tableWork = true, s.tableWork+needed
	}
}

// meter returns a meter for so much work, or so many nanoseconds in a run against the clock.
func (s *search) meter(ctx context.Context, work int64) *meter.Meter {
	if s.timed() {
		return meter.NewTimed(ctx, min(time.Duration(work), time.Until(s.deadline)))
	}
	return meter.New(ctx, work)
}

func (s *search) runLane(ctx context.Context, p share, index int, stream uint64) lane {
	work := p.laneWork
	if index == 0 && !s.timed() && p.g.M() > cachedEdges {
		work -= work / 3
	}
	m := s.meter(ctx, work)
	p.race.Enter(m)
	report := func(cut, bound float64) {
		if shown := s.tracker.note(p.part, cut, bound); s.timed() && p.meets(shown) {
			p.race.Finish(0) // one lane's bound has met another's cut
		}
	}
	f := p.finding
	if index == 0 && p.treeWork == 0 {
		f = p.prove(m, bound.Alone(), s.opt.Seed, report)
	}
	if !p.meets(f) && !m.Done() && (index == 1 || m.Left() > max(work/4, 8*improve.SweepWork(p.g))) {
		f = p.search(f, s.opt.Seed, stream, m, report)
	}
	if p.meets(f) {
		p.race.Finish(m.Used())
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
