// Command decycle makes directed graphs acyclic and non-negative matrices
// stable, with the least damage and a proof. Run "decycle --help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
	"github.com/decycle-go/decycle/internal/pages"
)

// Exit codes.
const (
	exitSolved      = 0
	exitNo          = 1 // no solution exists, check found a cycle, or the result does not verify
	exitTrouble     = 2
	exitInterrupted = 130
)

// errNo ends a command that has already said why its answer is no.
var errNo = errors.New("the answer is no")

// app is one run of the program.
type app struct {
	flags    flags
	sources  []string // every file that is read
	inputs   []*input // the graphs that have been read
	stdout   *stream
	progress *terminal.Progress
	results  replace.Set
	profiles replace.Set
	waits    waits
}

func main() {
	pages.PrepareHeap()
	a := &app{progress: terminal.NewProgress(os.Stderr)}
	a.stdout = &stream{out: a.waits.watch(os.Stdout)}
	os.Exit(a.run(a.watchSignals(), os.Args[1:]))
}

func (a *app) run(ctx context.Context, args []string) int {
	defer a.discardFiles()
	root := a.rootCommand()
	root.SetArgs(commandFirst(root, args))
	command, err := root.ExecuteContextC(ctx)
	a.progress.Clear()
	if err == nil && a.stdout.err != nil {
		err = replace.Blame(stdoutName, a.stdout.err) // from help, whose errors cobra drops
	}
	switch _, isUsage := errors.AsType[*usageError](err); {
	case err == nil || isClosedPipe(err):
		return exitSolved
	case errors.Is(err, errNo):
		return exitNo
	case errors.Is(err, context.Canceled):
		a.say("interrupted")
		return exitInterrupted
	case isUsage:
		if command.Name() == "help" {
			command = root
		}
		a.say("%v\nRun '%s --help' for usage.", err, command.CommandPath())
	default:
		a.say("%v", err)
	}
	return exitTrouble
}

// say writes a message to standard error.
func (a *app) say(format string, args ...any) {
	a.progress.Clear()
	fmt.Fprintln(a.waits.watch(os.Stderr), "decycle: "+terminal.Safe(fmt.Sprintf(format, args...)))
}

func (a *app) discardFiles() {
	a.results.Abort()
	a.profiles.Abort()
}
