package main

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/decycle-go/decycle/internal/kernel"
	"github.com/decycle-go/decycle/internal/phase"
)

// version is set by "make dist". Other builds take theirs from the module.
var version string

func describeVersion() string {
	name := version
	if info, ok := debug.ReadBuildInfo(); ok && name == "" {
		name = strings.Trim(info.Main.Version, "()")
	}
	return fmt.Sprintf("%s (%s, %s/%s, kernels: %s)", name, runtime.Version(), runtime.GOOS, runtime.GOARCH, strings.Join(kernel.Available(), ", "))
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use: "decycle COMMAND",
		Long: `decycle makes directed graphs acyclic and non-negative matrices stable, with the
least damage and a proof.

It reads edge lists, CSV, DOT, GraphML, GML, Pajek, JSON, make rules, matrices,
NumPy files, games and ballots, plain or gzipped. The line "a b" and matrix
entry (a, b) both mean the edge a -> b. The file name - is standard input.

Exit codes: 0 solved or verified; 1 no solution exists, check found a cycle, or
the result does not verify; 2 bad usage, input or output; 130 interrupted.`,
		Example: `  decycle mas deps.txt
  go mod graph | decycle mas - --emit cut
  decycle maxmas deps.txt --json -o result.json
  decycle verify result.json deps.txt`,
		Version:                    describeVersion(),
		Args:                       cobra.ArbitraryArgs,
		RunE:                       needCommand,
		FParseErrWhitelist:         cobra.FParseErrWhitelist{UnknownFlags: true}, // a mistyped command matters more than its flags
		SuggestionsMinimumDistance: 2,
		SilenceErrors:              true,
		SilenceUsage:               true,
		DisableFlagsInUseLine:      true,
	}
	root.SetOut(a.stdout)
	root.SetVersionTemplate("decycle {{.Version}}\n")
	root.SetUsageFunc(printUsage)
	root.SetFlagErrorFunc(explainFlag)
	root.AddCommand(a.masCommand(), a.fvsCommand(), a.maxmasCommand(), a.minrhoCommand(), a.rhoCommand(),
		a.stabilizeCommand(), a.immunizeCommand(), a.switchingCommand(), a.checkCommand(), a.verifyCommand())

	// Left alone, cobra answers an unknown shell or topic with exit code 0.
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, c := range root.Commands() {
		switch c.Name() {
		case "completion":
			c.Use, c.Short = "completion bash|zsh|fish|powershell", "Print a script that completes commands and flags in a shell"
			c.Args, c.RunE, c.SuggestionsMinimumDistance = cobra.ArbitraryArgs, needCommand, 2
		case "help":
			c.Short, c.Args = "Show a command's flags and examples", knownTopic
		}
	}
	return root
}

// commandFirst lets flags come before the command, where cobra would take the command for a flag's value.
func commandFirst(root *cobra.Command, args []string) []string {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return args
	}
	at := slices.IndexFunc(args, func(arg string) bool {
		return slices.ContainsFunc(root.Commands(), func(c *cobra.Command) bool { return c.Name() == arg })
	})
	if at < 0 {
		return args
	}
	return slices.Concat(args[at:at+1], args[:at], args[at+1:])
}

// needCommand runs in place of a command that is missing or unknown.
func needCommand(c *cobra.Command, args []string) error {
	if len(args) > 0 {
		return unknownCommand(c, args[0])
	}
	var names []string
	for _, sub := range c.Commands() {
		if sub.IsAvailableCommand() {
			names = append(names, sub.Name())
		}
	}
	return usagef("give a command: %s", enumerate(names, "or"))
}

func knownTopic(c *cobra.Command, args []string) error {
	if found, rest, _ := c.Root().Find(args); len(rest) > 0 {
		return unknownCommand(found, rest[0])
	}
	return nil
}

func unknownCommand(c *cobra.Command, word string) error {
	if info, err := os.Stat(word); !c.HasParent() && (err == nil && !info.IsDir() || word == standardStream) {
		return usagef("a command comes before the file, as in 'decycle mas %s'", word)
	}
	near := c.SuggestionsFor(word)
	if c.Flags().Lookup(word) != nil {
		near = []string{"--" + word}
	}
	if len(near) > 0 {
		return usagef("unknown command %q; did you mean %s?", word, enumerate(near, "or"))
	}
	return usagef("unknown command %q", word)
}

// define completes a command: it adds the flags that all have, and runs work
// once the files and flags have been checked. A most of 0 sets no limit on the files.
func (a *app) define(c *cobra.Command, least, most int, work func(ctx context.Context, files []string) error) *cobra.Command {
	a.flags.addCommon(c)
	c.Flags().SortFlags = false
	c.Args = func(c *cobra.Command, files []string) error {
		wanted := strings.TrimPrefix(c.Use, c.Name()+" ")
		switch {
		case len(files) < least:
			return usagef("%s needs %s; a file name may be - for standard input", c.Name(), wanted)
		case most > 0 && len(files) > most:
			return usagef("%s takes one file, but was given %d: %s", c.Name(), len(files), strings.Join(files, " "))
		}
		return nil
	}
	c.RunE = func(c *cobra.Command, files []string) error {
		if err := a.flags.check(c); err != nil {
			return err
		}
		if err := a.checkFiles(files); err != nil {
			return err
		}
		if threads := a.flags.engine.Threads; threads > 0 && threads < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(threads) // so that reading and the collector keep to it too
		}
		ctx := c.Context()
		if a.flags.cpuProfile != "" {
			ctx = phase.Labelled(ctx)
		}
		return a.profiled(func() error { return work(ctx, files) })
	}
	return c
}
