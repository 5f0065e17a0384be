package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
)

const (
	standardStream = "-"
	stdinName      = "stdin"
	stdoutName     = "standard output"
)

// stream is standard output. It remembers a failed write.
type stream struct {
	out io.Writer
	err error
}

func (s *stream) Write(p []byte) (n int, err error) {
	if n, err = s.out.Write(p); err != nil {
		s.err = err
	}
	return n, err
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows has two codes of its own.
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

func isStdout(path string) bool {
	return path == "" || path == standardStream || path == "/dev/stdout" || path == "/dev/fd/1"
}

// sameFile reports whether two paths name one regular file, which need not exist yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && absA == absB
}

func isAnyOf(path string, others []string) bool {
	return slices.ContainsFunc(others, func(other string) bool { return other != standardStream && sameFile(path, other) })
}

// checkFiles finds, before any work is done, the outputs that cannot be written or would destroy something.
func (a *app) checkFiles(inputs []string) error {
	f := &a.flags
	a.sources = slices.Concat(inputs, f.pinFiles, f.budgetFiles)
	if first := slices.Index(a.sources, standardStream); first >= 0 && slices.Contains(a.sources[first+1:], standardStream) {
		return usagef("only one file can be -, since standard input can be read once")
	}
	var taken []string
	for _, path := range a.destinations(inputs) {
		if isStdout(path) {
			continue
		}
		if isAnyOf(path, a.sources[len(inputs):]) {
			return usagef("-o would replace %s, which holds this command's allowed edges, pins or budgets", path)
		}
		if !f.json && f.emit == "" && isAnyOf(path, a.sources) {
			return usagef("-o would replace the input %s with the report; to replace it with the result, add --emit kept", path)
		}
		if isAnyOf(path, taken) {
			return usagef("two modes would be written to %s; give -o a file name, which is numbered for each", path)
		}
		taken = append(taken, path)
	}
	for _, side := range []struct{ flag, path string }{{"plot", f.plot}, {"cpuprofile", f.cpuProfile}, {"memprofile", f.memProfile}, {"trace", f.trace}} {
		switch {
		case side.path == "":
			continue
		case side.path == standardStream:
			return usagef("--%s needs a file, not standard output", side.flag)
		case isAnyOf(side.path, a.sources) || isAnyOf(side.path, taken):
			return usagef("--%s would replace %s, which this command also uses", side.flag, side.path)
		}
		taken = append(taken, side.path)
	}
	for _, path := range taken {
		if err := replace.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// openInput opens a file, or standard input for "-", and returns the name that messages give it.
func openInput(path string) (file *os.File, name string, err error) {
	if path == standardStream {
		return os.Stdin, stdinName, nil
	}
	if file, err = os.Open(path); err != nil {
		return nil, path, cannotRead(path, err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		defer file.Close()
		return nil, path, cannotRead(path, errors.New("it is a folder"))
	}
	return file, path, nil
}

func cannotRead(name string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "cannot read", Path: name, Err: err}
}
