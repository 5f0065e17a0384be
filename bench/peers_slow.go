package bench

import (
	"context"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/bench/generate"
)

func grid(side int) source {
	return source{fmt.Sprintf("grid, %d × %[1]d", side), func() *generate.Graph { return generate.Grid(side) }}
}

// full has every entry, loops too.
func full(n int) *generate.Graph {
	g := &generate.Graph{N: n}
	for k := range n * n {
		g.From, g.To = append(g.From, int32(k/n)), append(g.To, int32(k%n))
	}
	return g
}

// spread gives a graph weights over twelve decades.
func spread(s source) source {
	return source{s.name + ", weights from 1e-6 to 1e6", func() *generate.Graph {
		g := s.make().WithWeights(seed)
		for k, weight := range g.Weights {
			g.Weights[k] = math.Pow(10, 12*weight-6)
		}
		return g
	}}
}

// slowCases times the generated inputs that are largest, or hardest for the iteration.
func (l *lab) slowCases(ctx context.Context) error {
	dense := source{"dense, n = 2,000", func() *generate.Graph { return full(2000) }}
	for _, c := range []struct {
		work    string
		sources []source
	}{
		{stabilizeWork, []source{weighted(dense), weighted(random(1_000_000)), grid(100), grid(300)}},
		{spectralWork, []source{weighted(random(1_000_000))}},
		{rhoWork, []source{grid(300)}},
		{stabilizeWork + " --hurwitz", []source{weighted(random(200_000)), weighted(random(1_000_000))}},
		{"minrho --whole-edges --budget 1", []source{spread(grid(70))}},
	} {
		err := l.each(c.sources, func(in *input) error {
			ours, err := l.provedAnswer(ctx, c.work, in)
			if err == nil {
				l.inProducts(c.work, in, ours.Seconds, 10_000, 0)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// gridGrowth holds time to n^1.5 and memory to n log n.
func (l *lab) gridGrowth(ctx context.Context) error {
	return l.each([]source{grid(450)}, func(large *input) error {
		small, err := l.input(grid(140))
		if err != nil {
			return err
		}
		few, many := float64(small.graph.N), float64(large.graph.N)
		for _, work := range []string{rhoWork, stabilizeWork, "minrho --budget 0.5"} {
			solved, err := l.compare(ctx, [2]string{work, work}, [2]*input{small, large})
			if err != nil {
				return err
			}
			var peak [2]float64
			for size, in := range []*input{small, large} {
				command, _ := l.commandLine(work, in) // it has just run
				if _, peak[size], err = l.wholeProcess(ctx, command); err != nil {
					return err
				}
			}
			l.record(code(work), large.name, duration(solved[1].Seconds), small.name+" "+duration(solved[0].Seconds),
				solved[1].Seconds/solved[0].Seconds, "times the time", atMost(math.Floor(math.Pow(many/few, 1.5))))
			l.record("its peak memory", large.name, megabytes(peak[1]), small.name+" "+megabytes(peak[0]),
				peak[1]/peak[0], "times the memory", atMost(math.Floor(many*math.Log(many)/few/math.Log(few))))
		}
		return nil
	})
}
