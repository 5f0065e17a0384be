// Package terminal shows text and progress to a person.
package terminal

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// Is reports whether a file is a terminal.
func Is(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Safe escapes whatever in a message could steer a terminal, apart from line ends.
func Safe(message string) string {
	var b strings.Builder
	for len(message) > 0 {
		r, size := utf8.DecodeRuneInString(message)
		if part := message[:size]; r != '\n' && (steers(r) || !utf8.ValidString(part)) {
			b.WriteString(strings.Trim(strconv.Quote(part), `"`))
		} else {
			b.WriteString(part)
		}
		message = message[size:]
	}
	return b.String()
}

// Filter returns a writer that shows whatever could steer a terminal as U+FFFD,
// apart from tabs and line ends. Closing it flushes it.
func Filter(w io.Writer) io.WriteCloser {
	return transform.NewWriter(w, runes.Map(func(r rune) rune {
		if steers(r) && r != '\t' && r != '\n' && r != '\r' {
			return unicode.ReplacementChar
		}
		return r
	}))
}

// longestName is the most characters of a name that a report shows.
const longestName = 120

// Name returns a vertex's name for a report: quoted and escaped unless it is one plain word.
func Name(name string) string {
	if utf8.RuneCountInString(name) > longestName {
		return fmt.Sprintf("%.*q...", longestName, name)
	}
	if quoted := strconv.Quote(name); name == "" || len(quoted) != len(name)+2 || strings.ContainsAny(name, " ,") {
		return quoted
	}
	return name
}

// Count returns a whole number with its thousands grouped.
func Count(n int) string { return Number(float64(n)) }

// Number returns a number to ten digits, or a whole one in full with its thousands grouped.
func Number(x float64) string {
	if x != math.Trunc(x) || math.Abs(x) >= 1e15 {
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	digits := strconv.FormatInt(int64(math.Abs(x)), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if x < 0 {
		return "-" + digits
	}
	return digits
}
