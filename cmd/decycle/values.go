package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
)

// A section adds flags to a command under one heading of its help.
type section struct {
	command *cobra.Command
	heading string
}

// parsed is a flag's value, as the function that takes it in.
type parsed func(text string) error

func (p parsed) Set(text string) error { return p(text) }
func (parsed) String() string          { return "" }
func (parsed) Type() string            { return "value" }

func (s section) place(name string) {
	s.command.Flags().Lookup(name).Annotations = map[string][]string{headingKey: {s.heading}}
}

// value adds a flag whose usage names its value in back quotes. The shell offers the given words for it.
func (s section) value(name, usage string, set parsed, words ...string) {
	s.command.Flags().Var(set, name, usage)
	s.place(name)
	// This fails only for a flag that is missing or has its completion already.
	_ = s.command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (s section) toggle(p *bool, name, usage string) {
	s.command.Flags().BoolVar(p, name, false, usage)
	s.place(name)
}

func (s section) file(name, shorthand, usage string, set func(path string)) {
	s.command.Flags().VarP(parsed(func(path string) error {
		if path == "" {
			return errors.New("must name a file")
		}
		set(path)
		return nil
	}), name, shorthand, usage)
	s.place(name)
}

func store(p *string) func(string) { return func(path string) { *p = path } }

func collect(p *[]string) func(string) { return func(path string) { *p = append(*p, path) } }

func (s section) choice(p *string, name, usage string, words ...string) {
	s.value(name, usage, func(text string) error {
		if !slices.Contains(words, text) {
			return fmt.Errorf("must be %s", enumerate(words, "or"))
		}
		*p = text
		return nil
	}, words...)
}

// number takes a finite number for which valid holds, as the rule says.
func number(p **float64, rule string, valid func(float64) bool) parsed {
	return func(text string) error {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) || !valid(x) {
			return fmt.Errorf("must be %s", rule)
		}
		*p = &x
		return nil
	}
}

func whole[T int | uint64](p *T, most T) parsed {
	return func(text string) error {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil || n > uint64(most) {
			return fmt.Errorf("must be a whole number from 0 to %d", most)
		}
		*p = T(n)
		return nil
	}
}

func duration(p *time.Duration) parsed {
	return func(text string) (err error) {
		if *p, err = time.ParseDuration(text); err != nil || *p <= 0 {
			return errors.New("must be a positive time with its unit, such as 500ms, 10s or 2m")
		}
		return nil
	}
}
