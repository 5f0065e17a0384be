package mas

import (
	"cmp"
	"math/rand/v2"
	"slices"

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
	// Beyond cachedEdges, work on the bound waits for memory more than the search does, and so gets less.
	cachedEdges = 150_000
)

// lane is one goroutine's work on one part in one round.
type lane struct {
	finding
	used meter.Work
}

// rounds shares out the work, or the time up to the deadline, among the parts that are not solved.
func (s *search) rounds(parts []*part) {
	// Trees take no lane from the search until that has had the default effort, which its longest runs need in one piece.
	all, undisturbed := s.budget.Left(s.level.searchWork(sizeOf(parts))), levelOf(Options{Effort: Default}).searchWork(sizeOf(parts))
	left, least := all, all/50
	if s.budget.Timed() {
		least, undisturbed = all/200, min(undisturbed, all/3)
	}
	for round, work := 0, s.level.firstRound; len(parts) > 0 && !s.budget.Over(); round++ {
		left = s.budget.Left(left)
		if left <= least {
			break
		}
		// A round too short for a few sweeps would only repeat the setting up.
		var sweeps meter.Work
		for _, p := range parts {
			sweeps += 6 * improve.SweepWork(p.g)
		}
		if round > 0 {
			work = min(work, left/growth) * growth
		}
		work = max(work, sweeps)
		if work > left/growth {
			work = left
		}
		var forTrees meter.Work
		if all-left >= undisturbed {
			forTrees = left
		}
		left -= max(s.round(s.shareOut(parts, work, forTrees), round), work/4)
		if s.level.startOnly {
			return
		}
		parts = slices.DeleteFunc(s.openParts(), func(p *part) bool { return p.slides })
	}
	if s.level.overtime {
		s.closeTrees(all + all/4)
	}
}

// closeTrees works on each tree for as long as it may well end within the work that is left.
func (s *search) closeTrees(work meter.Work) {
	const instalments = 8
	left := work
	for _, p := range slices.Backward(s.openParts()) {
		for left > 0 && !s.budget.Over() && !p.solved() && p.closing(left*fixedLanes) {
			left -= max(s.shareTree(p, min(left, work/instalments+1)), 1)
		}
	}
	s.settle()
}

// shareTree has all lanes work on a part's tree, and returns how much of its work each used.
func (s *search) shareTree(p *part, work meter.Work) (used meter.Work) {
	m := s.budget.Meter(work)
	p.finding = p.prove(m, s.lanes(), s.machine, s.opt.Seed, func(cut, bound float64) { s.tracker.note(p, cut, bound) })
	return m.Used()
}

// settle passes on what the parts have found.
func (s *search) settle() {
	s.each(len(s.components), func(k int) { s.components[k].update() })
	s.tracker.restart(s.components)
}

func (s *search) lanes() int {
	if s.budget.Timed() {
		return max(fixedLanes, s.machine.Threads())
	}
	return fixedLanes
}

// openParts returns the parts to work on, largest first so that the threads finish together.
func (s *search) openParts() (parts []*part) {
	for _, c := range s.components {
		parts = append(parts, c.parts()...)
	}
	slices.SortStableFunc(parts, func(a, b *part) int { return cmp.Compare(b.g.M(), a.g.M()) })
	return parts
}

// share is a part's share of a round.
type share struct {
	*part
	// Each lane has so much work, and then all of them together have treeWork each for the part's tree.
	laneWork, treeWork meter.Work
	cutoff             *meter.Cutoff
}

// round runs the lanes and then the trees, and returns how much work each lane used.
func (s *search) round(shares []share, round int) (used meter.Work) {
	width := s.lanes()
	lanes := make([]lane, len(shares)*width)
	s.each(len(lanes), func(k int) { lanes[k] = s.runLane(shares[k/width], k%width, uint64(round)<<40|uint64(k)) })
	spent := make([]meter.Work, len(shares))
	s.each(len(shares), func(k int) { spent[k] = shares[k].collect(lanes[k*width:][:width]) })
	for k, p := range shares {
		used += spent[k]
		if p.treeWork > 0 && !p.solved() {
			used += s.shareTree(p.part, p.treeWork)
		}
	}
	s.settle()
	return used
}

// shareOut shares a lane's work among the parts by their edges. A tree that may end within forTrees gets most of its part's.
func (s *search) shareOut(parts []*part, work, forTrees meter.Work) []share {
	edges := 0.0
	for _, p := range parts {
		edges += float64(p.g.M())
	}
	shares := make([]share, len(parts))
	for k, p := range parts {
		own := meter.Work(float64(work) * (float64(p.g.M()) / edges))
		s.allowTable(p, own)
		var tree meter.Work
		if forTrees > 0 && p.closing(forTrees*meter.Work(s.lanes())) {
			tree = own - own/8
		}
		own -= tree
		if s.budget.Timed() {
			own = own / meter.Work(s.lanes()) * meter.Work(s.machine.Threads())
		}
		shares[k] = share{p, own, tree, new(meter.Cutoff)}
	}
	return shares
}

// allowTable lets a part be solved by a table of its subsets, if the work is enough for that.
func (s *search) allowTable(p *part, work meter.Work) {
	switch needed := bound.ExactWork(p.g); {
	case p.mayTable || s.level.noTables || needed > work:
	case needed <= freeTableWork:
		p.mayTable = true
	case s.tableWork+needed <= mostTableWork:
		p.mayTable, s.tableWork = true, s.tableWork+needed
	}
}

func (s *search) runLane(p share, index int, stream uint64) lane {
	work := p.laneWork
	if index == 0 && !s.budget.Timed() && p.g.M() > cachedEdges {
		work -= work / 3
	}
	m := s.budget.Meter(work)
	p.cutoff.Enter(m)
	report := func(cut, bound float64) {
		if shown := s.tracker.note(p.part, cut, bound); s.budget.Timed() && p.meets(shown) {
			p.cutoff.Finish(0) // one lane's bound has met another's cut
		}
	}
	f := p.finding
	if index == 0 && p.treeWork == 0 {
		f = p.prove(m, 1, s.oneThread, s.opt.Seed, report)
	}
	if !p.meets(f) && !m.Done() && (index == 1 || m.Left() > max(work/4, 8*improve.SweepWork(p.g))) {
		f = p.search(f, s.oneThread, rand.NewPCG(s.opt.Seed, stream), m, func(cut float64) { report(cut, 0) })
	}
	if p.meets(f) {
		p.cutoff.Finish(m.Used())
	}
	return lane{f, m.Used()}
}

// collect takes in the lanes' findings and returns the work that counts. When a lane has solved the part,
// the others were stopped at some arbitrary step, so only the first to succeed may be looked at.
func (p *part) collect(lanes []lane) (used meter.Work) {
	slices.SortStableFunc(lanes, func(a, b lane) int { return cmp.Compare(a.used, b.used) })
	for _, l := range lanes {
		if p.meets(l.finding) {
			p.finding, p.prover = l.finding, nil
			return l.used
		}
	}
	for _, l := range lanes {
		p.raise(l.bound, l.basis)
		p.offer(l.order, l.cut)
	}
	return lanes[len(lanes)-1].used
}

// each calls do for 0 to n-1, on the search's threads. They take one number at a time, since the first tasks are the longest.
func (s *search) each(n int, do func(k int)) {
	s.machine.Tasks(s.machine.Threads(), n, func(_, k int) { do(k) })
}
