// Package dot reads the DOT language as Graphviz does, rewrites it in place, and composes it.
package dot

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// kind is a punctuation character itself, or one of the constants.
type kind byte

const (
	endOfFile kind = iota
	bareID
	quotedID // in double quotes or angle brackets
	arrow
	undirectedArrow
	graphKeyword
	digraphKeyword
	subgraphKeyword
	nodeKeyword
	edgeKeyword
	strictKeyword
)

type token struct {
	kind  kind
	at    text.Span
	line  int
	value []byte
}

func (t *token) isID() bool { return t.kind == bareID || t.kind == quotedID }

type lexer struct {
	text []byte
	pos  int
	line int
	// split is the first number that runs into other characters, such as 2b, which is two names.
	split token
}

// next returns a token. On a fault its line is still set.
func (l *lexer) next() (token, error) {
	err := l.skipSpace()
	t := token{at: text.Span{Start: l.pos, End: l.pos}, line: l.line}
	if err != nil || l.pos == len(l.text) {
		return t, err
	}
	switch c, rest := l.text[l.pos], l.text[l.pos:]; {
	case isLetter(c):
		for l.pos < len(l.text) && (isLetter(l.text[l.pos]) || isDigit(l.text[l.pos])) {
			l.pos++
		}
		t.value = l.text[t.at.Start:l.pos]
		t.kind = keyword(t.value)
	case c == '"':
		t.kind = quotedID
		t.value, err = l.quoted()
	case c == '<':
		t.kind = quotedID
		t.value, err = l.html()
	case bytes.HasPrefix(rest, []byte("->")):
		t.kind, l.pos = arrow, l.pos+2
	case bytes.HasPrefix(rest, []byte("--")):
		t.kind, l.pos = undirectedArrow, l.pos+2
	case strings.IndexByte("{}[]=;,:+", c) >= 0:
		t.kind, l.pos = kind(c), l.pos+1
	default:
		t.kind = bareID
		t.value, err = l.numeral()
	}
	t.at.End = l.pos
	return t, err
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 || c == '_' || c >= 0x80 }
func isDigit(c byte) bool  { return c-'0' <= 9 }

func keyword(word []byte) kind {
	for i, name := range [...]string{"graph", "digraph", "subgraph", "node", "edge", "strict"} {
		if len(word) == len(name) && word[0]|0x20 == name[0] && strings.EqualFold(string(word), name) {
			return graphKeyword + kind(i)
		}
	}
	return bareID
}

func (l *lexer) skipSpace() error {
	for l.pos < len(l.text) {
		switch c, rest := l.text[l.pos], l.text[l.pos:]; {
		case c == ' ' || c == '\t' || c == 0x1a:
			l.pos++
		case c == '\n' || c == '\r':
			l.pos += text.EndingSize(rest)
			l.line++
		case c == '#' || bytes.HasPrefix(rest, []byte("//")):
			length, _ := text.CutLine(rest)
			l.pos += length
		case bytes.HasPrefix(rest, []byte("/*")):
			length := bytes.Index(rest[2:], []byte("*/"))
			if length < 0 {
				return errors.New("a comment opens here and never closes")
			}
			l.advance(length + 4)
		default:
			return nil
		}
	}
	return nil
}

func (l *lexer) advance(n int) {
	l.line += text.CountLines(l.text[l.pos : l.pos+n])
	l.pos += n
}

// quoted undoes \" and a backslash before a line break. Every other backslash stays.
func (l *lexer) quoted() ([]byte, error) {
	rest := l.text[l.pos:]
	var value []byte
	from := 1
	for i := 1; i < len(rest); i++ {
		switch {
		case rest[i] == '"':
			l.advance(i + 1)
			if from == 1 {
				return rest[1:i], nil
			}
			return append(value, rest[from:i]...), nil
		case rest[i] != '\\' || i+1 == len(rest):
		case rest[i+1] == '\\':
			i++
		case rest[i+1] == '"':
			value = append(value, rest[from:i]...)
			i++
			from = i
		case text.EndingSize(rest[i+1:]) > 0:
			value = append(value, rest[from:i]...)
			i += text.EndingSize(rest[i+1:])
			from = i + 1
		}
	}
	return nil, errors.New("a quote opens here and never closes")
}

func (l *lexer) html() ([]byte, error) {
	rest, depth := l.text[l.pos:], 0
	for i, c := range rest {
		switch c {
		case '<':
			depth++
		case '>':
			if depth--; depth == 0 {
				l.advance(i + 1)
				return rest[1:i], nil
			}
		}
	}
	return nil, errors.New("an HTML string opens here with < and never closes")
}

func (l *lexer) numeral() ([]byte, error) {
	rest := l.text[l.pos:]
	i, digits, point := 0, 0, false
	if rest[0] == '-' {
		i++
	}
	for ; i < len(rest) && (isDigit(rest[i]) || (rest[i] == '.' && !point)); i++ {
		if rest[i] == '.' {
			point = true
		} else {
			digits++
		}
	}
	if digits == 0 {
		return nil, fmt.Errorf("unexpected %s; a name with such a character needs double quotes", text.Quote(rest[:1]))
	}
	end := i
	for end < len(rest) && end < i+20 && (isLetter(rest[end]) || isDigit(rest[end]) || rest[end] == '.') {
		end++
	}
	if end > i && l.split.line == 0 {
		l.split = token{line: l.line, value: rest[:end]}
	}
	l.pos += i
	return rest[:i], nil
}

// Detect reports whether the text starts like a DOT graph.
func Detect(head []byte) bool {
	l := lexer{text: head}
	t, _ := l.next()
	if t.kind == strictKeyword {
		t, _ = l.next()
	}
	if t.kind != graphKeyword && t.kind != digraphKeyword {
		return false
	}
	for t, _ = l.next(); t.isID(); t, _ = l.next() {
		if t, _ = l.next(); t.kind != '+' {
			break
		}
	}
	// "graph x {}" and "graph x {'weight': 2}" are edges as NetworkX writes them.
	rest := head[l.pos:]
	return t.kind == '{' && !bytes.HasPrefix(rest, []byte("'")) && (!bytes.HasPrefix(rest, []byte("}")) || len(bytes.TrimSpace(rest)) == 1)
}

// Resembles reports whether the text starts with digraph and has a brace and an arrow, as faulty DOT would.
func Resembles(head []byte) bool {
	l := lexer{text: head}
	t, _ := l.next()
	return (t.kind == digraphKeyword || t.kind == strictKeyword) && bytes.Contains(head, []byte("->")) && bytes.ContainsAny(head, "{}")
}
