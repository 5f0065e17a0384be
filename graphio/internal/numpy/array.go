package numpy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/text"
)

// array is a .npy file. Its data stays as the file has it.
type array struct {
	kind    byte // b, i, u or f for numbers, S or U for text
	size    int  // of an element, in bytes
	big     bool // its bytes start with the most significant
	fortran bool // the first index runs fastest
	shape   []int
	data    []byte
}

var (
	descrField   = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z])(\d{0,3})[^'"]*['"]`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL, ]*)\)`)

	errDamaged = errors.New("the array's header is damaged or cut short")
)

// maxHeader is what version 1 of the format allows. Only structured types need more.
const maxHeader = 1<<16 - 1

// parseArray checks the header against the data that is there, and allocates nothing for either.
func parseArray(file []byte) (*array, error) {
	rest, ok := bytes.CutPrefix(file, []byte(text.NumPyMagic))
	if !ok || len(rest) < 6 {
		return nil, errDamaged
	}
	start, length := 4, uint32(binary.LittleEndian.Uint16(rest[2:]))
	if version := rest[0]; version == 2 || version == 3 {
		start, length = 6, binary.LittleEndian.Uint32(rest[2:])
	} else if version != 1 {
		return nil, fmt.Errorf("version %d of the .npy format is not read", version)
	}
	if length > maxHeader {
		return nil, fmt.Errorf("the array's header is longer than the limit of %d bytes", maxHeader)
	}
	if start+int(length) > len(rest) {
		return nil, errDamaged
	}
	header := rest[start : start+int(length)]
	descr, fortran, shape := descrField.FindSubmatch(header), fortranField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if fortran == nil || shape == nil {
		return nil, errDamaged
	}
	if descr == nil {
		return nil, errors.New("an array of records is not read; save a square matrix of numbers")
	}
	a := &array{kind: descr[2][0], big: string(descr[1]) == ">", fortran: string(fortran[1]) == "True", data: rest[start+int(length):]}
	a.size, _ = strconv.Atoi(string(descr[3]))
	if err := a.checkType(); err != nil {
		return nil, err
	}
	size := float64(a.size)
	for number := range strings.FieldsFuncSeq(string(shape[1]), func(r rune) bool { return r < '0' || r > '9' }) {
		extent, err := strconv.ParseInt(number, 10, 32)
		if err != nil {
			return nil, fmt.Errorf("the shape (%s) is beyond the limit of %d along an axis", shape[1], math.MaxInt32)
		}
		a.shape, size = append(a.shape, int(extent)), size*float64(extent)
	}
	if size != float64(len(a.data)) {
		return nil, fmt.Errorf("the shape (%s) needs %.0f bytes, but %d follow the header", shape[1], size, len(a.data))
	}
	return a, nil
}

func (a *array) checkType() error {
	switch name := string(a.kind) + strconv.Itoa(a.size); {
	case a.kind == 'O':
		return errors.New("the array holds pickled objects, which are never opened; save numbers, or a sparse matrix with scipy.sparse.save_npz")
	case a.kind == 'c':
		return errors.New("complex entries are not read; save abs(a) or a.real")
	case a.kind == 'U' && a.size > 0:
		a.size *= 4
	case a.kind == 'S' && a.size > 0:
	case !slices.Contains(strings.Fields("b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8"), name):
		return fmt.Errorf("the type %s is not read; save a.astype(float)", name)
	}
	return nil
}

func (a *array) isNumeric() bool { return a.kind != 'S' && a.kind != 'U' }

func (a *array) len() int { return len(a.data) / a.size }

// at returns element i in the order of storage.
func (a *array) at(i int) float64 {
	var word [8]byte
	copy(word[:], a.data[i*a.size:][:a.size])
	bits, spare := binary.LittleEndian.Uint64(word[:]), 64-8*a.size
	if a.big {
		bits = binary.BigEndian.Uint64(word[:]) >> spare
	}
	switch {
	case a.kind == 'i':
		return float64(int64(bits<<spare) >> spare)
	case a.kind == 'b':
		return float64(min(bits, 1))
	case a.kind == 'u':
		return float64(bits)
	case a.size == 8:
		return math.Float64frombits(bits)
	case a.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return half(uint16(bits))
}

// half decodes an IEEE 754 number of 16 bits.
func half(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// set stores element i, and reports whether the array's type holds the value exactly.
func (a *array) set(i int, x float64) bool {
	var bits uint64
	switch {
	case a.kind == 'i':
		bits = uint64(int64(x))
	case a.kind != 'f':
		bits = uint64(x)
	case a.size == 8:
		bits = math.Float64bits(x)
	case a.size == 4:
		bits = uint64(math.Float32bits(float32(x)))
	default: // The bits of a size rise with it.
		bits = uint64(sort.Search(31<<10, func(b int) bool { return half(uint16(b)) >= math.Abs(x) })) | math.Float64bits(x)>>63<<15
	}
	var word [8]byte
	if binary.LittleEndian.PutUint64(word[:], bits); a.big {
		slices.Reverse(word[:a.size])
	}
	copy(a.data[i*a.size:], word[:a.size])
	return a.at(i) == x
}

// stride returns how far apart the elements along each axis are stored.
func (a *array) stride(axis int) int {
	others, stride := a.shape[axis+1:], 1
	if a.fortran {
		others = a.shape[:axis]
	}
	for _, extent := range others {
		stride *= extent
	}
	return stride
}

// holding returns the values as an array of this one's type, or of doubles if that cannot hold them exactly.
func (a *array) holding(values []float64, shape ...int) *array {
	b := &array{a.kind, a.size, a.big, a.fortran, shape, make([]byte, len(values)*a.size)}
	for i, x := range values {
		if !b.set(i, x) {
			return (&array{kind: 'f', size: 8, fortran: a.fortran}).holding(values, shape...)
		}
	}
	return b
}

// file returns the array as version 1 of the format.
func (a *array) file() []byte {
	order, fortran, shape := "<", "False", ""
	if a.size == 1 || a.kind == 'S' {
		order = "|"
	} else if a.big {
		order = ">"
	}
	if a.fortran {
		fortran = "True"
	}
	for _, extent := range a.shape {
		shape += strconv.Itoa(extent) + ", "
	}
	const prefix, alignment = len(text.NumPyMagic) + 4, 64
	header := fmt.Sprintf("{'descr': '%s%c%d', 'fortran_order': %s, 'shape': (%s), }", order, a.kind, a.size, fortran, shape)
	header += strings.Repeat(" ", -(prefix+len(header)+1)&(alignment-1)) + "\n"
	file := binary.LittleEndian.AppendUint16([]byte(text.NumPyMagic+"\x01\x00"), uint16(len(header)))
	return append(append(file, header...), a.data...)
}
