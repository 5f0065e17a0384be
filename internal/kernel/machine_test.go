package kernel

import (
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestSelect(t *testing.T) {
	available := Available()
	if best := machine(t, "", 0); best.Name() != available[len(available)-1] || best.Threads() < 1 {
		t.Errorf("the default is %s on %d threads, of %v", best.Name(), best.Threads(), available)
	}
	for _, name := range []string{"generic", "avx2", "avx512", "sse9"} {
		m, err := Select(name, 3)
		if slices.Contains(available, name) {
			if err != nil || m.Name() != name || m.Threads() != 3 {
				t.Errorf("Select(%q, 3) = %v, %v", name, m, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("Select(%q) gave the error %v", name, err)
		}
	}
	if _, err := Select("", -1); err == nil {
		t.Error("Select took -1 threads")
	}
}

// Jobs overlap here: each task starts a job of its own, while another goroutine does the same.
func TestTasksRunOnceEachOnWorkersThatDiffer(t *testing.T) {
	const workers, count = 3, 40
	m := machine(t, "", workers)
	var job func(depth int)
	job = func(depth int) {
		var busy [workers]atomic.Bool
		var runs [count]atomic.Int32
		m.Tasks(workers, count, func(worker, task int) {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d has two tasks at once", worker)
			}
			if depth > 0 {
				job(depth - 1)
			}
			runs[task].Add(1)
			busy[worker].Store(false)
		})
		for task := range runs {
			if got := runs[task].Load(); got != 1 {
				t.Errorf("task %d ran %d times", task, got)
			}
		}
	}
	var other sync.WaitGroup
	other.Go(func() { job(2) })
	job(2)
	other.Wait()
	for m.helpers.running.Load() > 0 { // a helper that never left would hang the test
		runtime.Gosched()
	}
}

func TestSplitCoversEachItemOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		for _, n := range []int{0, 1, 2, 5, 1000} {
			visits := make([]atomic.Int32, n)
			machine(t, "", threads).Split(n, 100*grain, func(lo, hi int) {
				for i := lo; i < hi; i++ {
					visits[i].Add(1)
				}
			})
			for i := range visits {
				if got := visits[i].Load(); got != 1 {
					t.Fatalf("%d threads, %d items: item %d was visited %d times", threads, n, i, got)
				}
			}
		}
	}
}
