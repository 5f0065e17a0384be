package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// awaitTemporary returns once a run has begun the picture that it writes before its other output.
func awaitTemporary(t *testing.T, dir string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		names, _ := filepath.Glob(filepath.Join(dir, ".decycle-*"))
		for _, name := range names {
			if info, err := os.Stat(name); err == nil && info.Size() > 0 {
				return
			}
		}
	}
	t.Fatal("no temporary file appeared")
}

func TestInterruptEndsABlockedWrite(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		args   string
		signal syscall.Signal
	}{
		{"mas g.txt --emit kept", syscall.SIGTERM},
		{"mas g.txt --emit kept -o fifo", syscall.SIGTERM},
		{"maxmas g.txt --emit kept -o fifo", syscall.SIGHUP},
	} {
		t.Run(c.args, func(t *testing.T) {
			t.Parallel()
			dir := folderWith(t, map[string]string{"g.txt": triangle + strings.Repeat("# more than a pipe holds\n", 100_000)})
			must(t, syscall.Mkfifo(filepath.Join(dir, "fifo"), 0o600))
			unread, pipe, err := os.Pipe()
			must(t, err)
			defer unread.Close()
			defer pipe.Close()
			process := command(t, dir, strings.Fields(c.args+" --plot p.png")...)
			process.Stdout, process.Stderr = pipe, pipe
			wait := start(t, process)
			awaitTemporary(t, dir)
			must(t, process.Process.Signal(c.signal))
			wantEqual(t, "the exit code", wait().exit, exitInterrupted)
			wantEqual(t, "the folder", namesIn(t, dir), "fifo g.txt")
		})
	}
}

func TestIgnoredSignalsStayIgnored(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	fifo := filepath.Join(dir, "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	c := exec.CommandContext(t.Context(), "sh", "-c", "trap '' INT HUP; exec decycle maxmas fifo --emit cut")
	c.Dir = dir
	wait := start(t, c)
	writer, err := os.OpenFile(fifo, os.O_WRONLY, 0) // returns once the program is reading
	must(t, err)
	must(t, c.Process.Signal(syscall.SIGINT))
	must(t, c.Process.Signal(syscall.SIGHUP))
	time.Sleep(50 * time.Millisecond)
	_, err = writer.WriteString(lopsided)
	must(t, err)
	must(t, writer.Close())
	wantEqual(t, "the outcome", wait(), outcome{stdout: "c a 0.5\n"})
}
