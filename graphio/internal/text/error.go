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
func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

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
