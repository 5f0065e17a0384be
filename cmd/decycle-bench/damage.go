package main

import (
	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench"
)

func damageCommand() *cobra.Command {
	opt := besideSelf()
	cmd := &cobra.Command{
		Use: "damage [JOBS.tsv]", Short: "Run a table of least total changes, and one on ten million edges", Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				opt.Jobs = args[0]
			}
			return bench.Damage(cmd.Context(), cmd.OutOrStdout(), opt)
		},
	}
	cmd.Long = cmd.Short + `.

The table has a header and the columns file, args, best and bound: the least cost
that is known, and for an undirected job a bound. Files are in its folder. Each
job must verify. It meets its target at 1.02 of best; an undirected one must also
be within 0.2% of its own bound, or with whole edges prove 0.998 of the table's.`
	cmd.Flags().IntVar(&opt.Runs, "runs", 2, "rounds to take the best of")
	cmd.Flags().BoolVar(&opt.Quick, "quick", false, "leave out the graph of ten million edges")
	cmd.Flags().StringVar(&opt.Decycle, "decycle", opt.Decycle, "the decycle command")
	return cmd
}
