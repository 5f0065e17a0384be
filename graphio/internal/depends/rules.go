package depends

import (
	"bytes"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// word is a name in a rule.
type word struct {
	name      []byte
	at        text.Span
	orderOnly bool // it follows a |
}

// rule is "targets: prerequisites", perhaps over several lines.
type rule struct {
	line                   int
	targets, prerequisites []word
	colon                  string
}

// ruleScanner yields the rules of a text, and passes over recipes, comments and variables.
type ruleScanner struct {
	*model.Builder
	text      []byte
	pos, line int
	recipes   []word // the first word of each
}

const (
	modifiers = `((export|unexport|override|private)\s+)*`
	assigns   = `\s*(:{1,3}|[?+!])?=`
)

var (
	// notRule matches an assignment, for all targets or for one.
	notRule = regexp.MustCompile(`^\s*` + modifiers + `[^\s:=#]+` + assigns + `|^[^:#]+::?\s*` + modifiers + `[\w.-]+` + assigns)
	// tableLike matches what speaks for a table with colons in it, such as NetworkX's "a b {'weight': 2}".
	tableLike = regexp.MustCompile(`(?m)^[^#\n]*(["'{]|,\S|[^:\s]\t)`)
	// variableRule matches a rule with a variable among its prerequisites.
	variableRule = regexp.MustCompile(`(?m)^[\w./-]+: [^\n,]*\$[({A-Za-z]`)
	// special matches a name that is a setting of make, and no file.
	special = regexp.MustCompile(`^\.(PHONY|SUFFIXES|DEFAULT|PRECIOUS|(NOT)?INTERMEDIATE|SECONDARY|SECONDEXPANSION|DELETE_ON_ERROR|IGNORE|` +
		`LOW_RESOLUTION_TIME|SILENT|EXPORT_ALL_VARIABLES|NOTPARALLEL|ONESHELL|POSIX|WAIT|MAKE|NOEXPORT)$`)
)

// DetectRules reports whether the text starts with rules. Some must have a blank after the colon, and all unless they form a path.
func DetectRules(head []byte) bool {
	s := ruleScanner{Builder: &model.Builder{Source: text.FromBytes("", head)}, text: head, line: 1}
	spaced, tight := false, false
	loose, roles := true, [2]map[string]bool{{}, {}}
	err := s.scan(func(r *rule) error {
		end := r.targets[len(r.targets)-1].at.End
		end += bytes.IndexByte(head[end:], ':') + len(r.colon)
		// In an edge list, a name may hold a colon or end in one.
		hasBlank := end >= len(head) || head[end] <= ' ' || head[end] == '\\'
		spaced, tight = spaced || hasBlank, tight || !hasBlank
		loose = loose && !slices.ContainsFunc(r.prerequisites, func(w word) bool { return bytes.HasSuffix(w.name, []byte(":")) })
		loose = loose && !slices.ContainsFunc(r.targets, func(w word) bool { return string(w.name) == "->" })
		for side, words := range [2][]word{r.targets, r.prerequisites} {
			for _, w := range words {
				roles[side][string(withoutDot(w.name))] = true
			}
		}
		return nil
	})
	if err != nil && len(roles[0]) == 0 && variableRule.Match(head) {
		return true
	}
	if !loose || !spaced || (len(s.recipes) > 0 && len(roles[1]) == 0) {
		return false
	}
	isPath := slices.ContainsFunc(slices.Collect(maps.Keys(roles[1])), func(name string) bool { return roles[0][name] })
	// A fault is the reader's to report only if a path or a recipe shows that these are rules.
	return isPath || len(s.recipes) > 0 || (err == nil && !tight && !tableLike.Match(head))
}

// ReadRules reads make rules. Each target has an edge to each of its prerequisites.
func ReadRules(b *model.Builder) (model.Rewriter, error) {
	source, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	s := ruleScanner{Builder: b, text: source, line: 1}
	var vertices []int32
	expanded, dotted := 0, map[int32]string{} // dotted holds the names that are always spelled one way, with ./
	err = s.scan(func(r *rule) error {
		if len(r.targets) > 1 {
			if expanded += len(r.targets) * len(r.prerequisites); expanded > model.MaxExpansion {
				return b.Errorf(r.line, "rules of several targets expand past the limit of %d edges", model.MaxExpansion)
			}
		}
		vertices = vertices[:0]
		for _, w := range slices.Concat(r.targets, r.prerequisites) {
			name, known := withoutDot(w.name), b.Index.Len()
			v, err := b.Vertex(r.line, name)
			if err != nil {
				return err
			}
			if int(v) == known && len(name) < len(w.name) {
				dotted[v] = string(w.name)
			} else if dotted[v] != string(w.name) {
				delete(dotted, v)
			}
			vertices = append(vertices, v)
		}
		for _, to := range vertices[len(r.targets):] {
			for _, from := range vertices[:len(r.targets)] {
				if err := b.Edge(r.line, from, to, 1); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, w := range s.recipes {
		if _, isTarget := b.Index.Find(w.name); isTarget && len(b.From) == 0 {
			return nil, b.Errorf(1+text.CountLines(source[:w.at.Start]), "a line that starts with a tab is a recipe; put %s after its target's colon", text.Quote(w.name))
		}
	}
	b.Names = b.Index.Strings()
	for v, name := range dotted {
		b.Names[v] = name
	}
	b.Notef(0, "read as make rules: each target has an edge to each of its prerequisites")
	return rewriteRules, nil
}

func (s *ruleScanner) scan(visit func(*rule) error) error {
	var r rule
	for inRule := false; s.pos < len(s.text); {
		if s.Source.Interrupted(s.line) {
			return s.Source.Err()
		}
		r.line = s.line
		whole := s.logicalLine()
		line := whole.Of(s.text)
		trimmed := bytes.TrimSpace(line)
		switch {
		case len(trimmed) == 0 || trimmed[0] == '#':
		case line[0] == '\t' && inRule:
			s.recipes = append(s.recipes, word{name: bytes.Fields(trimmed)[0], at: whole})
		case bytes.IndexByte(line, '=') >= 0 && notRule.Match(line):
		default:
			if err := s.split(whole, &r); err != nil {
				return s.Errorf(r.line, "%s %w", text.Quote(trimmed), err)
			}
			inRule = line[0] != '\t'
			if r.targets = slices.DeleteFunc(r.targets, isSpecial); len(r.targets) == 0 {
				continue
			}
			if err := visit(&r); err != nil {
				return err
			}
		}
	}
	return nil
}

// logicalLine passes over a line and those that a backslash joins to it.
func (s *ruleScanner) logicalLine() text.Span {
	for start := s.pos; ; {
		length, next := text.CutLine(s.text[s.pos:])
		end := s.pos + length
		joined := (length-len(bytes.TrimRight(s.text[s.pos:end], `\`)))%2 == 1
		if s.pos, s.line = s.pos+next, s.line+1; !joined || s.pos == len(s.text) {
			return text.Span{Start: start, End: end}
		}
	}
}

// split finds the names of a rule. Commas may part them too, as people write them.
func (s *ruleScanner) split(whole text.Span, r *rule) error {
	r.targets, r.prerequisites, r.colon = r.targets[:0], r.prerequisites[:0], ""
	b, orderOnly, commas := s.text[:whole.End], false, 0
	for i := whole.Start; i < len(b) && b[i] != '#' && b[i] != ';'; i++ {
		switch c := b[i]; {
		case c <= ' ' || isContinuation(b, i):
		case c == ',':
			commas++
		case c == '&' && r.colon == "" && bytes.HasPrefix(b[i+1:], []byte(":")): // targets that one recipe makes together
		case c == '|':
			orderOnly = true
		case c == ':' && r.colon == "":
			if r.colon = ":"; bytes.HasPrefix(b[i:], []byte("::")) {
				r.colon, i = "::", i+1
			}
		default:
			w, err := readWord(b, i, r.colon == "")
			if err != nil {
				return err
			}
			if i, w.orderOnly = w.at.End-1, orderOnly; r.colon == "" {
				r.targets = append(r.targets, w)
			} else if !isSpecial(w) {
				r.prerequisites = append(r.prerequisites, w)
			}
		}
	}
	switch {
	case r.colon == "" || len(r.targets) == 0:
		return errors.New(`is not a rule such as "target: a b c"; directives such as include and ifdef are not followed`)
	case commas > 0 && commas < len(r.targets)+len(r.prerequisites)-2:
		return errors.New("parts names by both commas and blanks; write a blank in a name as \"\\ \"")
	case slices.ContainsFunc(r.targets, opensList), slices.ContainsFunc(r.prerequisites, opensList):
		return errors.New("has a list in brackets, as YAML does; remove the brackets, or convert the file to JSON")
	}
	return nil
}

// opensList tells "[a" and "[a]" from a file such as [id].js.
func opensList(w word) bool {
	return w.name[0] == '[' && !bytes.Contains(w.name[:len(w.name)-1], []byte("]"))
}

func isSpecial(w word) bool { return w.name[0] == '.' && special.Match(w.name) }

func isContinuation(b []byte, i int) bool {
	return b[i] == '\\' && (i+1 == len(b) || text.EndingSize(b[i+1:]) > 0)
}

// readWord undoes the escapes that compilers write.
func readWord(b []byte, start int, isTarget bool) (word, error) {
	var w word
	i := start
	for ; i < len(b) && b[i] > ' ' && strings.IndexByte("#;|,", b[i]) < 0 && !isContinuation(b, i); i++ {
		c, rest := b[i], b[i+1:]
		if isTarget && ((c == ':' && !isInnerColon(b[start:], i-start)) || (c == '&' && bytes.HasPrefix(rest, []byte(":")))) {
			break
		}
		switch {
		case len(rest) > 0 && ((c == '\\' && strings.IndexByte(" #:;|,%", rest[0]) >= 0) || (c == '$' && rest[0] == '$')):
			i++
		case c == '%' && (isTarget || endsInColon(rest)), c == '*', c == '$' && len(rest) > 0 && rest[0] > ' ':
			return w, errors.New("has a variable, a wildcard or a pattern, which is not expanded; give plain rules, as a compiler's -M prints them")
		}
		w.name = append(w.name, b[i])
	}
	if bytes.HasSuffix(w.name, []byte(`\`)) {
		return w, errors.New("has a name that ends in a backslash, which could as well continue the line")
	}
	w.at = text.Span{Start: start, End: i}
	return w, nil
}

// endsInColon reports whether the rest of a word is followed by a colon, as the pattern of a static pattern rule is.
func endsInColon(rest []byte) bool {
	end := bytes.IndexFunc(rest, func(r rune) bool { return r <= ' ' || r == ':' })
	return end >= 0 && bytes.HasPrefix(bytes.TrimLeft(rest[end:], " \t"), []byte(":"))
}

// withoutDot drops a leading ./, as make does.
func withoutDot(name []byte) []byte {
	for bytes.HasPrefix(name, []byte("./")) && len(bytes.TrimLeft(name[1:], "/")) > 0 {
		name = bytes.TrimLeft(name[1:], "/")
	}
	return name
}

// isInnerColon reports whether a colon is part of a name, as in C:\a.o or //app:main, because a later one ends the targets.
func isInnerColon(b []byte, i int) bool {
	rest := b[i+1:]
	end := bytes.IndexFunc(rest, func(r rune) bool { return r <= ' ' || r == ':' })
	return end > 0 && rest[end] == ':'
}
