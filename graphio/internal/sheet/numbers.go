package sheet

import (
	"bytes"
	"errors"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/remedy"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// Numbers reads numbers with either decimal mark. A mark before exactly three digits, as in
// 1,234, may group thousands instead; it is read as decimal, and Settle judges that by the whole file.
type Numbers struct {
	Forced       byte
	Delimiter    byte
	point, comma evidence
	plain        []byte
}

type evidence struct {
	decimal      bool // the mark was seen where it can only be decimal
	doubtfulLine int
	doubtful     string
}

// Parse reads a number, and remembers what it shows of the decimal mark.
func (n *Numbers) Parse(line int, b []byte) (float64, error) {
	if n.Forced != ',' {
		if x, err := text.ParseFloat(b); !errors.Is(err, text.ErrNotNumber) {
			if !n.point.decimal && bytes.IndexByte(b, '.') >= 0 {
				n.point.see(line, b, '.')
			}
			return x, err
		}
	}
	return n.parseLocal(line, b)
}

func (e *evidence) see(line int, b []byte, mark byte) {
	if !isGrouped(b, mark) {
		e.decimal = true
	} else if e.doubtfulLine == 0 {
		e.doubtfulLine, e.doubtful = line, string(b)
	}
}

// parseLocal reads decimal commas, grouped thousands and the typographic minus.
func (n *Numbers) parseLocal(line int, b []byte) (float64, error) {
	n.plain = n.plain[:0]
	for _, r := range string(b) {
		switch {
		case r == '\u2212':
			r = '-'
		case r == '\u00a0' || r == '\u202f' || r == '\u2009' || r == '\'' || r == '\u2019':
			r = ' '
		case r > '~':
			return 0, text.ErrNotNumber
		}
		n.plain = append(n.plain, byte(r))
	}
	plain, mark := n.plain, n.Forced
	if last := bytes.LastIndexAny(plain, ".,"); mark == 0 && last >= 0 {
		if mark = plain[last]; bytes.IndexByte(plain, mark) != last {
			mark = '.' + ',' - mark // a repeated mark groups, so the other is decimal
		}
	}
	whole := len(plain)
	if at := bytes.IndexByte(plain, mark); at >= 0 {
		whole, plain[at] = at, '.'
	}
	if at := bytes.IndexAny(plain[:whole], "., "); at >= 0 {
		group := plain[at]
		if !isGrouped(plain[:whole], group) {
			return 0, text.ErrNotNumber
		}
		plain = append(bytes.ReplaceAll(plain[:whole], []byte{group}, nil), plain[whole:]...)
	}
	x, err := text.ParseFloat(plain)
	if err == nil && mark == ',' {
		n.comma.see(line, b, mark)
	} else if err == nil && mark == '.' {
		n.point.see(line, b, mark)
	}
	return x, err
}

// isGrouped reports whether b is a whole number with the mark between its thousands.
func isGrouped(b []byte, mark byte) bool {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		b = b[1:]
	}
	if len(b) < 5 || len(b)%4 == 0 || b[0] == '0' {
		return false
	}
	for i, c := range b {
		if between := (len(b)-i)%4 == 0; (between && c != mark) || (!between && c-'0' > 9) {
			return false
		}
	}
	return true
}

// SayDecimal returns the advice for Settle where the user can name the decimal mark.
func SayDecimal(b *model.Builder) string {
	return b.Phrase("%s or %s says which mark is decimal", remedy.Decimal.Set("point"), remedy.Decimal.Set("comma"))
}

// Settle refuses, or notes, numbers whose decimal mark the file leaves in doubt.
func (n *Numbers) Settle(b *model.Builder, advice string) error {
	const question = "%s may have a decimal mark or a thousands separator"
	pointInDoubt := n.Forced == 0 && n.point.doubtfulLine > 0 && !n.point.decimal
	commaInDoubt := n.Forced == 0 && n.comma.doubtfulLine > 0 && !n.comma.decimal
	refuse := func(e evidence) error {
		return b.Errorf(e.doubtfulLine, question+"; %s", text.Quote(e.doubtful), advice)
	}
	switch {
	case pointInDoubt && (n.comma.decimal || commaInDoubt):
		return refuse(n.point)
	case commaInDoubt && (n.point.decimal || n.Delimiter != ';'):
		return refuse(n.comma)
	case commaInDoubt:
		b.Notef(n.comma.doubtfulLine, question+"; it was read as decimal (%s)", text.Quote(n.comma.doubtful), advice)
	case pointInDoubt && n.Delimiter == ';':
		b.Notef(n.point.doubtfulLine, question+"; it was read as decimal (%s)", text.Quote(n.point.doubtful), advice)
	}
	return nil
}

// Format spells x as the file spells its numbers, and leaves no doubt about the mark.
func (n *Numbers) Format(x float64) string {
	s := text.FormatFloat(x)
	comma := n.Forced == ',' || (n.Forced == 0 && (n.comma.decimal || n.comma.doubtfulLine > 0))
	if (comma || n.Delimiter == ';') && isGrouped([]byte(s), '.') {
		s += "0"
	}
	if !comma || !strings.Contains(s, ".") {
		return s
	}
	if s = strings.Replace(s, ".", ",", 1); n.Delimiter == ',' {
		return Enquote(s)
	}
	return s
}

// IsNumber reports whether b is meant as a number, even one that cannot be used.
func IsNumber(b []byte) bool {
	if len(b) == 0 {
		return false
	}
	if b[0]|0x20-'a' < 26 { // Most cells that are asked about are names, and a failed parse is slow.
		return bytes.EqualFold(b, []byte("nan")) || bytes.EqualFold(b, []byte("inf")) || bytes.EqualFold(b, []byte("infinity"))
	}
	var n Numbers
	_, err := n.Parse(1, b)
	return !errors.Is(err, text.ErrNotNumber)
}
