package decycle

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/decycle-go/decycle/mas"
	"github.com/decycle-go/decycle/result"
)

// resolve returns the name of an effort, with the default for none, and its level.
func (given Effort) resolve() (Effort, mas.Effort, error) {
	name := cmp.Or(given, DefaultEffort)
	effort, known := map[Effort]mas.Effort{FastEffort: mas.Fast, DefaultEffort: mas.Default, HighEffort: mas.High}[name]
	if !known {
		return "", 0, fmt.Errorf("the effort is %q, %q or %q, not %q", FastEffort, DefaultEffort, HighEffort, name)
	}
	return name, effort, nil
}

// chooseEffort checks how much a search is to do, and records that for the document.
func (r *run) chooseEffort(given Effort, limit time.Duration, seed uint64) (mas.Effort, error) {
	name, effort, err := given.resolve()
	switch {
	case err != nil:
		return 0, err
	case limit < 0:
		return 0, fmt.Errorf("the time is %v; it must not be negative", limit)
	case limit > 0 && given != "":
		return 0, errors.New("give an effort or a time, not both")
	case limit == 0:
		r.options.Effort = string(name)
	}
	r.options.Method, r.options.TimeSeconds, r.options.Seed = result.MethodSearch, limit.Seconds(), seed
	return effort, nil
}

// timeLeft returns what remains of a limit after the matrix is built. It is 0 only if there is no limit.
func (r *run) timeLeft(limit time.Duration) time.Duration {
	return max(limit-time.Since(r.started), min(limit, 1))
}
