package ball

import (
	"context"
	"math"
	"slices"

	"github.com/decycle-go/decycle/internal/buffer"
	"github.com/decycle-go/decycle/internal/rows"
	"github.com/decycle-go/decycle/internal/submatrix"
	"github.com/decycle-go/decycle/internal/tuning"
	"github.com/decycle-go/decycle/internal/wide"
)

// nearby is a second loop, on the rows round the place that holds the bound up.
//
// A lower bound needs every row of its set to be at rest, and each row leans on the next. So on a long or wide matrix the
// proof may wait for hundreds of steps on rows that are too far away to matter. A bound for a submatrix holds for the whole.
type nearby struct {
	loop      loop
	ball      rows.Ball
	extractor submatrix.Extractor
	listed    []bool
	local     []int32 // the rows in the core
	vertices  []int32 // the same in the whole matrix
}

// proveNearby is [loop.prove] on a submatrix, for a bound that has stopped falling. Each step that it has stood, the submatrix is larger.
func (l *loop) proveNearby(ctx context.Context, level float64) (lower float64, ok bool) {
	const leastRows, mostTries, mostSteps = 64, 12, 40
	standing := l.stalled > 0 && l.stalled <= mostTries && l.upper >= level && l.upper < math.MaxFloat64 && l.vector.improved
	if !standing || l.inner || !tuning.On(tuning.Nearby) {
		return 0, false
	}
	size, most := leastRows<<(2*l.stalled), len(l.all)/tuning.NearbyShare
	if size/4 >= most {
		return 0, false
	}
	if l.nearby == nil {
		l.nearby = &nearby{extractor: submatrix.Extractor{Trace: true}}
		l.nearby.loop.init(l.machine, l.whole, &l.nearby.ball)
		l.nearby.loop.inner = true
	}
	weights := l.vector.weights(ctx)
	n := l.nearby
	n.gather(l, int32(slices.Index(weights, slices.Max(weights))), min(size, most))
	inner := &n.loop
	inner.update(ctx)
	for going := true; going && inner.age < mostSteps && inner.upper >= level; {
		lower, ok = inner.prove(level)
		if ok {
			l.proof = buffer.Filled(l.proof, len(l.all), wide.Float{})
			for k, i := range n.local {
				l.proof[i] = inner.proof[k]
			}
			break
		}
		going = inner.step(ctx, aim{floor: level / 4, slack: inner.margin() / 4})
	}
	return lower, ok
}

// gather loads so many rows of the outer loop, by a breadth-first search from one of them, with their entries of its vector.
func (n *nearby) gather(outer *loop, centre int32, size int) {
	centre = max(centre, 0) // the weights may be NaN
	n.listed, n.local = buffer.Filled(n.listed, len(outer.all), false), append(n.local[:0], centre)
	n.listed[centre] = true
	for at := 0; at < len(n.local) && len(n.local) < size; at++ {
		for _, j := range outer.ball.Row(n.local[at]) {
			if !n.listed[j] && len(n.local) < size {
				n.listed[j], n.local = true, append(n.local, j)
			}
		}
	}
	n.vertices = n.vertices[:0]
	for _, i := range n.local {
		n.vertices = append(n.vertices, outer.ball.Vertices[i])
	}
	n.ball = *outer.ball
	n.ball.Block = n.extractor.Extract(outer.whole, n.vertices)
	n.loop.peeling.load(n.ball.Rows)
	n.loop.load()
	for k, i := range n.local {
		n.loop.vector.v[k] = outer.vector.v[i]
	}
}
