package improve

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/decycle-go/decycle/csr"
	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/pages"
	"github.com/decycle-go/decycle/mas/internal/digraph"
)

// slider anneals a large graph on all threads, with no memory for each edge. Each vertex has a point on a
// line, and chooses between that and the points just after its sources. The line is mirrored now and then.
//
// A sweep has phases, in each of which some chunks of vertices move at once. A chunk sees its own moves and
// those of earlier phases, so the result does not depend on the threads.
type slider struct {
	g       *digraph.Graph
	machine *kernel.Machine
	seed    uint64
	// before and after are the rows of sources and of targets, or the reverse while the line is mirrored.
	before, after *csr.Rows
	// unit brings the weights into the range of a float32.
	unit float64

	points, moved []int32
	spacing       int32
	order         []int32
	sorter        digraph.Sorter
	choices       sync.Pool // with their buffers
	chunk, batch  int32
	sweeps        int

	gumbel, noise [noiseDraws + 2*binsPerSide]float32
}

const (
	phases     = 16
	noiseDraws = 1 << 10
	// A vertex with more than fewNeighbours has too many gaps for one window, and uses bins.
	fewNeighbours = 2 * kernel.PointLanes
	// The points are spaced out between -span and span, which leaves room to move beyond them.
	span = 1 << 30
)

// newSlider starts from an order, which it takes over.
func newSlider(g *digraph.Graph, order []int32, machine *kernel.Machine, seed uint64) *slider {
	s := &slider{
		g: g, machine: machine, seed: seed, before: &g.In, after: &g.Out, unit: max(g.Weights().Max, 0x1p-1000), order: order,
		points: pages.Make[int32](g.N()), moved: pages.Make[int32](g.N()), spacing: int32(max(1, 2*span/int64(g.N()+1))),
		chunk: int32(min(max(g.N()/(64*phases), 1), 1024)), batch: batchFor(g),
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	for k := range s.gumbel {
		s.gumbel[k] = float32(-math.Log(rng.ExpFloat64()))
	}
	s.space()
	return s
}

// batchFor returns how many vertices read their neighbours' points together, which lets cache misses overlap.
// They do not see one another's moves, so it is 1 where vertices with near numbers are often neighbours.
func batchFor(g *digraph.Graph) int32 {
	const batch, samples = 16, 1000
	near := 0
	for k := range samples {
		v := int32(int64(k) * int64(g.N()) / samples)
		if slices.ContainsFunc(digraph.Ends(&g.In, v), func(u int32) bool { return max(u-v, v-u) < batch }) {
			near++
		}
	}
	if near > samples/20 {
		return 1
	}
	return batch
}

func (s *slider) space() {
	s.machine.Split(len(s.order), 2*len(s.order), func(lo, hi int) {
		for p := lo; p < hi; p++ {
			s.points[s.order[p]] = int32(int64(p+1)*int64(s.spacing) - span)
		}
	})
}

// write writes the present order.
func (s *slider) write(order []int32) {
	digraph.SortByPoint(&s.sorter, s.points, order)
	if s.before != &s.g.In {
		slices.Reverse(order)
	}
}

// sweepWork returns the work of a sweep, for all threads together.
func (s *slider) sweepWork() int {
	if s.machine.Vectorized() {
		return 40*s.g.N() + 6*s.g.M()
	}
	return 60*s.g.N() + 30*s.g.M()
}

// sweep moves each vertex once. At temperature 0 a move adds to the cut only where it meets another.
func (s *slider) sweep(temperature float64) {
	if s.sweeps > 0 && s.sweeps%pushSweeps == 0 {
		digraph.SortByPoint(&s.sorter, s.points, s.order)
		slices.Reverse(s.order)
		s.before, s.after = s.after, s.before
		s.space()
	}
	for k, draw := range s.gumbel {
		s.noise[k] = draw * float32(temperature/s.unit)
	}
	n, stride := s.g.N(), phases*int(s.chunk)
	for phase := range phases {
		start := phase * int(s.chunk)
		chunks := (n - start + stride - 1) / stride
		s.machine.Split(chunks, 3*s.sweepWork()/phases, func(lo, hi int) {
			c, reused := s.choices.Get().(*kernel.Choice)
			if !reused {
				c = &kernel.Choice{Line: s.points}
			}
			defer s.choices.Put(c)
			for k := lo; k < hi; k++ {
				first := start + k*stride
				s.moveChunk(c, int32(first), int32(min(first+int(s.chunk), n)))
			}
		})
		for first := start; first < n; first += stride {
			copy(s.points[first:], s.moved[first:min(first+int(s.chunk), n)])
		}
	}
	s.sweeps++
}

// gather reads the neighbours of the vertices from first to end. Those from chunk up to first have moved.
func (s *slider) gather(into *kernel.Neighbours, rows *csr.Rows, chunk, first, end int32) {
	from, to := rows.Start[first], rows.End[end-1]
	col, points, moved := rows.Col[from:to], s.points, s.moved[chunk:first]
	if size := len(col) + kernel.PointLanes; size > len(into.Points) {
		into.Points, into.Weights = make([]int32, 2*size), slices.Repeat([]float32{1}, 2*size)
	}
	readPoints(into.Points, col, points, moved, chunk)
	// A short row's window reaches into the next rows, whose points serve as well as any, or else into these.
	clear(into.Points[len(col):][:kernel.PointLanes])
	into.To, into.Soon = 0, rows.Col[min(int(max(to, from+kernel.Lead)), len(rows.Col)-len(col)):]
	if rows.Val != nil {
		scale := 1 / s.unit
		for k, w := range rows.Val[from:to] {
			into.Weights[k] = float32(w * scale)
		}
	}
}

// readPoints takes the points of the vertices from chunk on from moved, as far as that goes.
func readPoints(read, vertices, points, moved []int32, chunk int32) {
	read = read[:len(vertices)]
	if len(moved) == 0 {
		for k, u := range vertices {
			read[k] = points[u]
		}
		return
	}
	for k, u := range vertices {
		point := points[u]
		if at := uint(u - chunk); at < uint(len(moved)) {
			point = moved[at]
		}
		read[k] = point
	}
}

func (s *slider) moveChunk(c *kernel.Choice, chunk, last int32) {
	var rng rand.PCG
	var bins bins
	rng.Seed(s.seed, uint64(s.sweeps)<<32|uint64(chunk))
	before, after, mostStep := &c.Before, &c.After, uint64(s.spacing/2)
	for first := chunk; first < last; first += s.batch {
		end := min(first+s.batch, last)
		s.gather(before, s.before, chunk, first, end)
		s.gather(after, s.after, chunk, first, end)
		beforeEnds, afterEnds := s.before.End[first:end], s.after.End[first:end]
		beforeStart, afterStart := s.before.Start[first], s.after.Start[first]
		here, moved := s.points[first:end], s.moved[first:end]
		for k := range moved {
			before.From, before.To = before.To, beforeEnds[k]-beforeStart
			after.From, after.To = after.To, afterEnds[k]-afterStart
			// The bits of one draw serve as the window of a long row, the step, the point before all others, and the noise.
			random := rng.Uint64()
			skipped := int32(random >> 40 * uint64(max(0, before.To-before.From-(kernel.PointLanes-3))) >> 24)
			c.Window = (*[kernel.PointLanes]int32)(before.Points[before.From+skipped:])
			c.Step = 1 + int32(uint64(uint16(random>>16))*mostStep>>16)
			c.Fixed[0], c.Fixed[1] = -span-1-int32(random>>16&(1<<24-1)), here[k]
			c.Noise = (*[kernel.PointLanes]float32)(s.noise[random%noiseDraws:])
			if before.To-before.From+after.To-after.From <= fewNeighbours {
				moved[k] = s.machine.BestPoint(c)
			} else {
				moved[k] = bins.best(c, here[k], s.sweeps%2, (*[2 * binsPerSide]float32)(s.noise[random%noiseDraws:]))
			}
		}
	}
}
