package damage

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/decycle-go/decycle/eigen"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/mas"
)

// A plan says how much annealing each block gets. It depends on the size alone, so that results repeat.
type plan struct {
	starts, steps int
	// slack is the share of the excess by which a cut may end below the target.
	slack float64
	// reorder is the effort of the search for an order of the parts that a cut leaves.
	reorder mas.Effort
}

// usualSteps is the length of a start at default effort. A step costs four or five plain products.
const usualSteps = 380

// planFor gives a large instance one start. A small one can afford several, and longer ones.
func (in *instance) planFor(effort mas.Effort, size int) plan {
	const (
		leastWork = 1_500_000 // steps times size: about a hundredth of a second
		mostSteps = 30_000
	)
	steps := min(max(usualSteps, leastWork/size), mostSteps)
	p := plan{starts: 1, slack: 1e-3, reorder: mas.Fast}
	switch effort {
	case mas.Fast:
		steps /= 4
	case mas.High:
		steps, p.reorder = 10*steps, mas.Default
	default:
	}
	if steps > 2*usualSteps {
		p.slack = 1e-11
	}
	if in.symmetric {
		steps *= 2 // a step takes one product in place of two
	}
	if !in.symmetric || in.whole {
		// Other starts find other local optima, which gains more than a longer start does.
		p.starts = max(1, int(math.Pow(float64(steps)/float64(usualSteps), 0.75)))
	}
	p.steps = steps / p.starts
	return p
}

// size is the work of one pass over a block, in entries. A row costs about as much as several of them.
func (b *block) size() int { return len(b.a.Col) + 8*b.a.N() }

// A searcher runs the starts of all blocks, and keeps the best cut of each.
type searcher struct {
	Options
	plan
	blocks []*block

	mutex sync.Mutex
	best  []*cut
	from  []int // the start that found each, which settles ties
	// waiting is the size of the starts that have not begun.
	waiting int
	// costs holds the least cost seen for each block, and seen counts the blocks that have one.
	costs  []float64
	seen   int
	report func(costOfBlocks float64)
}

// search returns the best cut that it finds.
func (in *instance) search(ctx context.Context, machine *kernel.Machine, opt Options) (*cut, error) {
	if in.symmetric && in.target == 0 && !in.hurwitz {
		return in.cutEverything(), nil
	}
	whole := &cut{witness: eigen.Vector{Frac: ones(in.a.N())}}
	if in.symmetric {
		whole.dual = make([]float64, in.a.N())
	}
	blocks, loops, err := in.unstableBlocks(ctx, whole, opt.Engine)
	if err != nil {
		return nil, err
	}
	s := in.newSearcher(blocks, loops, opt)
	if err := s.runAll(ctx, machine); err != nil {
		return nil, err
	}
	for at := 0; at < len(blocks) && !in.whole && ctx.Err() == nil; at++ {
		if err := blocks[at].tighten(ctx, s.best[at], s.slack, limited(opt.Engine, briefProducts)); err != nil {
			return nil, err
		}
	}
	whole.kept, whole.interrupted = in.weights(), len(blocks) > 0 && ctx.Err() != nil
	for at, b := range blocks {
		in.enter(b, s.best[at], whole)
	}
	for _, i := range loops {
		in.lowerLoop(i, whole)
	}
	return whole, nil
}

func (in *instance) newSearcher(blocks []*block, loops []int32, opt Options) *searcher {
	s := &searcher{Options: opt, blocks: blocks, best: make([]*cut, len(blocks)), from: make([]int, len(blocks))}
	size := 1
	for _, b := range blocks {
		size += b.size()
	}
	s.plan = in.planFor(opt.Effort, size)
	s.waiting = s.starts * size
	if opt.Progress == nil {
		return s
	}
	costOfLoops := 0.0
	for _, i := range loops {
		k := in.entry(i, i)
		costOfLoops += in.costOf(k, in.weight(k)-in.target)
	}
	s.report = func(cost float64) { opt.Progress(in.distance(costOfLoops + cost)) }
	s.costs = slices.Repeat([]float64{math.Inf(1)}, len(blocks))
	return s
}

// runAll gives all threads to each large block in turn, and then one thread to each start of the others.
func (s *searcher) runAll(ctx context.Context, machine *kernel.Machine) error {
	single, err := kernel.Select(machine.Name(), 1)
	if err != nil {
		return err
	}
	isLarge := func(b *block) bool { return machine.Workers(2*b.size()) > 1 }
	for at, b := range s.blocks {
		for start := 0; start < s.starts && isLarge(b); start++ {
			if err := s.run(ctx, machine, at, start); err != nil {
				return err
			}
		}
	}
	var group errgroup.Group
	group.SetLimit(machine.Threads())
	for at, b := range s.blocks {
		for start := 0; start < s.starts && !isLarge(b); start++ {
			group.Go(func() error { return s.run(ctx, single, at, start) })
		}
	}
	return group.Wait()
}

// run anneals one block from one start, and turns the vectors into a cut.
func (s *searcher) run(ctx context.Context, machine *kernel.Machine, at, start int) error {
	if start > 0 && ctx.Err() != nil {
		return nil
	}
	b, engine := s.blocks[at], eigen.Options{Threads: machine.Threads(), Kernel: machine.Name()}
	an := newAnnealer(machine, b, rand.New(rand.NewPCG(s.Seed, uint64(start))), start > 0)
	pace := schedule{steps: s.steps, allowed: s.timeFor(ctx, b)}
	if s.report != nil {
		pace.sharpened = func() { s.note(at, b.cutAgainst(an.v, b.weights())) }
	}
	an.anneal(ctx, pace)
	found, err := an.finish(ctx, s.steps, engine)
	if err != nil {
		return err
	}
	if !b.symmetric && ctx.Err() == nil {
		order := mas.Options{Effort: s.reorder, Seed: s.Seed, Threads: engine.Threads, Kernel: engine.Kernel}
		if err := b.reorderParts(ctx, found, order); err != nil {
			return err
		}
	}
	s.note(at, found)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if best := s.best[at]; best == nil || found.cost < best.cost || found.cost == best.cost && start < s.from[at] {
		s.best[at], s.from[at] = found, start
	}
	return nil
}

// timeFor returns one start's share of the time up to the context's deadline, or 0 if there is none.
func (s *searcher) timeFor(ctx context.Context, b *block) time.Duration {
	const forAnnealing = 0.6 // the rest is for the cut and its radius
	s.mutex.Lock()
	defer s.mutex.Unlock()
	share := float64(b.size()) / float64(s.waiting)
	s.waiting -= b.size()
	deadline, limited := ctx.Deadline()
	if !limited {
		return 0
	}
	return max(1, time.Duration(forAnnealing*share*float64(time.Until(deadline))))
}

// note reports a cut, which may be nil, if it is the block's best so far.
func (s *searcher) note(at int, found *cut) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.report == nil || found == nil || found.cost >= s.costs[at] {
		return
	}
	if math.IsInf(s.costs[at], 1) {
		s.seen++
	}
	s.costs[at] = found.cost
	if s.seen == len(s.costs) {
		s.report(floats.Sum(s.costs))
	}
}
