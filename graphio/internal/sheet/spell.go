package sheet

import (
	"slices"
	"strings"
	"unicode"
)

// Enquote puts text in double quotes and doubles those inside.
func Enquote(s string) string { return `"` + strings.ReplaceAll(s, `"`, `""`) + `"` }

// SpellWord returns a name as a field between blanks, quoted if it could be read as anything else.
func SpellWord(name string) string {
	if needsQuotes(name) || strings.ContainsFunc(name, unicode.IsSpace) || IsConnector(name) || OpenBrackets(name) != 0 || strings.HasSuffix(name, ":") {
		return Enquote(name)
	}
	return name
}

// IsConnector reports whether a word is one that people put between the ends of an edge.
func IsConnector(word string) bool {
	return slices.Contains([]string{"->", "-->", "=>", "→", "<-", "<->", "--"}, word)
}

// SpellCell returns a name as a CSV field that a spreadsheet takes for text.
func SpellCell(name string) string {
	if runsAsFormula(name) {
		name = "'" + name
	}
	if needsQuotes(name) {
		return Enquote(name)
	}
	return name
}

// StandsAlone reports whether a name on a line of its own reads back as itself without quotes.
func StandsAlone(name string) bool {
	isComment := Dialect{MarksAreNames: true}.CommentMark([]byte(name), 0) > 0
	return name != "" && name[0] != '"' && !isComment && strings.TrimSpace(name) == name &&
		!strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '\ufeff' })
}

// Unguard undoes the apostrophe that SpellCell adds.
func Unguard(name string) string {
	if rest, ok := strings.CutPrefix(name, "'"); ok && runsAsFormula(rest) {
		return rest
	}
	return name
}

// runsAsFormula looks past blanks, which spreadsheets may trim, and past
// apostrophes, so that guarding can be undone.
func runsAsFormula(name string) bool {
	name = strings.TrimLeftFunc(name, func(r rune) bool { return r == '\'' || (r >= ' ' && unicode.IsSpace(r)) })
	return name != "" && strings.IndexByte("=+-@\t\r\n", name[0]) >= 0
}

func needsQuotes(name string) bool {
	return name == "" || strings.IndexByte("#%{[<*", name[0]) >= 0 || (Dialect{}).CommentMark([]byte(name), 0) > 0 ||
		strings.ContainsAny(name, "\",;|\t\r\n\f\v\x1a\ufeff") || strings.TrimSpace(name) != name
}
