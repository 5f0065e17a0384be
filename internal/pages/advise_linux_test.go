package pages

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"unsafe"
)

func isAdvised(p *byte) bool {
	maps, _ := os.ReadFile("/proc/self/smaps")
	address, within := uintptr(unsafe.Pointer(p)), false
	for line := range strings.Lines(string(maps)) {
		var start, end uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &start, &end); n == 2 {
			within = start <= address && address < end
		} else if within && strings.HasPrefix(line, "VmFlags:") {
			return strings.Contains(line, " hg")
		}
	}
	return false
}

// Advice cannot be taken back, so each case runs in a process of its own.
func TestOnlyACommandAsksForHugePages(t *testing.T) {
	if role := os.Getenv("PAGES_ROLE"); role != "" {
		if role == "command" {
			PrepareHeap()
		}
		fmt.Println("advised:", isAdvised(&Make[byte](64 << 20)[1<<20]))
		return
	}
	if _, err := os.Stat("/sys/kernel/mm/transparent_hugepage"); err != nil {
		t.Skip(err)
	}
	for _, c := range []struct {
		role, debug string
		want        bool
	}{{"library", "", false}, {"command", "", true}, {"command", "madvdontneed=1,disablethp=1", false}} {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
		child.Env = append(os.Environ(), "PAGES_ROLE="+c.role, "GODEBUG="+c.debug)
		if out, err := child.Output(); err != nil || !strings.HasPrefix(string(out), fmt.Sprint("advised: ", c.want)) {
			t.Errorf("%+v: got %s, %v", c, out, err)
		}
	}
}

func TestReleaseTouchesOnlyItsOwnArray(t *testing.T) {
	const size, margin = 4 * worthwhile, 100
	all := bytes.Repeat([]byte{1}, size)
	middle := all[margin : size-margin : size-margin]
	if Release(middle); bytes.Contains(all, []byte{0}) {
		t.Fatal("a library gave back memory")
	}
	huge.Store(true)
	defer huge.Store(false)
	if Release(middle); all[size/2] != 0 || bytes.Contains(all[:margin], []byte{0}) || bytes.Contains(all[size-margin:], []byte{0}) {
		t.Error("the pages given back are not those within the array")
	}
}
