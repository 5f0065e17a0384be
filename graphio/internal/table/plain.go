package table

import (
	"cmp"
	"encoding/binary"
	"math/bits"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/sheet"
	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/internal/pages"
)

// This file is the fast path for the rows that large files consist of: two bare
// names and perhaps a weight. It leaves any other row to the scanner.

const (
	// lookupRows is the number of rows whose names are looked up together, so that their cache misses overlap.
	lookupRows = 128
	// A batch has up to mostRows. From fewestAside on, it repays being added on another goroutine.
	mostRows, fewestAside = 1 << 14, 1 << 9
)

// batch holds rows that have been split, but whose names have not been looked up.
type batch struct {
	text    []byte
	keys    []model.Key
	weights []float64
	line    int // of the first row
}

// isPlain reports whether the layout allows the fast path.
func (l *layout) isPlain() bool {
	return l.FromColumn == 0 && l.ToColumn == 1 && (l.WeightColumn == 2 || l.WeightColumn < 0) && !l.exact && !l.ruled && l.typeColumn < 0
}

// readPlainRows reads up to the first row that is not plain, or nearly to the end of the input.
func (e *edgeReader) readPlainRows() error {
	var adder *adder // nil while the graph is this goroutine's
	edges, room := len(e.From), cap(e.From)
	for turn, more := 0, true; more; turn++ {
		next, window := &e.batches[turn%len(e.batches)], e.Source.Window()
		size := e.splitPlainRows(window, next)
		rows := len(next.weights)
		e.testBatch(edges, next, window)
		next.line = e.Source.Line
		e.Source.Skip(size)
		e.Source.Line += rows
		if edges += rows; edges > room || rows < fewestAside {
			if err := cmp.Or(adder.finish(), e.Reserve(next.line, rows)); err != nil {
				return err
			}
			adder, room = nil, cap(e.From)
		}
		if rows < fewestAside {
			return e.addBatch(next, window)
		}
		if adder == nil {
			adder = e.startAdder()
		}
		next.text = append(next.text[:0], window[:size]...)
		adder.batches <- next
		if err := e.Source.Err(); err != nil {
			return cmp.Or(adder.finish(), err)
		}
		more = rows == mostRows || (len(window)-size < shortRest && e.Source.Fill())
	}
	return adder.finish()
}

// adder adds batches on a goroutine of its own.
type adder struct {
	batches chan *batch
	done    chan error
}

func (e *edgeReader) startAdder() *adder {
	// One batch is being split and one added, and the rest may wait.
	a := &adder{make(chan *batch, len(e.batches)-2), make(chan error)}
	go func() {
		var err error
		for b := range a.batches {
			if err == nil {
				err = e.addBatch(b, b.text)
			}
		}
		a.done <- err
	}()
	return a
}

// finish waits for all batches, and returns the first error. The adder may be nil.
func (a *adder) finish() error {
	if a == nil {
		return nil
	}
	close(a.batches)
	return <-a.done
}

// shortRest is more than is left of a window when only its end has stopped the splitting.
const shortRest = 512

// addBatch touches only the graph and its names, for which there is room.
func (e *edgeReader) addBatch(b *batch, text []byte) error {
	var room [2 * lookupRows]int32
	for first := 0; first < len(b.weights); first += lookupRows {
		end := min(first+lookupRows, len(b.weights))
		vertices := room[:2*(end-first)]
		e.Index.AddAll(text, b.keys[2*first:2*end], vertices)
		if err := e.Edges(b.line+first, vertices, b.weights[first:end]); err != nil {
			return err
		}
	}
	return nil
}

// splitPlainRows fills a batch and returns its number of bytes.
func (e *edgeReader) splitPlainRows(b []byte, into *batch) (size int) {
	most := min(mostRows, len(b)/len("a b\n"))
	if most > cap(into.weights) {
		into.keys, into.weights = pages.Make[model.Key](2*most), make([]float64, most)
	}
	keys, weights, rows := into.keys[:2*most], into.weights[:most], 0
	// Between blanks a tab separates too.
	separator, other := e.Delimiter, e.Delimiter
	if separator == sheet.Blanks {
		other = '\t'
	}
	for ; rows < most; rows++ {
		from, to := &keys[2*rows], &keys[2*rows+1]
		i := plainName(b, size, from)
		if i < 0 || (b[i] != separator && b[i] != other) {
			break
		}
		if i = plainName(b, i+1, to); i < 0 {
			break
		}
		weights[rows] = 1
		if b[i] == separator || b[i] == other {
			if i = e.plainWeight(b, i+1, rows, &weights[rows]); i < 0 {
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
	into.keys, into.weights = keys[:2*rows], weights[:rows]
	return size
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
	case first == '"', first == '#', first == '%', first == '`', first == text.Mark[0], first == sheet.NoBreakSpace[0]:
		return -1
	case first == '/' && b[start+1] == '/' && (b[start+2] == '/' || endsName(b[start+2])):
		return -1
	}
	end := start
	for end+2 < len(b) && !endsName(b[end]) {
		end++
	}
	if end == start || end+2 >= len(b) || end-start > model.MaxName || (b[end-1] == sheet.NoBreakSpace[1] && b[end-2] == sheet.NoBreakSpace[0]) {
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
func (e *edgeReader) plainWeight(b []byte, start, row int, into *float64) int {
	end := start
	for end+2 < len(b) && b[end] > ' ' && b[end] != e.Delimiter {
		end++
	}
	if end+2 >= len(b) || !sheet.AtLineEnd(b, end) {
		return -1
	}
	spelled := b[start:end]
	if (len(spelled) == 0 && !e.expectsWeight()) || (e.WeightColumn == 2 && string(spelled) == "{}") {
		return end
	}
	if e.WeightColumn != 2 || len(spelled) == 0 || spelled[0]-'0' > 9 {
		return -1
	}
	if e.Unweighted {
		e.IgnoredWeights = true
		return end
	}
	weight, err := e.numbers.Parse(e.Source.Line+row, spelled)
	if err != nil {
		return -1
	}
	*into, e.examiner.Seen.FoundWeight = weight, true
	return end
}
