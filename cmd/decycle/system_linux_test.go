package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func TestClosedPipeEndsQuietly(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": triangle})
	for _, args := range []string{"mas g.txt", "mas g.txt --json", "mas g.txt --emit kept --plot p.png", "--help", "completion bash"} {
		reader, writer, err := os.Pipe()
		must(t, err)
		must(t, reader.Close())
		c := command(t, dir, strings.Fields(args)...)
		c.Stdout = writer
		wantEqual(t, args, start(t, c)(), outcome{})
		must(t, writer.Close())
	}
	wantEqual(t, "the folder", namesIn(t, dir), "g.txt p.png")
}

func TestFullDiskIsAnError(t *testing.T) {
	t.Parallel()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	dir := folderWith(t, map[string]string{"g.txt": triangle})
	for _, args := range []string{"mas g.txt", "mas g.txt --json", "mas g.txt --emit kept", "mas g.txt --budget 0", "--help", "--version"} {
		c := command(t, dir, strings.Fields(args)...)
		c.Stdout = full
		o := start(t, c)()
		wantEqual(t, "the exit code of "+args, o.exit, exitTrouble)
		wantParts(t, o.stderr, "no space left")
	}
}

func TestFailedWriteLeavesTheFileWhole(t *testing.T) {
	t.Parallel()
	graph := ring(2000)
	dir := folderWith(t, map[string]string{"g.txt": graph})
	o := runInShell(t, dir, "ulimit -f 1; exec decycle maxmas g.txt --emit kept -o g.txt")
	wantEqual(t, "the exit code", o.exit, exitTrouble)
	wantParts(t, o.stderr, "cannot write g.txt: file too large")
	wantEqual(t, "the input is whole", contentOf(t, dir, "g.txt") == graph, true)
	wantEqual(t, "the folder", namesIn(t, dir), "g.txt")
}

func TestOutputKeepsLinksPermissionsAndPipes(t *testing.T) {
	t.Parallel()
	const solve, cut = "maxmas g.txt --emit cut -o ", "c a 0.5\n"
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "private": "old"})
	at := func(name string) string { return filepath.Join(dir, name) }
	must(t, os.Chmod(at("private"), 0o640))
	for link, target := range map[string]string{"link": "private", "dangling": "new"} {
		must(t, os.Symlink(target, at(link)))
		succeed(t, dir, solve+link)
		wantEqual(t, target, contentOf(t, dir, target), cut)
		_, err := os.Readlink(at(link))
		must(t, err)
	}
	info, err := os.Stat(at("private"))
	must(t, err)
	wantEqual(t, "the permissions", info.Mode(), 0o640)

	must(t, syscall.Mkfifo(at("fifo"), 0o600))
	wait := start(t, command(t, dir, strings.Fields(solve+"fifo")...))
	wantEqual(t, "what came through the pipe", contentOf(t, dir, "fifo"), cut)
	wantEqual(t, "the outcome", wait(), outcome{})
	wantEqual(t, "/dev/stdout", succeed(t, dir, solve+"/dev/stdout"), cut)
}

func TestInterruptWhileWaitingForInput(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"out.txt": "old"})
	fifo := filepath.Join(dir, "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	c := command(t, dir, "maxmas", "fifo", "-o", "out.txt")
	wait := start(t, c)
	writer, err := os.OpenFile(fifo, os.O_WRONLY, 0) // returns once the program is reading
	must(t, err)
	defer writer.Close()
	must(t, c.Process.Signal(os.Interrupt))
	wantEqual(t, "the outcome", wait(), outcome{stderr: "decycle: interrupted\n", exit: exitInterrupted})
	wantEqual(t, "the output", contentOf(t, dir, "out.txt"), "old")
}

// openTerminal returns the two ends of a new pseudo-terminal.
func openTerminal(t *testing.T) (screen, device *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(func() { must(t, screen.Close()) })
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	if device, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|syscall.O_NOCTTY, 0); err != nil {
		t.Skip(err)
	}
	return screen, device
}

// tangle returns a graph whose cut no search can prove optimal.
func tangle() string {
	random := rand.New(rand.NewPCG(1, 2))
	var b strings.Builder
	for range 3000 {
		fmt.Fprintf(&b, "%d %d\n", random.IntN(300), random.IntN(300))
	}
	return b.String()
}

func TestSearchShowsProgressAndSurvivesAnInterrupt(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": tangle()})
	screen, device := openTerminal(t)
	c := command(t, dir, "mas", "g.txt", "--time", "1m", "--json")
	c.Stderr = device
	wait := start(t, c)
	must(t, device.Close())
	for lines, line := bufio.NewReader(screen), ""; !strings.Contains(line, "bound"); {
		var err error
		if line, err = lines.ReadString('\r'); err != nil {
			t.Fatalf("the program ended without showing its cut and bound: %v", err)
		}
	}
	must(t, c.Process.Signal(os.Interrupt))
	o := wait()
	wantEqual(t, "the exit code", o.exit, exitInterrupted)
	wantEqual(t, "interrupted", parseJSON(t, o.stdout)["interrupted"], true)
	wantEqual(t, "the exit code of verify", runWithInput(t, dir, "verify - g.txt", o.stdout).exit, exitSolved)
}

func TestNoProgressInAPipe(t *testing.T) {
	t.Parallel()
	o := runWithInput(t, "", "mas - --time 800ms", tangle())
	if o.exit != exitSolved || o.stderr != "" {
		t.Error(o)
	}
}

func TestDataCannotSteerTheTerminal(t *testing.T) {
	t.Parallel()
	screen, device := openTerminal(t)
	c := command(t, folderWith(t, map[string]string{"g.txt": "a x\x1b[2J\n"}), "mas", "g.txt", "--emit", "kept")
	c.Stdout = device
	wait := start(t, c)
	must(t, device.Close())
	seen, _ := io.ReadAll(screen) // A terminal whose other end has closed gives an error, not EOF.
	wantEqual(t, "the exit code", wait().exit, exitSolved)
	wantEqual(t, "the screen", string(seen), "a x\ufffd[2J\r\n")
}

func TestTypedInputEndsAtTheFirstCtrlD(t *testing.T) {
	t.Parallel()
	keyboard, device := openTerminal(t)
	c := command(t, "", "maxmas", "-", "--emit", "cut")
	c.Stdin = device
	wait := start(t, c)
	must(t, device.Close())
	_, err := keyboard.WriteString(lopsided + "\x04")
	must(t, err)
	wantEqual(t, "the cut", wait().stdout, "c a 0.5\n")
}

func runInShell(t *testing.T, dir, script string) outcome {
	t.Helper()
	c := exec.CommandContext(t.Context(), "sh", "-c", script)
	c.Dir = dir
	return start(t, c)()
}

func TestOutputToADescriptorDoesNotReplaceItsFile(t *testing.T) {
	t.Parallel()
	const solves = "for to in /dev/stdout /dev/stderr /dev/fd/3 /proc/self/fd/3; do decycle maxmas g.txt --emit cut -o $to; done"
	for _, redirect := range []string{">>log 2>>log 3>>log", ">log 2>&1 3>&1"} {
		dir := folderWith(t, map[string]string{"g.txt": lopsided})
		runInShell(t, dir, "exec "+redirect+"; echo first; "+solves+"; echo last")
		wantEqual(t, "the log after "+redirect, contentOf(t, dir, "log"), "first\n"+strings.Repeat("c a 0.5\n", 4)+"last\n")
	}
}

func TestOutputToADescriptorThatIsNotForWriting(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided})
	for _, to := range []string{"/dev/stdin", "/dev/fd/3 3<g.txt", "/dev/fd/4 4>&-", "/dev/fd/9 9>&-"} {
		o := runInShell(t, dir, "decycle maxmas - --emit cut <g.txt -o "+to)
		wantEqual(t, "the exit code for "+to, o.exit, exitTrouble)
		wantParts(t, o.stderr, "bad file descriptor")
	}
	wantEqual(t, "the input", contentOf(t, dir, "g.txt"), lopsided)
}

func TestModesShareADescriptor(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"day.txt": "a a -1\nb b -1\na b 2\n", "night.txt": "a a -1\nb b -1\nb a 1\n"})
	wantEqual(t, "the outcome", runInShell(t, dir, "decycle switching day.txt night.txt --emit cut -o /dev/fd/3 3>log"), outcome{})
	wantEqual(t, "the log", contentOf(t, dir, "log"), "# mode 1: day.txt\n\n# mode 2: night.txt\nb a\n")
}

func TestOutputThroughProcIsReplaced(t *testing.T) {
	t.Parallel()
	dir := folderWith(t, map[string]string{"g.txt": lopsided})
	for _, to := range []string{"/proc/self/cwd/out", "/proc/self/root$PWD/out", "/dev/fd/3/out 3<."} {
		wantEqual(t, to, runInShell(t, dir, "echo old >out; decycle maxmas g.txt --emit cut -o "+to+"; cat out"), outcome{stdout: "c a 0.5\n"})
	}
}

func TestOutputKeepsItsAccessControlList(t *testing.T) {
	t.Parallel()
	// user::rw- user:1234:rw- group::--- mask::rw- other::---
	const access, list = "system.posix_acl_access", "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x06\x00\xd2\x04\x00\x00" +
		"\x04\x00\x00\x00\xff\xff\xff\xff" + "\x10\x00\x06\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
	dir := folderWith(t, map[string]string{"g.txt": lopsided, "listed": "", "plain": ""})
	if err := unix.Setxattr(filepath.Join(dir, "listed"), access, []byte(list), 0); err != nil {
		t.Skip(err)
	}
	for _, c := range [][2]string{{"listed", list}, {"plain", ""}} {
		succeed(t, dir, "maxmas g.txt --emit cut -o "+c[0])
		got := make([]byte, 100)
		size, _ := unix.Getxattr(filepath.Join(dir, c[0]), access, got)
		wantEqual(t, "the list of "+c[0], string(got[:max(size, 0)]), c[1])
		// A file without a list must not gain the folder's.
		must(t, unix.Setxattr(dir, "system.posix_acl_default", []byte(list), 0))
	}
}
