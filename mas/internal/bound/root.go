package bound

import "github.com/decycle-go/decycle/mas/internal/meter"

// rootState tracks the program before any edge is decided.
type rootState struct {
	// value is that of the best packing, recent that of an iteration ago, and checked that of the last review.
	value, recent, checked float64
	// The next review waits for so many iterations, so much work, and a lap of the roots beyond those visited by the last.
	iterations, dueIterations int
	work, dueWork             meter.Work
	visited                   int
	// unrounded is the work since the last rounding.
	unrounded meter.Work
	solution  *state
}

const (
	// rootSearch is the root's search for cycles, as a multiple of its steps.
	rootSearch = 3
	// Cuts are added once in cutEvery iterations, and reviewed after cutRounds.
	cutEvery, cutRounds = 3, 3
	// A stage is over when it has closed no more than this share of the gap between two reviews. Cuts must earn more, as they slow each node.
	relaxedShare, cutShare = 0.05, 0.15
	// Past hopefulGap, the program says too little about a graph of more than smallGraph edges to guide a search.
	hopefulGap, smallGraph = 0.05, 2000
)

// relaxRoot takes one iteration, and rounds now and then once the value has settled.
func (p *Prover) relaxRoot(m *meter.Meter) {
	r, before := &p.root, m.Used()
	if p.stage == cutting && r.iterations%cutEvery == 0 {
		p.addCuts(m)
	}
	r.recent, r.value = r.value, max(r.value, p.iterate(m, rootSearch))
	if p.g.Weights().Raise(p.packing.value) > p.Bound {
		p.raise(p.program.record(p.record))
	}
	r.iterations, r.work, r.unrounded = r.iterations+1, r.work+m.Used()-before, r.unrounded+m.Used()-before
	settled := r.value-r.recent <= relaxedShare*(p.Cut-r.value)
	if !p.Solved() && settled && r.unrounded > max(4*meter.Work(p.roundWork()), r.work/8) {
		r.unrounded = 0
		p.offer(p.round(m))
	}
	if !p.Solved() && r.iterations >= r.dueIterations && r.work >= r.dueWork && p.visited >= r.visited+len(p.guide.roots) {
		p.review(m)
	}
}

// review moves on to the next stage if the gains have become small beside the gap that remains.
func (p *Prover) review(m *meter.Meter) {
	r := &p.root
	gain, gap := r.value-r.checked, p.Cut-r.value
	stalled := gain <= relaxedShare*gap
	switch {
	case p.crawls(gain):
		s := p.save(maxIdle)
		s.stride *= 10
		m.Spend(p.load(s, nil))
	case p.stage == cutting && gain <= cutShare*gap:
		p.startDive(branching)
	case p.stage == relaxing && stalled && p.near():
		p.startDive(cutting)
	case p.stage == relaxing && gain <= gap/400:
		p.stage = resting
	}
	if stalled {
		p.cycles.penalty = max(p.cycles.penalty/4, lastPenalty)
	}
	r.checked, r.iterations, r.visited = r.value, 0, p.visited
	if p.stage == relaxing {
		r.dueIterations, r.dueWork = 1, r.work+r.work/2
	} else {
		r.dueIterations = cutEvery * cutRounds
	}
}

// crawls reports whether the packing has stalled short of the estimate, by an amount that is tiny beside the heaviest edge
// but not beside the gap. Lengths move by their gain over their weight, so only a longer stride finishes such a program.
func (p *Prover) crawls(gain float64) bool {
	const mostStride = 1000
	value, estimate := p.root.value, p.estimate()
	lag := estimate - value
	matters := estimate-lag/4 > p.g.Weights().Goal(value) && lag > (p.Cut-value)/1000
	return matters && gain < lag/4 && 4*lag*p.stride < p.g.Weights().Max && p.stride < mostStride
}

func (p *Prover) near() bool { return p.Cut-p.root.value <= hopefulGap*p.Cut || p.g.M() <= smallGraph }
