package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Mark is the byte-order mark as UTF-8.
const Mark = "\ufeff"

type charset int

const (
	ascii charset = iota // until the first byte above 127 decides
	utf8Set
	singleByte
	binaryData // not text, and passed on as it is
	utf16LE
	utf16BE
)

// Encoding is how a file stores its text. The zero value writes plain UTF-8.
type Encoding struct {
	charset  charset
	marked   bool
	table    *charmap.Charmap // for singleByte
	declared bool             // by the file itself
	// Windows-1252 spells a UTF-8 sequence by chance, but seldom; these count both kinds.
	sequences, strays int
}

// Guessed reports whether the text was taken for Windows-1252 because it is not UTF-8.
func (e Encoding) Guessed() bool { return e.charset == singleByte && !e.declared }

// Narrow returns the encoding without a mark, and UTF-8 in place of UTF-16.
func (e Encoding) Narrow() Encoding {
	if e.charset == singleByte {
		return e
	}
	return Encoding{}
}

func (e Encoding) wide() bool { return e.charset == utf16LE || e.charset == utf16BE }

func (e Encoding) unit(b []byte) rune {
	if e.charset == utf16BE {
		return rune(binary.BigEndian.Uint16(b))
	}
	return rune(binary.LittleEndian.Uint16(b))
}

var (
	errMixed     = errors.New("the file mixes UTF-8 with another encoding; save all of it as UTF-8")
	errSurrogate = errors.New("the UTF-16 text is damaged or cut short")
	errDeclared  = errors.New("this is not text in the encoding that the file declares; correct the declaration, or save the file as UTF-8")
	errUTF32     = errors.New("UTF-32 is not read; save the file as UTF-8")
)

// sniffEncoding reads the mark, if any, and returns its length.
func sniffEncoding(head []byte) (Encoding, int, error) {
	starts := func(s string) bool { return bytes.HasPrefix(head, []byte(s)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return Encoding{}, 0, errUTF32
	case starts(Mark):
		return Encoding{charset: utf8Set, marked: true}, len(Mark), nil
	case starts("\xff\xfe"):
		return Encoding{charset: utf16LE, marked: true}, 2, nil
	case starts("\xfe\xff"):
		return Encoding{charset: utf16BE, marked: true}, 2, nil
	}
	// Without a mark, UTF-16 shows as the zero halves of separators and line ends.
	head = head[:min(len(head), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > 4*zeros[0] && 16*zeros[1] > len(head) && zeros[1] > 1:
		return Encoding{charset: utf16LE}, 0, nil
	case zeros[0] > 4*zeros[1] && 16*zeros[0] > len(head) && zeros[0] > 1:
		return Encoding{charset: utf16BE}, 0, nil
	}
	return declaredEncoding(head), 0, nil
}

var xmlDeclaration = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)`)

// declaredEncoding follows an XML declaration. One that it does not know leaves the encoding open.
func declaredEncoding(head []byte) Encoding {
	match := xmlDeclaration.FindSubmatch(head)
	if match == nil {
		return Encoding{}
	}
	plain := strings.NewReplacer("-", "", "_", "", " ", "", "latin1", "iso88591", "latin2", "iso88592", "cp125", "windows125").Replace
	name := plain(plain(strings.ToLower(string(match[1]))))
	for _, known := range charmap.All {
		if table, ok := known.(*charmap.Charmap); ok && plain(strings.ToLower(table.String())) == name {
			return Encoding{charset: singleByte, table: table, declared: true}
		}
	}
	if name == "utf8" {
		return Encoding{charset: utf8Set, declared: true}
	}
	return Encoding{}
}

// Declared reports whether the file named its encoding, and was read in it.
func (e Encoding) Declared() bool { return e.declared || e.marked || e.wide() }

// decode appends raw to dst as UTF-8 and returns how much of raw it used. Unless
// last is set, it leaves a character that is not complete. On a fault, dst ends there.
func (e *Encoding) decode(dst, raw []byte, last bool) (out []byte, used int, err error) {
	if e.wide() {
		return e.decodeWide(dst, raw, last)
	}
	if e.charset == binaryData {
		return append(dst, raw...), len(raw), nil
	}
	if !last {
		raw = raw[:wholeRunes(raw)]
	}
	if isASCII(raw) {
		return append(dst, raw...), len(raw), nil
	}
	if e.charset != singleByte && utf8.Valid(raw) {
		e.charset = utf8Set
		return append(dst, raw...), len(raw), nil
	}
	switch first := e.census(raw); {
	case e.declared && e.charset == utf8Set:
		return append(dst, raw[:first]...), first, errDeclared
	case e.declared:
	case e.charset == utf8Set || 10*e.sequences >= e.strays:
		return append(dst, raw[:first]...), first, errMixed
	default:
		e.charset, e.table = singleByte, charmap.Windows1252
	}
	for i, b := range raw {
		r := e.table.DecodeByte(b)
		if r == utf8.RuneError && b >= 0xa0 {
			return dst, i, errDeclared
		} else if r == utf8.RuneError {
			r = rune(b) // unassigned control codes must stay distinct
		}
		dst = utf8.AppendRune(dst, r)
	}
	return dst, len(raw), nil
}

func (e *Encoding) decodeWide(dst, raw []byte, last bool) (out []byte, used int, err error) {
	for used+2 <= len(raw) {
		r, size := e.unit(raw[used:]), 2
		if utf16.IsSurrogate(r) {
			if used+4 > len(raw) {
				break
			}
			if r, size = utf16.DecodeRune(r, e.unit(raw[used+2:])), 4; r == utf8.RuneError {
				return dst, used, errSurrogate
			}
		}
		dst = utf8.AppendRune(dst, r)
		used += size
	}
	if last && used < len(raw) {
		err = errSurrogate
	}
	return dst, used, err
}

// wholeRunes returns the length of b without a last UTF-8 sequence that is cut short.
func wholeRunes(b []byte) int {
	for i := len(b) - 1; i >= 0 && i > len(b)-utf8.UTFMax; i-- {
		if utf8.RuneStart(b[i]) {
			if !utf8.FullRune(b[i:]) {
				return i
			}
			break
		}
	}
	return len(b)
}

func isASCII(b []byte) bool {
	var seen uint64
	for ; len(b) >= 32; b = b[32:] {
		seen |= binary.LittleEndian.Uint64(b) | binary.LittleEndian.Uint64(b[8:]) |
			binary.LittleEndian.Uint64(b[16:]) | binary.LittleEndian.Uint64(b[24:])
	}
	for _, c := range b {
		seen |= uint64(c)
	}
	return seen&0x8080808080808080 == 0
}

// census counts UTF-8 sequences and stray bytes. It returns the first stray, or else the first sequence.
func (e *Encoding) census(b []byte) int {
	sequence, stray := len(b), len(b)
	for i := 0; i < len(b); {
		r, size := utf8.DecodeRune(b[i:])
		if size > 1 {
			e.sequences, sequence = e.sequences+1, min(sequence, i)
		} else if r == utf8.RuneError {
			e.strays, stray = e.strays+1, min(stray, i)
		}
		i += size
	}
	if stray < len(b) {
		return stray
	}
	return sequence
}

// encode appends whole characters of UTF-8 to dst, in this encoding.
func (e Encoding) encode(dst, b []byte) []byte {
	var order binary.AppendByteOrder = binary.LittleEndian
	if e.charset == utf16BE {
		order = binary.BigEndian
	}
	var units [2]uint16
	for _, r := range string(b) {
		if e.wide() {
			for _, unit := range utf16.AppendRune(units[:0], r) {
				dst = order.AppendUint16(dst, unit)
			}
		} else if c, ok := e.table.EncodeRune(r); ok {
			dst = append(dst, c)
		} else {
			dst = append(dst, byte(r)) // an unassigned byte, as decode kept it
		}
	}
	return dst
}
