package result

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/decycle-go/decycle/internal/gziplimit"
)

// decoder reads JSON as a stream. encoding/json would replace the bytes of a
// name that are not UTF-8, accept a repeated field, and hold the whole text.
//
// Package jsontext streams, but it refuses or replaces the escapes \udc80 to \udcff
// in which those bytes are saved, so names would still need the code below. Nor would
// it save time: its tokens alone take half as long as all of [Read], on a result of 60 MB.
//
// After its first error it acts as if the input had ended.
type decoder struct {
	in *bufio.Reader
	// ahead is what in has buffered, of which the bytes before at have been taken.
	ahead []byte
	at    int
	err   error
	line  int
	field string         // being read, for errors
	lines map[string]int // where each field was met
	token []byte
	// texts is shared by many strings.
	texts strings.Builder

	// zipped is the source of in, if the file has gzip, and items counts the values read so far.
	zipped *gziplimit.Reader
	items  int64
}

func newDecoder(r io.Reader) *decoder {
	d := &decoder{in: bufio.NewReaderSize(r, flushSize), line: 1, lines: map[string]int{}}
	if d.startsWith(gziplimit.Magic) {
		d.zipped = gziplimit.NewReader(d.in)
		d.in = bufio.NewReaderSize(d.zipped, flushSize)
	}
	const byteOrderMark = "\ufeff"
	switch {
	case d.startsWith(byteOrderMark):
		_, _ = d.in.Discard(len(byteOrderMark)) // which is buffered
	case d.startsWith("\xff\xfe") || d.startsWith("\xfe\xff"):
		// Windows PowerShell saves "> result.json" as UTF-16.
		d.in = bufio.NewReaderSize(unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Reader(d.in), flushSize)
	}
	return d
}

func (d *decoder) startsWith(prefix string) bool {
	start, err := d.in.Peek(len(prefix))
	if d.err == nil && !errors.Is(err, io.EOF) {
		d.err = err
	}
	return string(start) == prefix
}

// A gzip file may hold freeItems values, and itemsPerByte more for each of its bytes. A value takes many times
// the memory of its text, so the limit on the text is too loose. Real results hold about one value a byte.
const (
	freeItems    = 1 << 20
	itemsPerByte = 100
)

var errTooDense = fmt.Errorf("gzip expands past the limit of %d values a byte; unpack the file first if that is meant", itemsPerByte)

const endOfFile = -1

func describe(c int) string {
	switch {
	case c == endOfFile:
		return "the end of the file"
	case c >= utf8.RuneSelf:
		return fmt.Sprintf("byte %#x", c)
	}
	return strconv.QuoteRune(rune(c))
}

func (d *decoder) fail(format string, args ...any) {
	if d.err != nil {
		return
	}
	reason := fmt.Sprintf(format, args...)
	if d.field != "" {
		reason = fmt.Sprintf("in %q: %s", d.field, reason)
	}
	cause := &FormatError{d.line, reason}
	if d.err = cause; d.field == "proof" {
		d.err = &ProofError{cause}
	}
}

// refill reports whether there is more to take, once all that was buffered is gone.
func (d *decoder) refill() bool {
	if d.err == nil && d.zipped != nil && d.items > freeItems+itemsPerByte*d.zipped.Packed() {
		d.err = errTooDense
	}
	if d.err != nil {
		return false
	}
	_, _ = d.in.Discard(len(d.ahead)) // which is buffered
	_, err := d.in.Peek(1)
	d.ahead, _ = d.in.Peek(d.in.Buffered())
	if d.at = 0; !errors.Is(err, io.EOF) {
		d.err = err
	}
	return err == nil
}

func (d *decoder) take() int {
	if (d.err != nil || d.at == len(d.ahead)) && !d.refill() {
		return endOfFile
	}
	d.at++
	return int(d.ahead[d.at-1])
}

// putBack undoes the take that returned c.
func (d *decoder) putBack(c int) {
	if c != endOfFile {
		d.at--
	}
}

// peek skips blanks and returns the next byte without taking it.
func (d *decoder) peek() int {
	for d.err == nil && (d.at < len(d.ahead) || d.refill()) {
		for k, c := range d.ahead[d.at:] {
			if c == '\n' {
				d.line++
			} else if c != ' ' && c != '\t' && c != '\r' {
				d.at += k
				return int(c)
			}
		}
		d.at = len(d.ahead)
	}
	return endOfFile
}

func (d *decoder) accept(want byte) bool {
	if d.peek() != int(want) {
		return false
	}
	d.at++
	return true
}

// plainInteger reads a whole number of the usual kind where it lies, or else reads nothing.
func (d *decoder) plainInteger() (x int64, ok bool) {
	const safeDigits = 18
	if d.peek() == endOfFile {
		return 0, false
	}
	ahead, digits := d.ahead[d.at:min(d.at+safeDigits+1, len(d.ahead))], 0
	for ; digits < len(ahead)-1 && ahead[digits]-'0' <= 9; digits++ {
		x = 10*x + int64(ahead[digits]-'0')
	}
	if end := ahead[digits]; digits == 0 || (ahead[0] == '0' && digits > 1) || (end != ',' && end != ']' && end != '}') {
		return 0, false
	}
	d.at += digits
	return x, true
}

func (d *decoder) expect(want byte, what string) {
	if !d.accept(want) {
		d.fail("expected %s, found %s", what, describe(d.peek()))
	}
}

func (d *decoder) sequence(closing byte, separators string, item func()) {
	if d.accept(closing) {
		return
	}
	for more := true; more; more = d.accept(',') {
		d.items++
		item()
	}
	d.expect(closing, separators)
}

func (d *decoder) array(item func()) {
	d.expect('[', "a list")
	d.sequence(']', "',' or ']'", item)
}

// members reads an object. The key is valid until member reads its value.
func (d *decoder) members(member func(key []byte)) {
	d.expect('{', "an object")
	d.sequence('}', "',' or '}'", func() {
		key := d.quoted()
		d.expect(':', "':'")
		member(key)
	})
}

func (d *decoder) distinctMembers(seen map[string]bool, member func(key string)) {
	d.members(func(raw []byte) {
		key := string(raw)
		if seen[key] {
			d.fail("%q appears twice", key)
		}
		seen[key] = true
		member(key)
	})
}

// record reads an object that may have only the given keys, and must have the first few.
func (d *decoder) record(keys []string, required int, member func(key string)) {
	seen := 0
	d.members(func(key []byte) {
		switch i := slices.Index(keys, string(key)); {
		case i < 0:
			d.fail("unknown field %q", string(key))
		case seen&(1<<i) != 0:
			d.fail("%q appears twice", keys[i])
		default:
			seen |= 1 << i
			member(keys[i])
		}
	})
	for i, key := range keys[:required] {
		if seen&(1<<i) == 0 {
			d.fail("an entry has no %q", key)
		}
	}
}

// word reads a number or a literal.
func (d *decoder) word(what string) []byte {
	d.token = d.token[:0]
	first := d.peek()
	c := d.take()
	for ; c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '-' || c == '+' || c == '.'; c = d.take() {
		d.token = append(d.token, byte(c))
	}
	d.putBack(c)
	if len(d.token) == 0 {
		d.fail("expected %s, found %s", what, describe(first))
	}
	return d.token
}

func (d *decoder) boolean() bool {
	word := string(d.word("true or false"))
	if word != "true" && word != "false" {
		d.fail("expected true or false, found %.40s", word)
	}
	return word == "true"
}

// numeral reads the text of a number, leaving strconv only what JSON allows too.
func (d *decoder) numeral() []byte {
	word := d.word("a number")
	digits := bytes.TrimPrefix(word, []byte("-"))
	isDigit := func(i int) bool { return i < len(digits) && digits[i] >= '0' && digits[i] <= '9' }
	point := bytes.IndexByte(digits, '.')
	if !isDigit(0) || digits[0] == '0' && isDigit(1) || point >= 0 && !isDigit(point+1) || bytes.ContainsAny(digits, "xX") {
		d.fail("expected a number, found %.40s", word)
	}
	return word
}

func (d *decoder) number() float64 {
	if x, ok := d.plainInteger(); ok {
		return float64(x)
	}
	word := d.numeral()
	x, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		d.fail("%.40s is not a finite number", word)
	}
	return x
}

func (d *decoder) count() int {
	x := d.number()
	if x < 0 || x > min(1<<53, math.MaxInt) || x != math.Trunc(x) {
		d.fail("%v is not a count", x)
		return 0
	}
	return int(x)
}

func (d *decoder) text() string {
	token := d.quoted()
	if d.texts.Cap()-d.texts.Len() < len(token) {
		d.texts.Reset()
		d.texts.Grow(len(token) + flushSize/8)
	}
	d.texts.Write(token)
	return d.texts.String()[d.texts.Len()-len(token):]
}

// quoted reads a string, which is valid until the next token is read.
func (d *decoder) quoted() []byte {
	d.token = d.token[:0]
	d.expect('"', "a string")
	for {
		plain := d.at
		for plain < len(d.ahead) && d.ahead[plain] >= ' ' && d.ahead[plain] != '"' && d.ahead[plain] != '\\' {
			plain++
		}
		d.token, d.at = append(d.token, d.ahead[d.at:plain]...), plain
		switch c := d.take(); {
		case c == '"':
			return d.token
		case c == '\\':
			d.escape()
		case c < ' ':
			d.fail("a string runs into %s", describe(c))
			return nil
		default:
			d.token = append(d.token, byte(c))
		}
	}
}

func (d *decoder) escape() {
	const letters, meanings = `"\/bfnrt`, "\"\\/\b\f\n\r\t"
	c := d.take()
	if i := bytes.IndexByte([]byte(letters), byte(c)); i >= 0 {
		d.token = append(d.token, meanings[i])
		return
	}
	if c != 'u' {
		d.fail("a backslash is followed by %s", describe(c))
		return
	}
	switch r := d.codeUnit(); {
	case !utf16.IsSurrogate(r):
		d.token = utf8.AppendRune(d.token, r)
	case r >= strayByteBase+utf8.RuneSelf && r <= strayByteBase+math.MaxUint8:
		d.token = append(d.token, byte(r-strayByteBase))
	default:
		whole := utf8.RuneError
		if slash, u := d.take(), d.take(); slash == '\\' && u == 'u' {
			whole = utf16.DecodeRune(r, d.codeUnit())
		}
		if whole == utf8.RuneError {
			d.fail(`\u%04x is half of a character`, r)
		}
		d.token = utf8.AppendRune(d.token, whole)
	}
}

func (d *decoder) codeUnit() rune {
	var digits [4]byte
	for i := range digits {
		digits[i] = byte(d.take())
	}
	unit, err := strconv.ParseUint(string(digits[:]), 16, 16)
	if err != nil {
		d.fail(`\u needs four hexadecimal digits`)
	}
	return rune(unit)
}
