// Package text turns input bytes into UTF-8 lines and numbers, and edited text back into bytes.
package text

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

// Error is a fault in an input file.
type Error struct {
	File string
	Line int // 0 when the fault is not on one line
	Err  error
}

// Error returns the fault as "file:line: cause".
func (e *Error) Error() string { return Place(e.File, e.Line) + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Place returns "file:line", or the file alone for line 0.
func Place(file string, line int) string {
	if line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, line)
}

// Quote shows input in a message: escaped, so that it cannot drive a terminal, and short.
func Quote[T string | []byte](s T) string {
	const longest = 60
	if len(s) <= longest {
		return strconv.Quote(string(s))
	}
	end := longest
	for end > 0 && !utf8.RuneStart(s[end]) {
		end--
	}
	return strconv.Quote(string(s[:end])) + "..."
}
