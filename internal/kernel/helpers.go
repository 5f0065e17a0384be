package kernel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// linger is how long a goroutine polls for more work before it gives up its core. Waking a core
// takes about as long as a product on a hundred thousand entries, and iterations ask for one after another.
const linger = 200 * time.Microsecond

// helpers are the goroutines that work beside a machine's callers. They start when
// there is work and end when there has been none for a moment, so nothing need close them.
type helpers struct {
	invitations chan *job
	running     atomic.Int32
	most        int32
}

func newHelpers(threads int) *helpers {
	// A goroutine that polls without a core of its own would only delay the others.
	most := min(threads, runtime.GOMAXPROCS(0)) - 1
	return &helpers{invitations: make(chan *job, 4*most), most: int32(most)}
}

// A job is one call of [Machine.Tasks].
type job struct {
	run                     func(worker, task int)
	count                   int64
	joined, taken, finished atomic.Int64
	done                    chan struct{}
}

// Tasks calls f for each task from 0 to count, on at most so many workers, of which the caller is number 0. Each takes the
// next task when it is free, so a task must not wait for another. The loops that use it cannot fail, so there is no error to pass on.
func (m *Machine) Tasks(workers, count int, f func(worker, task int)) {
	if workers <= 1 || count <= 1 {
		for task := range count {
			f(0, task)
		}
		return
	}
	j := &job{run: f, count: int64(count), done: make(chan struct{})}
	m.helpers.invite(j, min(workers, count)-1)
	j.work(0)
	if !poll(func() bool { return j.finished.Load() == j.count }) {
		m.helpers.helpUntil(j.done)
	}
}

// helpUntil lets a caller that waits for a long task stand in for the helper that has it, whose loops may be parallel too.
func (h *helpers) helpUntil(done <-chan struct{}) {
	for {
		select {
		case <-done:
			return
		case j := <-h.invitations:
			j.join()
		}
	}
}

func (j *job) join() { j.work(int(j.joined.Add(1))) }

func (j *job) work(worker int) {
	for task := j.taken.Add(1); task <= j.count; task = j.taken.Add(1) {
		j.run(worker, int(task-1))
		if j.finished.Add(1) == j.count {
			close(j.done)
		}
	}
}

// invite offers a job to so many helpers. If they are all busy, the caller does it alone.
func (h *helpers) invite(j *job, count int) {
	for range min(int32(count), h.most) {
		select {
		case h.invitations <- j:
		default:
		}
		if h.enrol() {
			go h.help()
		}
	}
}

// enrol counts one more helper as running, unless there are enough.
func (h *helpers) enrol() bool {
	running := h.running.Load()
	return running < h.most && (h.running.CompareAndSwap(running, running+1) || h.enrol())
}

func (h *helpers) help() {
	for {
		for poll(h.invited) {
			select {
			case j := <-h.invitations:
				j.join()
			default: // another helper has taken it
			}
		}
		// A caller may have counted on this helper just before it left.
		h.running.Add(-1)
		if !h.invited() || !h.enrol() {
			return
		}
	}
}

func (h *helpers) invited() bool { return len(h.invitations) > 0 }

// poll reports whether something happens within a moment.
func poll(happened func() bool) bool {
	for start := time.Now(); !happened(); {
		if time.Since(start) > linger {
			return false
		}
	}
	return true
}
