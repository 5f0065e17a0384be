package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
)

type graphFlags struct {
	vertices, edges, neighbours int
	rewiring, noise             float64
	seed                        uint64
	weighted, heavyTail         bool
}

// plantedShapes are the families that have a planted order.
func plantedShapes() map[string]generate.Shape {
	return map[string]generate.Shape{
		"hierarchy": generate.Hierarchy, "deep": generate.Deep, "shortcuts": generate.Shortcuts, "sheet": generate.Sheet, "strands": generate.Strands,
	}
}

func generateCommand() *cobra.Command {
	var f graphFlags
	planted := slices.Sorted(maps.Keys(plantedShapes()))
	families := append([]string{"table1", "table2", "small-world", "random"}, planted...)
	familiesOf := map[string][]string{
		"edges": append([]string{"random"}, planted...), "noise": planted, "neighbours": {"small-world"}, "rewiring": {"small-world"},
	}
	cmd := &cobra.Command{
		Use:   "generate " + strings.Join(families, "|"),
		Short: "Write a seeded random graph as an edge list",
		Example: `  decycle-bench generate table1 -n 1500 --weighted
  decycle-bench generate small-world -n 20000 -k 10 -p 0.1
  decycle-bench generate random -n 1000000 -m 10000000 --seed 7
  decycle-bench generate deep -n 100000 --noise 0.02 --heavy-tail`,
		ValidArgs: families,
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, args []string) error {
			for flag, allowed := range familiesOf {
				if cmd.Flags().Changed(flag) && !slices.Contains(allowed, args[0]) {
					return fmt.Errorf("--%s is only for %s graphs", flag, strings.Join(allowed, ", "))
				}
			}
			g, err := f.graph(args[0])
			if err != nil {
				return err
			}
			if f.weighted {
				g = g.WithWeights(f.seed)
			}
			if f.heavyTail {
				g = g.WithHeavyTail(f.seed)
			}
			return g.WriteEdgeList(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.IntVarP(&f.vertices, "vertices", "n", 1000, "number of vertices")
	flags.IntVarP(&f.edges, "edges", "m", 0, "random and planted: number of edges (default 10 for each vertex)")
	flags.IntVarP(&f.neighbours, "neighbours", "k", 25, "small-world: neighbours on the ring")
	flags.Float64VarP(&f.rewiring, "rewiring", "p", 0.1, "small-world: chance that an edge is rewired")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of the generator")
	flags.BoolVar(&f.weighted, "weighted", false, "draw weights from (0, 1]")
	flags.Float64Var(&f.noise, "noise", 0.02, "planted: share of the edges that point against the planted order")
	flags.BoolVar(&f.heavyTail, "heavy-tail", false, "draw whole weights from a Pareto distribution")
	cmd.MarkFlagsMutuallyExclusive("weighted", "heavy-tail")
	return cmd
}

func (f graphFlags) graph(family string) (*generate.Graph, error) {
	if min(f.vertices, f.edges, f.neighbours) < 0 || !(f.rewiring >= 0 && f.rewiring <= 1) {
		return nil, fmt.Errorf("-n %d, -m %d and -k %d must not be negative, and -p %v must be from 0 to 1", f.vertices, f.edges, f.neighbours, f.rewiring)
	}
	if !(f.noise >= 0 && f.noise <= 1) {
		return nil, fmt.Errorf("--noise %v must be from 0 to 1", f.noise)
	}
	n := float64(f.vertices)
	edges, fixed := map[string]float64{
		"table1": 0.51 * n * n, "table2": 0.95 * n * n,
		"small-world": n * min(n, float64(f.neighbours)) / 2,
	}[family]
	if !fixed {
		edges = cmp.Or(float64(f.edges), 10*n)
	}
	if max(n, edges) > csr.MaxSize {
		return nil, fmt.Errorf("the graph could have %.0f vertices and %.0f edges; the limit is %d", n, edges, csr.MaxSize)
	}
	switch family {
	case "table1":
		return generate.Table1(f.vertices, f.seed), nil
	case "table2":
		return generate.Table2(f.vertices, f.seed), nil
	case "small-world":
		return generate.SmallWorld(f.vertices, f.neighbours, f.rewiring, f.seed), nil
	case "random":
		return generate.Random(f.vertices, int(edges), f.seed), nil
	}
	g, _ := generate.Planted(plantedShapes()[family], f.vertices, int(edges), f.noise, f.seed)
	return g, nil
}
