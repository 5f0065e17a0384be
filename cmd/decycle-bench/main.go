// Command decycle-bench generates graphs and measures decycle.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/cobra"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	err := newRoot().ExecuteContext(ctx)
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "decycle-bench:", err)
	if ctx.Err() != nil {
		os.Exit(130)
	}
	os.Exit(2)
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "decycle-bench",
		Short: "Generate graphs and measure decycle",
		Long: `Generate graphs and measure decycle.

Measurements print Markdown. A wrong answer or bad usage gives exit code 2.
A missed speed target is only marked, since it depends on the machine.`,
		SilenceUsage:      true,
		SilenceErrors:     true,
		CompletionOptions: cobra.CompletionOptions{HiddenDefaultCmd: true},
	}
	root.AddCommand(
		generateCommand(), tablesCommand(), searchTablesCommand(), referenceCommand(), cutsCommand(), setsCommand(),
		productsCommand(), peersCommand(), jobsCommand(), damageCommand(), readCommand(), kernelsCommand(), scalingCommand(), curvesCommand(),
	)
	return root
}
