// Package kernel holds the hot loops, in portable Go, AVX2 and AVX-512. No other
// package knows about CPUs.
//
// Kernels trust their callers: indices must be in range, and a destination must
// not overlap a source. A result may differ in its last bits between instruction
// sets, but never with the number of threads.
package kernel

//go:generate go run -C asmgen . -out ../simd_amd64.s -stubs ../simd_amd64.go -pkg kernel

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
)

// level is an instruction set. A CPU that has one has all those before it.
type level uint8

const (
	generic level = iota
	avx2
	avx512
)

func levelNames() []string { return []string{"generic", "avx2", "avx512"} }

// mostThreads is far above any use. Solvers keep some storage for each thread.
const mostThreads = 4096

// Machine is an instruction set and a number of threads. Goroutines may share it.
type Machine struct {
	level   level
	threads int
	helpers *helpers
}

// Available lists the kernels that this CPU and build can run, the best last.
func Available() []string { return levelNames()[:bestLevel()+1] }

// Select returns the named kernel, or the best for "", on that many threads, or on all cores for 0.
func Select(name string, threads int) (*Machine, error) {
	if threads < 0 {
		return nil, fmt.Errorf("the thread count is %d; it must be 1 or more, or 0 for all cores", threads)
	}
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	threads = min(threads, mostThreads)
	if name == "" {
		return &Machine{bestLevel(), threads, newHelpers(threads)}, nil
	}
	at := slices.Index(levelNames(), name)
	if at < 0 {
		return nil, fmt.Errorf("unknown kernel %q; the kernels are %s", name, strings.Join(levelNames(), ", "))
	}
	if level(at) > bestLevel() {
		return nil, fmt.Errorf("kernel %q does not run on this CPU or build, which has %s", name, strings.Join(Available(), ", "))
	}
	return &Machine{level(at), threads, newHelpers(threads)}, nil
}

// Name returns the kernel's name, as [Select] takes it.
func (m *Machine) Name() string { return levelNames()[m.level] }

// Threads returns the most goroutines that one call uses, which is at least 1.
func (m *Machine) Threads() int { return m.threads }
