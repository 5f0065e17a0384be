package sheet

import (
	"bytes"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// IsDictionary reports whether b starts like the Python dictionary that NetworkX writes after an edge.
func IsDictionary(b []byte) bool {
	return len(b) > 1 && b[0] == '{' && (b[1] == '}' || b[1] == '\'' || b[1] == '"' || b[1]-'0' <= 9)
}

// LookUp finds the value of a key at the top level of a dictionary. The span is
// empty if the key is absent, and ok is false if the dictionary is malformed.
func LookUp(dictionary []byte, key string) (value text.Span, ok bool) {
	ok = EachItem(dictionary, func(name []byte, at text.Span) {
		if bytes.EqualFold(name, []byte(key)) {
			value = at
		}
	})
	return value, ok
}

// EachItem visits the top level of a dictionary, and reports whether it is well formed.
func EachItem(dictionary []byte, visit func(key []byte, value text.Span)) bool {
	depth, itemStart, valueStart := 0, 1, 0
	for i := 0; i < len(dictionary); i++ {
		c := dictionary[i]
		if depth == 1 && (c == ',' || c == '}') {
			if valueStart > 0 {
				visit(bytes.Trim(dictionary[itemStart:valueStart-1], ` '"`), unwrap(dictionary, text.Span{Start: valueStart, End: i}))
			}
			itemStart, valueStart = i+1, 0
		}
		switch c {
		case '\'', '"':
			for i++; i < len(dictionary) && dictionary[i] != c; i++ {
				if dictionary[i] == '\\' {
					i++
				}
			}
		case '{', '[', '(':
			depth++
		case '}', ']', ')':
			if depth--; depth == 0 {
				return c == '}' && i == len(dictionary)-1
			}
		case ':':
			if depth == 1 {
				valueStart = i + 1
			}
		}
	}
	return false
}

// unwrap narrows a span to the number inside blanks, quotes or a call such as np.float64(2.5).
func unwrap(b []byte, s text.Span) text.Span {
	if open := bytes.IndexByte(s.Of(b), '('); open > 0 && b[s.End-1] == ')' && bytes.Contains(s.Of(b)[:open], []byte("np.")) {
		s = text.Span{Start: s.Start + open + 1, End: s.End - 1}
	}
	s.Start = s.End - len(bytes.TrimLeft(s.Of(b), ` '"`))
	s.End = s.Start + len(bytes.TrimRight(s.Of(b), ` '"`))
	return s
}
