package decycle_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/internal/testkit/spectraltest"
	"github.com/decycle-go/decycle/verify"
)

// cancelAtEveryPoll ends a solve at one poll after another. Each run must report the end, or else give a result that verifies.
func cancelAtEveryPoll(t *testing.T, g *decycle.Graph, solve func(context.Context) (documented, error)) {
	runs := 0
	spectraltest.EveryStop(t, func(ctx context.Context) {
		runs++
		r, err := solve(ctx)
		if err == nil {
			_, err = verify.Check(t.Context(), r.Document(), g)
		}
		if err != nil && (!errors.Is(err, context.Canceled) || ctx.Err() == nil) {
			t.Fatalf("run %d: %v", runs, err)
		}
	})
	if runs == 1 {
		t.Error("the solve never polled its context")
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
			"minrho, anytime": func(ctx context.Context) (documented, error) {
				r, err := decycle.MinRho(ctx, g, decycle.MinRhoOptions{Constraints: budget, Anytime: true})
				if err != nil || r.Converged == r.Interrupted {
					return nil, fmt.Errorf("got %+v and %v", r, err) //nolint:errorlint // no error is right here
				}
				return r, nil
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
