// Package remedy names the options that settle a doubt. A message takes a Remedy
// as an argument, and whoever shows the message says how it is worded.
package remedy

import "fmt"

// Remedy is a field of graphio.Options, and a value to give it if the message has one in mind.
type Remedy struct{ Option, Value string }

// The options that messages suggest.
var (
	Format         = Remedy{Option: "Format"}
	Columns        = Remedy{Option: "Columns"}
	Header         = Remedy{Option: "Header", Value: "HeaderPresent"}
	NoHeader       = Remedy{Option: "Header", Value: "HeaderAbsent"}
	Separator      = Remedy{Option: "Separator"}
	Decimal        = Remedy{Option: "Decimal"}
	JQ             = Remedy{Option: "JQ"}
	Skip           = Remedy{Option: "Skip"}
	Unweighted     = Remedy{Option: "Unweighted"}
	Absolute       = Remedy{Option: "Absolute"}
	SignedDiagonal = Remedy{Option: "SignedDiagonal"}
)

// Set returns the remedy with a value, which is formatted as by fmt.Sprintf.
func (r Remedy) Set(format string, args ...any) Remedy {
	return Remedy{r.Option, fmt.Sprintf(format, args...)}
}

// String words the remedy for a Go programmer.
func (r Remedy) String() string {
	if r.Value == "" {
		return "Options." + r.Option
	}
	return "Options." + r.Option + "=" + r.Value
}
