package decycle_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/verify"
)

// countdown is a context that ends when it is polled for the k-th time.
type countdown struct {
	context.Context //nolint:containedctx // it is one
	cancel          func()
	left            atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) <= 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// cancelAtEveryPoll ends a solve at its first poll, then at its second, and so on until it finishes.
// Each run must report the end, or else give a result that verifies.
func cancelAtEveryPoll(t *testing.T, g *decycle.Graph, solve func(context.Context) (documented, error)) {
	for k := int64(1); ; k++ {
		ctx := new(countdown)
		ctx.Context, ctx.cancel = context.WithCancel(t.Context())
		ctx.left.Store(k)
		r, err := solve(ctx)
		ctx.cancel()
		ended := ctx.left.Load() <= 0
		if err == nil {
			_, err = verify.Check(t.Context(), r.Document(), g)
		}
		if err != nil && (!ended || !errors.Is(err, context.Canceled)) {
			t.Fatalf("ended at poll %d: %v", k, err)
		}
		if !ended {
			if k == 1 {
				t.Error("the solve never polled its context")
			}
			return
		}
	}
}

func weightedPath(rng *rand.Rand, n int) *tied {
	m := &tied{n: n}
	for i := range n - 1 {
		m.set(i, i+1, 0.1+rng.Float64())
		m.set(i+1, i, 0.1+rng.Float64())
	}
	return m
}

func TestCancelAtEveryPoll(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 9))
	mixing := &tied{n: 250}
	for range 1500 {
		mixing.set(rng.IntN(mixing.n), rng.IntN(mixing.n), rng.Float64())
	}
	for shape, m := range map[string]*tied{"path": weightedPath(rng, 60), "walk": triangleWalk(12), "mixing": mixing} {
		g, budget := m.graph(t), decycle.Constraints{Budget: new(0.3)}
		for name, solve := range map[string]func(ctx context.Context) (documented, error){
			"mas": func(ctx context.Context) (documented, error) {
				return decycle.MAS(ctx, g, decycle.MASOptions{Effort: decycle.FastEffort})
			},
			"mas, spectral": func(ctx context.Context) (documented, error) {
				return decycle.MAS(ctx, g, decycle.MASOptions{Method: decycle.Spectral})
			},
			"maxmas": func(ctx context.Context) (documented, error) { return decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{}) },
			"minrho": func(ctx context.Context) (documented, error) {
				return decycle.MinRho(ctx, g, decycle.MinRhoOptions{Constraints: budget})
			},
			"minrho, whole edges": func(ctx context.Context) (documented, error) {
				return decycle.MinRho(ctx, g, decycle.MinRhoOptions{Constraints: decycle.Constraints{Budget: new(1.0)}, WholeEdges: true})
			},
			"rho": func(ctx context.Context) (documented, error) { return decycle.Rho(ctx, g, decycle.RhoOptions{}) },
			"rho, Hurwitz": func(ctx context.Context) (documented, error) {
				return decycle.Rho(ctx, g, decycle.RhoOptions{Hurwitz: true})
			},
			"stabilize": func(ctx context.Context) (documented, error) {
				return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: new(0.5)})
			},
			"stabilize, to 0": func(ctx context.Context) (documented, error) {
				return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: new(0.0)})
			},
			"stabilize, Hurwitz": func(ctx context.Context) (documented, error) {
				return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Hurwitz: true, Target: new(0.5)})
			},
			"stabilize, stable": func(ctx context.Context) (documented, error) {
				return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Target: new(10.0)})
			},
			"switching": func(ctx context.Context) (documented, error) {
				return decycle.Switching(ctx, []mat.Matrix{g}, decycle.SwitchingOptions{Decay: 1})
			},
		} {
			t.Run(shape+"/"+name, func(t *testing.T) {
				t.Parallel()
				cancelAtEveryPoll(t, g, solve)
			})
		}
	}
}

func TestCancelAtEveryPollOfALongPath(t *testing.T) {
	g := weightedPath(rand.New(rand.NewPCG(7, 9)), 700).graph(t)
	for _, target := range []float64{0, 0.5} {
		cancelAtEveryPoll(t, g, func(ctx context.Context) (documented, error) {
			return decycle.Stabilize(ctx, g, decycle.StabilizeOptions{Hurwitz: true, Target: &target})
		})
	}
}
