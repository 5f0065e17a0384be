package numpy

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// sparse is what scipy.sparse.save_npz writes.
type sparse struct {
	archive
	layout string
	n      int
	data   *array
	index  map[string]*array
}

// indexArrays gives the arrays that each layout has beside its data.
var indexArrays = map[string][]string{
	"csr": {"indices", "indptr"}, "csc": {"indices", "indptr"}, "bsr": {"indices", "indptr"}, "coo": {"row", "col"}, "dia": {"offsets"},
}

func (z archive) sparse() (matrix, error) {
	format, err := z.array("format")
	if err != nil {
		return nil, err
	}
	s := &sparse{archive: z, layout: string(bytes.ReplaceAll(format.data, []byte{0}, nil)), index: map[string]*array{}}
	names, known := indexArrays[s.layout]
	if !known {
		return nil, fmt.Errorf("the layout %s is not read; save a.tocsr()", text.Quote(s.layout))
	}
	if s.layout == "coo" && z.has("coords") {
		names = []string{"coords"}
	}
	for _, name := range append([]string{"shape"}, names...) {
		if s.index[name], err = z.array(name); err != nil {
			return nil, err
		}
		if kind := s.index[name].kind; kind != 'i' && kind != 'u' {
			return nil, fmt.Errorf("the array %q does not hold whole numbers", name)
		}
	}
	if s.data, err = z.array("data"); err != nil {
		return nil, err
	}
	shape := s.index["shape"]
	if shape.len() != 2 || shape.at(0) < 0 {
		return nil, errors.New("the sparse array does not have rows and columns")
	}
	if shape.at(0) != shape.at(1) {
		return nil, fmt.Errorf("the matrix is not square: it has %.0f rows and %.0f columns", shape.at(0), shape.at(1))
	}
	if shape.at(0) > model.MaxVertices {
		return nil, fmt.Errorf("%.0f vertices are declared; the limit is %d", shape.at(0), model.MaxVertices)
	}
	if s.n = int(shape.at(0)); !s.data.isNumeric() || !s.fits() {
		return nil, fmt.Errorf("the arrays do not fit together as a %s matrix of %d rows", s.layout, s.n)
	}
	return s, nil
}

// fits checks the sizes of the arrays. Their contents are checked as they are visited.
func (s *sparse) fits() bool {
	shape := s.data.shape
	switch coords := s.index["coords"]; {
	case coords != nil:
		return len(shape) == 1 && slices.Equal(coords.shape, []int{2, shape[0]})
	case s.layout == "coo":
		return len(shape) == 1 && s.index["row"].len() == shape[0] && s.index["col"].len() == shape[0]
	case s.layout == "dia":
		return len(shape) == 2 && s.index["offsets"].len() == shape[0]
	case s.layout == "bsr":
		return len(shape) == 3 && min(shape[1], shape[2]) > 0 && s.index["indices"].len() == shape[0] && (s.index["indptr"].len()-1)*shape[1] == s.n
	}
	return len(shape) == 1 && s.index["indices"].len() == shape[0] && s.index["indptr"].len() == s.n+1
}

func (s *sparse) size() int      { return s.n }
func (s *sparse) values() *array { return s.data }

func (s *sparse) each(visit func(row, column int, value float64) error) error {
	checked := func(row, column float64, at int) error {
		if min(row, column) < 0 || max(row, column) >= float64(s.n) {
			return fmt.Errorf("entry (%.0f, %.0f) is outside the matrix: rows and columns run from 1 to %d", row+1, column+1, s.n)
		}
		return visit(int(row), int(column), s.data.at(at))
	}
	switch s.layout {
	case "coo":
		return s.eachCoordinate(checked)
	case "dia":
		return s.eachDiagonal(checked)
	case "csc":
		return s.eachCompressed(func(column, row float64, at int) error { return checked(row, column, at) })
	}
	return s.eachCompressed(checked)
}

// visitor takes the place of an entry, unchecked, and its position in the data.
type visitor func(row, column float64, at int) error

func (s *sparse) eachCoordinate(visit visitor) (err error) {
	rows, columns, step, shift := s.index["row"], s.index["col"], 1, 0
	if coords := s.index["coords"]; coords != nil {
		rows, columns, step, shift = coords, coords, coords.stride(1), coords.stride(0)
	}
	for k := 0; k < s.data.len() && err == nil; k++ {
		err = visit(rows.at(k*step), columns.at(k*step+shift), k)
	}
	return err
}

// eachDiagonal skips what a diagonal stores beyond the matrix.
func (s *sparse) eachDiagonal(visit visitor) (err error) {
	down, across := s.data.stride(0), s.data.stride(1)
	for d := range s.data.shape[0] {
		offset := s.index["offsets"].at(d)
		for column := 0; column < min(s.data.shape[1], s.n) && err == nil; column++ {
			if row := float64(column) - offset; row >= 0 && row < float64(s.n) {
				err = visit(row, float64(column), d*down+column*across)
			}
		}
	}
	return err
}

// eachCompressed takes a plain entry for a block of one.
func (s *sparse) eachCompressed(visit visitor) (err error) {
	blocks := *s.data
	if s.layout != "bsr" {
		blocks.shape = []int{blocks.len(), 1, 1}
	}
	height, width, next, down, across := blocks.shape[1], blocks.shape[2], blocks.stride(0), blocks.stride(1), blocks.stride(2)
	starts, indices := s.index["indptr"], s.index["indices"]
	for i := 0; i < starts.len()-1 && err == nil; i++ {
		start, end := starts.at(i), starts.at(i+1)
		if (i == 0 && start != 0) || start > end || end > float64(indices.len()) {
			return fmt.Errorf("element %d of the array \"indptr\" is out of order or beyond the data", i+1)
		}
		for k := int(start); k < int(end); k++ {
			for j := 0; j < height*width && err == nil; j++ {
				err = visit(float64(i*height+j/width), indices.at(k)*float64(width)+float64(j%width), k*next+j/width*down+j%width*across)
			}
		}
	}
	return err
}

// with stores no zeros, which scipy.sparse.csgraph would take for edges. Blocks and diagonals must, so they become rows.
func (s *sparse) with(entries []entry) ([]byte, error) {
	if s.layout == "csc" {
		for i, e := range entries {
			entries[i].row, entries[i].column = e.column, e.row
		}
	}
	if s.layout != "coo" {
		slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column)) })
	}
	rows, columns, values, starts := make([]float64, len(entries)), make([]float64, len(entries)), make([]float64, len(entries)), make([]float64, s.n+1)
	for k, e := range entries {
		rows[k], columns[k], values[k] = float64(e.row), float64(e.column), e.value
		starts[e.row+1]++
	}
	for i := range s.n {
		starts[i+1] += starts[i]
	}
	whole := &array{kind: 'i', size: 4} // The limits on a graph fit in it.
	list := func(values []float64) []byte { return whole.holding(values, len(values)).file() }
	files := map[string][]byte{"data": s.data.holding(values, len(values)).file()}
	switch {
	case s.index["coords"] != nil:
		files["coords"] = whole.holding(slices.Concat(rows, columns), 2, len(rows)).file()
	case s.layout == "coo":
		files["row"], files["col"] = list(rows), list(columns)
	default:
		files["indices"], files["indptr"] = list(columns), list(starts)
	}
	if s.layout == "bsr" || s.layout == "dia" {
		files["format"], files["offsets"] = (&array{kind: 'S', size: 3, data: []byte("csr")}).file(), nil
	}
	return s.archive.with(files)
}
