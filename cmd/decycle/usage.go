package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// usageError is a fault in the command line.
type usageError struct{ message string }

func (e *usageError) Error() string { return e.message }

func usagef(format string, args ...any) error { return &usageError{fmt.Sprintf(format, args...)} }

// enumerate returns "a, b or c".
func enumerate(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// explainFlag words the error for a bad flag, saying where an unknown one belongs or what it resembles.
func explainFlag(c *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return usagef("--%s %q: %v", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return usagef("%v", err)
	}
	name := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		if c.Flags().Lookup(letters) != nil {
			return usagef("unknown flag -%s; did you mean --%[1]s?", letters)
		}
		return usagef("%v", err)
	}
	var owners, near []string
	for _, other := range c.Root().Commands() {
		if other.Flags().Lookup(name) != nil {
			owners = append(owners, other.Name())
		}
	}
	if len(owners) > 0 {
		return usagef("--%s does not apply to %s; it is for %s", name, c.Name(), enumerate(owners, "and"))
	}
	c.Flags().VisitAll(func(f *pflag.Flag) {
		if strings.HasPrefix(f.Name, name) || editDistance(f.Name, name) <= 2 {
			near = append(near, "--"+f.Name)
		}
	})
	if len(near) > 0 {
		return usagef("unknown flag --%s; did you mean %s?", name, enumerate(near, "or"))
	}
	return usagef("unknown flag --%s", name)
}

// headingKey is the annotation that holds the heading under which help lists a flag.
const headingKey = "heading"

const helpWidth = 80

// printUsage lists flags under headings, which cobra's own template cannot.
func printUsage(c *cobra.Command) error {
	out := c.OutOrStdout()
	fmt.Fprintf(out, "Usage:\n  %s\n", c.UseLine())
	if c.HasAvailableSubCommands() {
		fmt.Fprintf(out, "\nCommands:\n")
		for _, sub := range c.Commands() {
			if !sub.Hidden {
				fmt.Fprintf(out, "  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
			}
		}
	}
	if c.HasExample() {
		fmt.Fprintf(out, "\nExamples:\n%s\n", c.Example)
	}
	var headings []string
	sections := map[string]*pflag.FlagSet{}
	c.Flags().VisitAll(func(f *pflag.Flag) {
		heading := slices.Concat(f.Annotations[headingKey], []string{otherFlags})[0]
		if sections[heading] == nil {
			headings = append(headings, heading)
			sections[heading] = &pflag.FlagSet{}
		}
		sections[heading].AddFlag(f)
	})
	for _, heading := range headings {
		fmt.Fprintf(out, "\n%s:\n%s", heading, sections[heading].FlagUsagesWrapped(helpWidth))
	}
	return nil
}
