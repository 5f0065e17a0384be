package main

import (
	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench"
)

func setsCommand() *cobra.Command {
	var opt bench.FolderOptions
	cmd := measurement("sets", "Compare the vertex sets of fvs, and of mas on split graphs, with a folder's best known", &opt, bench.Sets)
	engineFlags(cmd, &opt.Threads, &opt.Kernel)
	cmd.Flags().StringVar(&opt.Graphs, "graphs", ".", "folder with the graphs and their list")
	cmd.Flags().StringVar(&opt.List, "list", "harder.tsv", "read this file of the folder, with file, best_cut and proven")
	cmd.Flags().StringSliceVar(&opt.Only, "only", []string{"vertices/"}, "only the files whose paths contain one of these")
	cmd.Flags().DurationVar(&opt.Time, "time", 0, "search each graph for this long, such as 10s, in place of the default effort")
	return cmd
}
