package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// solveRounds multiplies the runs of a whole solve, ours or a peer's. Those that last milliseconds need many.
const solveRounds = 6

// An answer is the head of a JSON result.
type answer struct {
	Seconds, R, Rho, Distance float64
	CutWeight                 float64 `json:"cut_weight"`
	Converged                 bool
}

// readAnswer decodes a result up to its first list, since lists can run to hundreds of megabytes.
func readAnswer(r io.Reader) (a answer, err error) {
	decoder, head := json.NewDecoder(r), map[string]json.RawMessage{}
	if _, err := decoder.Token(); err != nil {
		return a, err
	}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return a, err
		}
		key := fmt.Sprint(token)
		if slices.Contains([]string{"core", "basic_set", "order", "cut"}, key) {
			break
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return a, err
		}
		head[key] = value
	}
	if head["seconds"] == nil {
		return a, errors.New("the result has no seconds before its lists")
	}
	text, err := json.Marshal(head)
	if err == nil {
		err = json.Unmarshal(text, &a)
	}
	return a, err
}

// commandLine returns the decycle command that does work, such as "mas --effort fast", on an input.
func (l *lab) commandLine(work string, in *input, flags ...string) ([]string, error) {
	if _, err := exec.LookPath(l.Decycle); err != nil {
		return nil, &missingError{"the decycle command", "build it and name it with --decycle"}
	}
	path, err := l.textFile(in)
	return slices.Concat([]string{l.Decycle}, strings.Fields(work), []string{path}, flags), err
}

// solveOnce runs a fresh process, and ends it once the head of its result is read.
func solveOnce(ctx context.Context, command []string) (answer, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stderr = &complaints
	printed, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return answer{}, err
	}
	a, err := readAnswer(printed)
	_, _ = cmd.Process.Kill(), cmd.Wait() // the answer, not the exit code, tells whether it worked
	if err != nil {
		return a, failure(ctx, command, err, &complaints)
	}
	return a, nil
}

// trial returns a function that times a work in a fresh process, and stores its answer.
func (l *lab) trial(ctx context.Context, work string, in *input, into *answer) func() (float64, error) {
	return func() (float64, error) {
		command, err := l.commandLine(work, in, "--json")
		if err == nil {
			*into, err = solveOnce(ctx, command)
		}
		return into.Seconds, err
	}
}

// bestAnswer returns the answer of a work, with its best seconds.
func (l *lab) bestAnswer(ctx context.Context, work string, in *input) (a answer, err error) {
	best, err := bestInTurns(solveRounds*l.Runs, l.trial(ctx, work, in, &a))
	if err == nil {
		a.Seconds = best[0]
	}
	return a, err
}

// compare returns the answers of two solves, with the seconds of their median round.
func (l *lab) compare(ctx context.Context, works [2]string, inputs [2]*input) (a [2]answer, err error) {
	values, err := inTurns(4*solveRounds*l.Runs, l.trial(ctx, works[0], inputs[0], &a[0]), l.trial(ctx, works[1], inputs[1], &a[1]))
	if err == nil {
		a[0].Seconds, a[1].Seconds = medianRound(values[0], values[1])
	}
	return a, err
}

// verify has the decycle command check its own saved result.
func (l *lab) verify(ctx context.Context, work string, in *input) error {
	saved := filepath.Join(l.dir, "result.json")
	command, err := l.commandLine(work, in, "--json", "-o", saved)
	if err == nil {
		_, err = output(ctx, command...)
	}
	if err == nil {
		_, err = output(ctx, l.Decycle, "verify", saved, in.textPath)
	}
	return err
}

// wholeProcess returns the least wall-clock seconds of a command, and its greatest peak of memory in bytes.
// GNU time starts it, because a child of this process would inherit this one's peak.
func (l *lab) wholeProcess(ctx context.Context, command []string) (seconds, peak float64, err error) {
	const gnuTime = "/usr/bin/time"
	if _, err := output(ctx, gnuTime, "--version"); err != nil && ctx.Err() == nil {
		return 0, 0, &missingError{"GNU time", "install the package time"}
	}
	usage := filepath.Join(l.dir, "usage")
	best, err := bestInTurns(l.Runs, func() (float64, error) {
		start := time.Now()
		if _, err := output(ctx, append([]string{gnuTime, "-f", "%M", "-o", usage}, command...)...); err != nil {
			return 0, err
		}
		took := time.Since(start)
		text, err := os.ReadFile(usage)
		if err != nil {
			return 0, err
		}
		kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
		peak = max(peak, 1024*kibibytes)
		return took.Seconds(), err
	})
	if err != nil {
		return 0, 0, err
	}
	return best[0], peak, nil
}
