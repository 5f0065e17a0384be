package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench"
)

// measurement returns a command that calls measure with the options as its flags leave them.
func measurement[Options any](name, short string, opt *Options, measure func(context.Context, io.Writer, Options) error) *cobra.Command {
	return &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return measure(cmd.Context(), cmd.OutOrStdout(), *opt) },
	}
}

func engineFlags(cmd *cobra.Command, threads *int, kernel *string) {
	cmd.Flags().IntVar(threads, "threads", 0, "threads to use (default all cores)")
	cmd.Flags().StringVar(kernel, "kernel", "", "generic, avx2 or avx512 (default the best)")
}

func pythonFlag(cmd *cobra.Command, python *string) {
	cmd.Flags().StringVar(python, "python", "", "the Python that has SciPy and igraph (default the first found)")
}

func maxVerticesFlag(cmd *cobra.Command, most *int) {
	cmd.Flags().IntVar(most, "max-vertices", 0, "leave out larger graphs")
}

func tableFlags(cmd *cobra.Command, opt *bench.TableOptions, graphs int) {
	engineFlags(cmd, &opt.Threads, &opt.Kernel)
	maxVerticesFlag(cmd, &opt.MaxVertices)
	cmd.Flags().IntVar(&opt.Graphs, "count", graphs, "graphs for each column")
	cmd.Flags().IntSliceVar(&opt.Tables, "tables", nil, "tables to run, from 1 to 5 (default all)")
}

func tablesCommand() *cobra.Command {
	var opt bench.TableOptions
	cmd := measurement("tables", "Rerun the paper's Tables 1 to 5 beside the published figures", &opt, bench.Tables)
	tableFlags(cmd, &opt, 20)
	return cmd
}

func searchTablesCommand() *cobra.Command {
	var opt bench.TableOptions
	cmd := measurement("search-tables", "Compare the search with Algorithm 2 and igraph on the paper's graphs", &opt, bench.SearchTables)
	tableFlags(cmd, &opt, 2)
	pythonFlag(cmd, &opt.Python)
	return cmd
}

func folderFlags(cmd *cobra.Command, opt *bench.FolderOptions) {
	engineFlags(cmd, &opt.Threads, &opt.Kernel)
	cmd.Flags().StringVar(&opt.Graphs, "graphs", ".", "folder with a reference.tsv of file, rho, r, eades_cut, best_cut and proven")
	cmd.Flags().StringSliceVar(&opt.Only, "only", nil, "only the files whose paths contain one of these")
	cmd.Flags().BoolVar(&opt.Each, "each", false, "a row for each graph, not for each subfolder")
}

func referenceCommand() *cobra.Command {
	var opt bench.FolderOptions
	cmd := measurement("reference", "Check rho, and r by both methods, against a folder's reference values", &opt, bench.Reference)
	folderFlags(cmd, &opt)
	return cmd
}

func cutsCommand() *cobra.Command {
	var opt bench.FolderOptions
	cmd := measurement("cuts", "Compare the cuts of mas with a folder's best known cuts", &opt, bench.Cuts)
	folderFlags(cmd, &opt)
	cmd.Flags().StringVar(&opt.List, "list", "", "read this file of the folder, with file, best_cut and proven, in place of reference.tsv")
	cmd.Flags().DurationVar(&opt.Time, "time", 0, "also search each graph for this long, such as 10s")
	return cmd
}
