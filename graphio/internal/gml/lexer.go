package gml

import (
	"bytes"
	"errors"
	"html"
	"regexp"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// token is a bracket, a string with its quotes, or a bare word. It is empty at the end of the text.
type token struct {
	text.Span
	line int
}

type lexer struct {
	text      []byte
	pos, line int
}

func (l *lexer) next() (token, error) {
	for l.pos < len(l.text) && (l.text[l.pos] <= ' ' || l.text[l.pos] == '#') {
		size := max(text.EndingSize(l.text[l.pos:]), 1)
		if c := l.text[l.pos]; c == '#' {
			size, _ = text.CutLine(l.text[l.pos:])
		} else if c == '\n' || c == '\r' {
			l.line++
		}
		l.pos += size
	}
	t, rest := token{text.Span{Start: l.pos, End: l.pos}, l.line}, l.text[l.pos:]
	switch {
	case len(rest) == 0:
	case rest[0] == '[' || rest[0] == ']':
		t.End++
	case rest[0] == '"':
		size := bytes.IndexByte(rest[1:], '"')
		if size < 0 {
			return t, errors.New("a quote opens here and never closes")
		}
		t.End, l.line = t.End+size+2, l.line+text.CountLines(rest[:size+1])
	default:
		for t.End < len(l.text) && l.text[t.End] > ' ' && l.text[t.End] != '[' && l.text[t.End] != ']' && l.text[t.End] != '"' {
			t.End++
		}
	}
	l.pos = t.End
	return t, nil
}

var entity = regexp.MustCompile(`&#?\w+;`)

// value returns a word, or a string without its quotes and entities.
func (l *lexer) value(t token) []byte {
	value := t.Of(l.text)
	if len(value) == 0 || value[0] != '"' {
		return value
	}
	if value = value[1 : len(value)-1]; bytes.IndexByte(value, '&') < 0 {
		return value
	}
	return entity.ReplaceAllFunc(value, func(e []byte) []byte { return []byte(html.UnescapeString(string(e))) })
}

func isKey(word []byte) bool { return len(word) > 0 && (word[0]|0x20-'a' < 26 || word[0] == '_') }

// Detect reports whether the list "graph [" comes after at most a few plain attributes.
func Detect(head []byte) bool {
	l := lexer{text: head}
	for range 8 {
		key, _ := l.next()
		value, _ := l.next()
		if string(key.Of(head)) == "graph" && string(value.Of(head)) == "[" {
			// In an edge list, "graph [x]" holds one word and no blank.
			isSpaced := l.pos == len(head) || head[l.pos] <= ' '
			key, _ = l.next()
			value, _ = l.next()
			return isSpaced || (isKey(key.Of(head)) && value.line == key.line && string(value.Of(head)) != "]")
		}
	}
	return false
}
