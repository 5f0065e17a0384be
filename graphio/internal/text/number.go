package text

import (
	"bytes"
	"errors"
	"math"
	"strconv"
)

// The reasons why text is not a usable number. Each reads on from the text itself.
var (
	ErrNotNumber = errors.New("is not a number")
	ErrNotFinite = errors.New("is not finite")
	ErrRange     = errors.New("is beyond the range of a 64-bit float")
)

// ParseCount reads a whole number of up to 18 digits, with no sign.
func ParseCount(b []byte) (n int64, ok bool) {
	if len(b) == 0 || len(b) > 18 {
		return 0, false
	}
	for _, c := range b {
		if c-'0' > 9 {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return n, true
}

// ParseFloat reads a finite decimal number, correctly rounded.
func ParseFloat(b []byte) (float64, error) {
	if x, ok := parseShort(b); ok {
		return x, nil
	}
	x, err := strconv.ParseFloat(string(b), 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, ErrRange
	case err != nil || bytes.IndexByte(b, '_') >= 0 || isHex(b):
		return 0, ErrNotNumber
	case math.IsNaN(x) || math.IsInf(x, 0):
		return 0, ErrNotFinite
	case x != 0:
		return x, nil
	}
	for _, c := range b {
		if c|0x20 == 'e' {
			break
		}
		if '1' <= c && c <= '9' {
			return 0, ErrRange
		}
	}
	return 0, nil
}

func isHex(b []byte) bool { return len(b) > 2 && (b[1]|0x20 == 'x' || b[2]|0x20 == 'x') }

// parseShort reads up to 15 digits with at most one point. The digits and the
// power of ten are then exact, so one division rounds correctly.
func parseShort(b []byte) (x float64, ok bool) {
	if len(b) == 0 || len(b) > 15 {
		return 0, false
	}
	var digits, scale int64
	for _, c := range b {
		switch {
		case c-'0' <= 9:
			digits = 10*digits + int64(c-'0')
			scale *= 10
		case c == '.' && scale == 0 && len(b) > 1:
			scale = 1
		default:
			return 0, false
		}
	}
	return float64(digits) / float64(max(scale, 1)), true
}

// FormatFloat returns the shortest text that reads back as exactly x.
func FormatFloat(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-5 || size >= 1e15) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// IsWhole reports whether FormatFloat writes x as an integer.
func IsWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) < 1e15 }
