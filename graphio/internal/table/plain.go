package table

import (
	"encoding/binary"
	"math/bits"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// This file is the fast path for the rows that large files consist of: two bare
// names and perhaps a weight. It leaves any other row to the scanner.

// batchSize is the number of rows whose names are looked up together, so that their cache misses overlap.
const batchSize = 128

type batch struct {
	keys     [2 * batchSize]model.Key
	vertices [2 * batchSize]int32
	weights  [batchSize]float64
}

// isPlain reports whether the layout allows the fast path.
func (l *layout) isPlain() bool {
	return l.from == 0 && l.to == 1 && (l.weight == 2 || l.weight < 0) && !l.exact && !l.ruled && l.typeColumn < 0
}

// readPlainRows reads up to the first row that is not plain, or nearly to the end of the window.
func (e *edgeReader) readPlainRows() error {
	for {
		window := e.Source.Window()
		rows, size := e.splitPlainRows(window)
		if rows == 0 {
			return nil
		}
		vertices := e.batch.vertices[:2*rows]
		e.Index.AddAll(window, e.batch.keys[:2*rows], vertices)
		e.Source.Skip(size)
		e.Source.Line += rows
		if err := e.Edges(e.Source.Line-1, vertices, e.batch.weights[:rows]); err != nil || rows < batchSize {
			return err
		}
		if err := e.Source.Err(); err != nil {
			return err
		}
	}
}

// splitPlainRows fills the batch and returns its number of rows and bytes.
func (e *edgeReader) splitPlainRows(b []byte) (rows, size int) {
	// Between blanks a tab separates too.
	separator, other := e.separator, e.separator
	if separator == blanks {
		other = '\t'
	}
	for ; rows < batchSize; rows++ {
		from, to := &e.batch.keys[2*rows], &e.batch.keys[2*rows+1]
		i := plainName(b, size, from)
		if i < 0 || (b[i] != separator && b[i] != other) {
			break
		}
		if i = plainName(b, i+1, to); i < 0 {
			break
		}
		e.batch.weights[rows] = 1
		if b[i] == separator || b[i] == other {
			if i = e.plainWeight(b, i+1, rows); i < 0 {
				break
			}
		} else if e.expectsWeight() {
			break
		}
		if b[i] == '\r' && b[i+1] == '\n' {
			i++
		}
		if b[i] != '\n' || (e.header != nil && string(from.Of(b)) == e.header[0]) {
			break
		}
		size = i + 1
	}
	return rows, size
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// plainName reads a bare name into a key and returns the position after it, where at least
// two more bytes lie. It returns -1 for a name that needs care.
func plainName(b []byte, start int, key *model.Key) int {
	if start+16 > len(b) {
		return -1
	}
	// Find the first byte that is no digit, and add up those before it in three multiplications.
	word := binary.LittleEndian.Uint64(b[start:]) ^ '0'*lowBits
	length := bits.TrailingZeros64((word|(word+(0x80-10)*lowBits))&highBits) / 8
	if end := start + length; length > 0 && endsName(b[end]) && (length == 1 || byte(word) != 0) {
		word <<= (64 - 8*length) & 63
		word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
		word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
		*key = model.Key{Span: text.Span{Start: start, End: end}, Value: int32(word * (10000<<32 + 1) >> 32)}
		return end
	}
	return plainWord(b, start, key)
}

func plainWord(b []byte, start int, key *model.Key) int {
	switch first := b[start]; {
	case first == '"', first == '#', first == '%', first == '`', first == text.Mark[0], first == noBreakSpace[0]:
		return -1
	case first == '/' && b[start+1] == '/' && (b[start+2] == '/' || endsName(b[start+2])):
		return -1
	}
	end := start
	for end+2 < len(b) && !endsName(b[end]) {
		end++
	}
	if end == start || end+2 >= len(b) || end-start > model.MaxName || (b[end-1] == noBreakSpace[1] && b[end-2] == noBreakSpace[0]) {
		return -1
	}
	*key = model.Key{Span: text.Span{Start: start, End: end}, Value: -1}
	return end
}

// endsName is true for control characters, the space and every separator.
func endsName(c byte) bool {
	const below64 = 1<<(' '+1) - 1 | 1<<',' | 1<<';'
	return uint64(below64)>>c&1 != 0 || c == '|'
}

// plainWeight reads the third field of a row like plainName. It may be a NetworkX dictionary.
func (e *edgeReader) plainWeight(b []byte, start, row int) int {
	end := start
	for end+2 < len(b) && b[end] > ' ' && b[end] != e.separator {
		end++
	}
	if end+2 >= len(b) || !atLineEnd(b, end) {
		return -1
	}
	spelled := b[start:end]
	if (len(spelled) == 0 && !e.expectsWeight()) || (e.weight == 2 && string(spelled) == "{}") {
		return end
	}
	if e.weight != 2 || len(spelled) == 0 || spelled[0]-'0' > 9 {
		return -1
	}
	if e.Unweighted {
		e.IgnoredWeights = true
		return end
	}
	weight, err := e.numbers.parse(e.Source.Line+row, spelled)
	if err != nil {
		return -1
	}
	e.batch.weights[row], e.foundWeight = weight, true
	return end
}
