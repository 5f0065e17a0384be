package main

import (
	"bufio"
	"io"
	"runtime"
	"runtime/pprof"
	"runtime/trace"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
)

// A recorder writes one kind of profile.
type recorder struct {
	path  string
	start func(io.Writer) error
	stop  func(io.Writer) error
}

// profiled runs work under the profiles that the flags ask for, and saves them whether or not it succeeds.
func (a *app) profiled(work func() error) error {
	recorders := []recorder{
		{a.flags.cpuProfile, pprof.StartCPUProfile, func(io.Writer) error { pprof.StopCPUProfile(); return nil }},
		{a.flags.trace, trace.Start, func(io.Writer) error { trace.Stop(); return nil }},
		{a.flags.memProfile, func(io.Writer) error { return nil }, writeAllocations},
	}
	outs := make([]*bufio.Writer, len(recorders))
	for i, r := range recorders {
		if r.path == "" {
			continue
		}
		file, err := a.waits.create(&a.profiles, r.path)
		if err != nil {
			return err
		}
		outs[i] = bufio.NewWriter(a.waits.watch(file)) // It also keeps the write errors that the profilers drop.
		if err := r.start(outs[i]); err != nil {
			return err
		}
	}
	workErr := work()
	for i, r := range recorders {
		if outs[i] == nil {
			continue
		}
		err := r.stop(outs[i])
		if err == nil {
			err = outs[i].Flush()
		}
		if err != nil {
			return replace.Blame(r.path, err)
		}
	}
	if err := a.profiles.Commit(); err != nil {
		return err
	}
	return workErr
}

func writeAllocations(w io.Writer) error {
	runtime.GC() // The profile covers only what the last collection saw.
	return pprof.Lookup("allocs").WriteTo(w, 0)
}
