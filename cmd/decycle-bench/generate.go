package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench/generate"
	"github.com/decycle-go/decycle/csr"
)

type graphFlags struct {
	vertices, edges, neighbours int
	rewiring                    float64
	seed                        uint64
	weighted                    bool
}

func generateCommand() *cobra.Command {
	var f graphFlags
	cmd := &cobra.Command{
		Use:   "generate table1|table2|small-world|random",
		Short: "Write a seeded random graph as an edge list",
		Example: `  decycle-bench generate table1 -n 1500 --weighted
  decycle-bench generate small-world -n 20000 -k 10 -p 0.1
  decycle-bench generate random -n 1000000 -m 10000000 --seed 7`,
		ValidArgs: []string{"table1", "table2", "small-world", "random"},
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, args []string) error {
			for flag, family := range map[string]string{"edges": "random", "neighbours": "small-world", "rewiring": "small-world"} {
				if cmd.Flags().Changed(flag) && args[0] != family {
					return fmt.Errorf("--%s is only for %s graphs", flag, family)
				}
			}
			g, err := f.graph(args[0])
			if err != nil {
				return err
			}
			if f.weighted {
				g = g.WithWeights(f.seed)
			}
			return g.WriteEdgeList(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.IntVarP(&f.vertices, "vertices", "n", 1000, "number of vertices")
	flags.IntVarP(&f.edges, "edges", "m", 0, "random: number of edges (default 10 for each vertex)")
	flags.IntVarP(&f.neighbours, "neighbours", "k", 25, "small-world: neighbours on the ring")
	flags.Float64VarP(&f.rewiring, "rewiring", "p", 0.1, "small-world: chance that an edge is rewired")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of the generator")
	flags.BoolVar(&f.weighted, "weighted", false, "draw weights from (0, 1]")
	return cmd
}

func (f graphFlags) graph(family string) (*generate.Graph, error) {
	if min(f.vertices, f.edges, f.neighbours) < 0 || !(f.rewiring >= 0 && f.rewiring <= 1) {
		return nil, fmt.Errorf("-n %d, -m %d and -k %d must not be negative, and -p %v must be from 0 to 1", f.vertices, f.edges, f.neighbours, f.rewiring)
	}
	n := float64(f.vertices)
	edges := map[string]float64{
		"table1": 0.51 * n * n, "table2": 0.95 * n * n,
		"small-world": n * min(n, float64(f.neighbours)) / 2, "random": cmp.Or(float64(f.edges), 10*n),
	}[family]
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
	}
	return generate.Random(f.vertices, int(edges), f.seed), nil
}
