// Package numpy reads and rewrites NumPy's .npy and .npz files, and SciPy's sparse matrices in them.
// It has no code that could unpickle.
package numpy

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// matrix is a square matrix in one of the layouts.
type matrix interface {
	size() int
	// each visits the stored entries, always in the same order.
	each(visit func(row, column int, value float64) error) error
	// with returns the file for other entries, no two of which are at one place unless the input's were.
	with(entries []entry) ([]byte, error)
	values() *array
}

type entry struct {
	row, column int32
	value       float64
}

// Read reads a .npy or a .npz file.
func Read(b *model.Builder) (model.Rewriter, error) {
	file, err := b.Source.All()
	if err != nil {
		return nil, err
	}
	m, err := open(file)
	if err != nil {
		return nil, b.Errorf(0, "%w", err)
	}
	if err := b.CheckClaim(0, int64(m.size()), int64(m.values().len())); err != nil {
		return nil, err
	}
	m, edges := survey(b, m)
	if err := b.CheckClaim(0, 0, int64(edges)); err != nil {
		return nil, err
	}
	b.Resize(edges)
	steps := 0
	err = m.each(func(row, column int, value float64) error {
		if steps++; b.Source.Interrupted(steps) {
			return b.Source.Err()
		}
		var cause error
		if math.IsNaN(value) || math.IsInf(value, 0) {
			cause = text.ErrNotFinite
		}
		if cause := b.CheckSign(value, row == column, cause); cause != nil {
			return b.EntryError(0, int32(row), int32(column), fmt.Append(nil, value), cause, row == column)
		}
		return b.Entry(0, int32(row), int32(column), value)
	})
	if _, placed := errors.AsType[*text.Error](err); err != nil && !placed && b.Source.Err() == nil {
		err = b.Errorf(0, "%w", err)
	}
	if err != nil {
		return nil, err
	}
	if b.Names = model.Numbered(m.size()); !b.KeepSource {
		return nil, nil
	}
	return func(p *text.Patch, e *model.Edit) error {
		file, err := m.with(edited(m, e))
		p.Replace(text.Span{End: len(p.Text)}, string(file))
		return err
	}, nil
}

// survey counts the edges, so that they take no more memory than they need. A fault is left for the reading to report.
//
// SciPy sums the entries that are stored for one place. As parallel edges they come
// to the same, unless they have signs, are truth values, or are each to weigh 1.
func survey(b *model.Builder, m matrix) (_ matrix, edges int) {
	mustSum := b.Unweighted || m.values().kind == 'b'
	byRows, byColumns, last := true, true, [2]int{-1, -1} // whether the places rise, and so cannot repeat
	_ = m.each(func(row, column int, value float64) error {
		byRows = byRows && cmp.Or(row-last[0], column-last[1]) > 0
		byColumns = byColumns && cmp.Or(column-last[1], row-last[0]) > 0
		last, mustSum = [2]int{row, column}, mustSum || value < 0
		if value != 0 {
			edges++
		}
		return nil
	})
	if !mustSum || byRows || byColumns {
		return m, edges
	}
	s, places := summed{matrix: m}, make(map[[2]int32]int32)
	s.err = m.each(func(row, column int, value float64) error {
		place := [2]int32{int32(row), int32(column)}
		if i, repeated := places[place]; !repeated {
			places[place], s.entries = int32(len(s.entries)), append(s.entries, entry{place[0], place[1], value})
		} else if m.values().kind == 'b' {
			s.entries[i].value = max(s.entries[i].value, value)
		} else {
			s.entries[i].value += value
		}
		return nil
	})
	return s, len(s.entries)
}

// summed is a matrix with one entry for each place.
type summed struct {
	matrix
	entries []entry
	err     error // that ended the entries early
}

func (s summed) each(visit func(row, column int, value float64) error) error {
	for _, e := range s.entries {
		if err := visit(int(e.row), int(e.column), e.value); err != nil {
			return err
		}
	}
	return s.err
}

func open(file []byte) (matrix, error) {
	switch {
	case bytes.HasPrefix(file, []byte(text.ZipMagic)):
		return openArchive(file)
	case !bytes.HasPrefix(file, []byte(text.NumPyMagic)):
		return nil, errors.New("this is neither a .npy nor a .npz file")
	}
	a, err := parseArray(file)
	if err != nil {
		return nil, err
	}
	return newDense(a, func(file []byte) ([]byte, error) { return file, nil })
}

// edited takes unchanged values from the file, since the graph may have been read without them.
func edited(m matrix, e *model.Edit) []entry {
	var entries, reversed []entry
	k := -1
	_ = m.each(func(row, column int, value float64) error { // It was checked when it was read.
		if value == 0 {
			return nil
		}
		switch k++; e.Actions[k] {
		case model.Keep:
			entries = append(entries, entry{int32(row), int32(column), value})
		case model.Reweigh:
			entries = append(entries, entry{int32(row), int32(column), e.Left[k]})
		case model.Reverse:
			reversed = append(reversed, entry{int32(column), int32(row), value})
		default:
		}
		return nil
	})
	for _, loop := range e.Loops {
		entries = append(entries, entry{loop.Vertex, loop.Vertex, loop.Weight})
	}
	places := make(map[[2]int32]int)
	for i := 0; i < len(entries) && len(reversed) > 0; i++ {
		places[[2]int32{entries[i].row, entries[i].column}] = i
	}
	for _, r := range reversed {
		if i, taken := places[[2]int32{r.row, r.column}]; !taken {
			entries = append(entries, r)
		} else if m.values().kind != 'b' { // A truth value stays one.
			entries[i].value = model.Join(entries[i].value, r.value)
		}
	}
	return entries
}

// dense is an array of two axes, alone or in an archive.
type dense struct {
	*array
	wrap func(file []byte) ([]byte, error)
}

func isSquare(a *array) bool { return a.isNumeric() && len(a.shape) == 2 && a.shape[0] == a.shape[1] }

func newDense(a *array, wrap func(file []byte) ([]byte, error)) (matrix, error) {
	if !isSquare(a) {
		return nil, fmt.Errorf("the array of shape %v is not a square matrix of numbers; save a list of edges with numpy.savetxt", a.shape)
	}
	return dense{a, wrap}, nil
}

func (d dense) size() int      { return d.shape[0] }
func (d dense) values() *array { return d.array }

func (d dense) each(visit func(row, column int, value float64) error) error {
	down, across := d.stride(0), d.stride(1)
	for row := range d.size() {
		for column := range d.size() {
			if err := visit(row, column, d.at(row*down+column*across)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d dense) with(entries []entry) ([]byte, error) {
	values, down, across := make([]float64, d.len()), d.stride(0), d.stride(1)
	for _, e := range entries {
		values[int(e.row)*down+int(e.column)*across] = e.value
	}
	return d.wrap(d.holding(values, d.shape...).file())
}
