package main

import (
	"bufio"
	"context"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
	"github.com/decycle-go/decycle/cmd/decycle/internal/terminal"
)

// write sends content to standard output, or to a file that the next Commit puts in place.
func (a *app) write(ctx context.Context, path string, content func(io.Writer) error) error {
	file, name := os.Stdout, stdoutName
	if !isStdout(path) {
		var err error
		if file, err = a.waits.create(&a.results, path); err != nil {
			return err
		}
		name = path
	}
	if isRegular(file) {
		a.progress.Show("writing %s", name)
	} else {
		a.progress.Clear() // Whatever reads it may be using the terminal.
	}
	var sink io.Writer = interruptible{ctx, a.waits.watch(file)}
	var filter io.WriteCloser
	if terminal.Is(file) {
		filter = terminal.Filter(sink)
	} else if isGzip(path) {
		filter = gzip.NewWriter(sink)
	}
	if filter != nil {
		sink = filter
	}
	buffered := bufio.NewWriterSize(sink, 64<<10)
	err := content(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err == nil && filter != nil {
		err = filter.Close()
	}
	if err == nil || isClosedPipe(err) {
		return nil
	}
	return replace.Blame(name, err)
}

// interruptible is a writer that stops when its context ends.
type interruptible struct {
	ctx context.Context
	out io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}
