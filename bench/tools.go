package bench

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

//go:embed peers/peer.py peers/matrix.h peers/product.cpp peers/radius.cpp
var peerSources embed.FS

// A tool is a peer that runs in a process of its own.
type tool struct {
	command []string
	version string
	err     error // why it cannot run
}

// A reply is what a tool prints.
type reply struct {
	Seconds, Answer float64
	Detail          string
}

// output runs a command and returns what it printed.
func output(ctx context.Context, command ...string) ([]byte, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	if err != nil {
		return nil, failure(ctx, command, err, &complaints)
	}
	return printed, nil
}

func failure(ctx context.Context, command []string, err error, complaints *bytes.Buffer) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return fmt.Errorf("%s: %w: %s", strings.Join(command, " "), err, bytes.TrimSpace(complaints.Bytes()))
}

func ask(ctx context.Context, command []string, args ...string) (r reply, err error) {
	printed, err := output(ctx, slices.Concat(command, args)...)
	if err == nil {
		err = json.Unmarshal(printed, &r)
	}
	return r, err
}

func (l *lab) unpack(name string) (string, error) {
	text, err := peerSources.ReadFile("peers/" + name)
	if err != nil {
		return "", err
	}
	path := filepath.Join(l.dir, name)
	return path, os.WriteFile(path, text, 0o600)
}

// findPython returns the first Python that has the module. Debian's packages serve only its own Python.
func (l *lab) findPython(ctx context.Context, module string) *tool {
	script, err := l.unpack("peer.py")
	if err != nil {
		return &tool{err: err}
	}
	pythons := []string{"python3", "/usr/bin/python3"}
	if l.Python != "" {
		pythons = []string{l.Python}
	}
	for _, python := range pythons {
		command := []string{python, script}
		if r, err := ask(ctx, command, module+"_version", "", "0"); err == nil {
			return &tool{command: command, version: r.Detail}
		}
	}
	return &tool{err: &missingError{module, "install python3-" + module + ", or name a Python that has it with --python"}}
}

// compile builds a peer in C++, or says what is missing.
func (l *lab) compile(ctx context.Context, name string, missing *missingError) *tool {
	if _, err := l.unpack("matrix.h"); err != nil {
		return &tool{err: err}
	}
	code, err := l.unpack(name + ".cpp")
	if err != nil {
		return &tool{err: err}
	}
	program := filepath.Join(l.dir, name)
	_, err = output(ctx, "c++", "-O3", "-march=native", "-DNDEBUG",
		"-I/usr/include/eigen3", "-I/usr/local/include/eigen3", "-I/opt/homebrew/include/eigen3", "-o", program, code)
	if err != nil {
		return &tool{err: missing}
	}
	r, err := ask(ctx, []string{program})
	return &tool{command: []string{program}, version: r.Detail, err: err}
}

// The tools.
const (
	sciPy    = "SciPy"
	igraph   = "igraph"
	eigenCpp = "Eigen"
	spectra  = "Spectra"
)

// askPeer runs a task of a tool on an input. Eigen and Spectra have only one task each.
func (l *lab) askPeer(ctx context.Context, name, task string, in *input) (reply, error) {
	if l.tools[name] == nil {
		switch name {
		case eigenCpp:
			l.tools[name] = l.compile(ctx, "product", &missingError{name, "install g++ and libeigen3-dev"})
		case spectra:
			l.tools[name] = l.compile(ctx, "radius", &missingError{name, "install g++ and libspectra-dev"})
		default:
			l.tools[name] = l.findPython(ctx, strings.ToLower(name))
		}
	}
	t, file := l.tools[name], l.matrixFile
	if ctx.Err() != nil {
		return reply{}, ctx.Err()
	}
	if t.err != nil {
		return reply{}, t.err
	}
	if name == igraph {
		file = l.textFile
	}
	path, err := file(in)
	if err != nil {
		return reply{}, err
	}
	if name == eigenCpp || name == spectra {
		return ask(ctx, t.command, path, strconv.Itoa(l.Runs))
	}
	return ask(ctx, t.command, task, path, strconv.Itoa(solveRounds*l.Runs))
}
