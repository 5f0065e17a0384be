package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
)

// watchSignals returns a context that ends at the first interrupt. The program then ends
// at once if a second one comes, or if its output is waiting for a reader that does not read.
func (a *app) watchSignals() context.Context {
	signal.Ignore(syscall.SIGPIPE) // so that the other outputs are still finished
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup, or in a script's background job
			signal.Notify(signals, s)
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		a.awaitLastResort(signals)
		a.discardFiles()
		// The message may be blocked too.
		time.AfterFunc(100*time.Millisecond, func() { os.Exit(exitInterrupted) })
		a.say("interrupted")
		os.Exit(exitInterrupted)
	}()
	return ctx
}

func (a *app) awaitLastResort(signals <-chan os.Signal) {
	const (
		// Tools such as timeout(1) signal both the process and its group, which must count as once.
		sameInterrupt = 300 * time.Millisecond
		patience      = time.Second
	)
	first, ticks := time.Now(), time.Tick(patience/10)
	for moved, ended := first, a.waits.ended.Load(); time.Since(moved) < patience; {
		select {
		case <-signals:
			if time.Since(first) >= sameInterrupt {
				return
			}
		case <-ticks:
		}
		if now := a.waits.ended.Load(); now != ended || now == a.waits.begun.Load() {
			moved, ended = time.Now(), now
		}
	}
}

// waits counts the calls that last for as long as another process likes.
type waits struct{ begun, ended atomic.Int64 }

// create is [replace.Set.Create], which waits for the reader of a named pipe.
func (w *waits) create(set *replace.Set, path string) (*os.File, error) {
	if replace.IsStream(path) {
		w.begun.Add(1)
		defer w.ended.Add(1)
	}
	return set.Create(path)
}

// watch returns a writer to the file whose waits are counted.
func (w *waits) watch(file *os.File) io.Writer {
	if isRegular(file) {
		return file
	}
	return watched{w, file}
}

func isRegular(file *os.File) bool {
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

type watched struct {
	*waits
	file *os.File
}

// Write goes by pieces, so that a slow reader is seen to move.
func (w watched) Write(p []byte) (written int, err error) {
	const piece = 64 << 10
	for written < len(p) && err == nil {
		var n int
		w.begun.Add(1)
		n, err = w.file.Write(p[written:min(written+piece, len(p))])
		w.ended.Add(1)
		written += n
	}
	return written, err
}
