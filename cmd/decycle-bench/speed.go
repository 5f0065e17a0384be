package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/bench"
	"github.com/decycle-go/decycle/internal/pages"
)

func productsCommand() *cobra.Command {
	opt := bench.PeerOptions{Rows: []string{"product"}}
	cmd := measurement("products", "Time one product beside sparse.CSR.MulVecTo", &opt, bench.Peers)
	runsFlag(cmd, &opt.Runs)
	return cmd
}

func runsFlag(cmd *cobra.Command, runs *int) {
	cmd.Flags().IntVar(runs, "runs", 5, "rounds to take the best of")
}

// besideSelf returns options that name this program, and the decycle command in its folder.
func besideSelf() bench.PeerOptions {
	self, err := os.Executable()
	if err != nil {
		return bench.PeerOptions{Decycle: "decycle"}
	}
	return bench.PeerOptions{Reader: []string{self, "read"}, Decycle: filepath.Join(filepath.Dir(self), "decycle")}
}

func jobsCommand() *cobra.Command {
	opt := besideSelf()
	opt.Rows = []string{"jobs", "rho-real", "rho-networks", "factor"}
	cmd := &cobra.Command{
		Use: "jobs JOBS.tsv", Short: "Run a table of spectral jobs, and time rho and the sparse LU beside SciPy and Spectra", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			opt.Jobs = args[0]
			return bench.Peers(cmd.Context(), cmd.OutOrStdout(), opt)
		},
	}
	cmd.Long = cmd.Short + `.

The table has a header and the columns file, args and answer. Files are in its
folder. Each job must converge, verify and equal its answer, if it has one.
A column named kind splits the jobs into groups, each with its own mean.`
	solveFlags(cmd, &opt)
	return cmd
}

func solveFlags(cmd *cobra.Command, opt *bench.PeerOptions) {
	runsFlag(cmd, &opt.Runs)
	pythonFlag(cmd, &opt.Python)
	cmd.Flags().StringVar(&opt.Decycle, "decycle", opt.Decycle, "the decycle command")
}

func peersCommand() *cobra.Command {
	opt := besideSelf()
	cmd := measurement("peers", "Time decycle beside sparse, gonum, Eigen, Spectra, SciPy and igraph", &opt, bench.Peers)
	cmd.Long = cmd.Short + `.

A solve is timed as the "seconds" of a fresh decycle process, on all cores.
The peers need the Debian packages g++, libeigen3-dev, libspectra-dev,
python3-scipy, python3-igraph and time. Rows that lack one are left out, and it is named.`
	cmd.Example = "  decycle-bench peers --rows spectral,rho --quick"
	solveFlags(cmd, &opt)
	flags := cmd.Flags()
	flags.StringSliceVar(&opt.Rows, "rows", nil, "rows to run (default all): "+strings.Join(bench.PeerRows(), ", "))
	flags.BoolVar(&opt.Quick, "quick", false, "leave out the graph of ten million edges")
	flags.StringVar(&opt.Jobs, "jobs", "", "table of spectral jobs, in the folder of their matrices")
	flags.StringVar(&opt.Graphs, "graphs", "", "folder with networks/Wiki-Vote.txt.gz and circuits/s38584.txt.gz")
	return cmd
}

// readCommand gives peers a fresh process that does nothing but read.
func readCommand() *cobra.Command {
	return &cobra.Command{
		Use: "read FILE", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			pages.PrepareHeap()
			_, err := bench.ReadGraph(cmd.Context(), args[0])
			return err
		},
	}
}

func kernelsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "kernels", Short: "Show each kernel's share of the measured instruction rate or bandwidth", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return bench.Kernels(cmd.Context(), cmd.OutOrStdout()) },
	}
}

func scalingCommand() *cobra.Command {
	var opt bench.ScalingOptions
	cmd := measurement("scaling", "Time solves from 50 vertices to tens of millions of edges, for benchstat", &opt, bench.Scaling)
	engineFlags(cmd, &opt.Threads, &opt.Kernel)
	maxVerticesFlag(cmd, &opt.MaxVertices)
	cmd.Flags().IntVar(&opt.Count, "count", 1, "lines for each measurement")
	return cmd
}

func curvesCommand() *cobra.Command {
	return &cobra.Command{
		Use: "curves SCALING.txt PICTURE.png", Short: "Draw the saved output of scaling", Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			scaling, err := os.Open(args[0])
			if err != nil {
				return err
			}
			defer scaling.Close()
			var picture bytes.Buffer
			if err := bench.Curves(&picture, scaling); err != nil {
				return err
			}
			return os.WriteFile(args[1], picture.Bytes(), 0o666)
		},
	}
}
