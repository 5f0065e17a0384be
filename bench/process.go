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

// An answer is the head of a JSON result.
type answer struct {
	Seconds, R, Rho float64
	CutWeight       float64 `json:"cut_weight"`
	Converged       bool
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

// solve returns the answer of each variant of a work, which is a string of more flags, with its best seconds.
func (l *lab) solve(ctx context.Context, rounds int, work string, in *input, variants ...string) ([]answer, error) {
	answers, trials := make([]answer, len(variants)), make([]func() (float64, error), len(variants))
	for v, flags := range variants {
		command, err := l.commandLine(work, in, strings.Fields(flags+" --json")...)
		if err != nil {
			return nil, err
		}
		trials[v] = func() (seconds float64, err error) {
			answers[v], err = solveOnce(ctx, command)
			return answers[v].Seconds, err
		}
	}
	best, err := inTurns(rounds, trials...)
	for v, seconds := range best {
		answers[v].Seconds = seconds
	}
	return answers, err
}

// bestAnswer is solve with no more flags.
func (l *lab) bestAnswer(ctx context.Context, work string, in *input) (answer, error) {
	answers, err := l.solve(ctx, l.Runs, work, in, "")
	if err != nil {
		return answer{}, err
	}
	return answers[0], nil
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
	best, err := inTurns(l.Runs, func() (float64, error) {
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
