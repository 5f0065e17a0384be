package numpy

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/decycle-go/decycle/graphio/internal/text"
	"github.com/decycle-go/decycle/internal/gziplimit"
)

// archive is a .npz file: arrays by name.
type archive struct{ *zip.Reader }

// maxArrays is far more than a matrix and what is saved beside it need.
const maxArrays = 1000

func openArchive(file []byte) (matrix, error) {
	r, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged or cut short: %w", err)
	}
	if len(r.File) > maxArrays {
		return nil, fmt.Errorf("the archive has more arrays than the limit of %d", maxArrays)
	}
	var total int64
	for _, f := range r.File {
		total += int64(min(f.UncompressedSize64, uint64(text.MaxBytes)))
	}
	if total >= text.MaxBytes || !gziplimit.Allows(int64(len(file)), total) {
		return nil, fmt.Errorf("the archive expands past the limit of %d times its size or %d GiB; save it without compression if that is meant", gziplimit.MostTimes, text.MaxBytes>>30)
	}
	z := archive{r}
	if z.has("format") && z.has("shape") && z.has("data") {
		return z.sparse()
	}
	return z.onlyMatrix()
}

func (z archive) has(name string) bool {
	return slices.ContainsFunc(z.File, func(f *zip.File) bool { return f.Name == name+".npy" })
}

func (z archive) array(name string) (*array, error) {
	i := slices.IndexFunc(z.File, func(f *zip.File) bool { return f.Name == name+".npy" })
	if i < 0 {
		return nil, fmt.Errorf("the archive has no array %s", text.Quote(name))
	}
	content, err := unpack(z.File[i])
	var a *array
	if err == nil {
		a, err = parseArray(content)
	}
	if err != nil {
		return nil, fmt.Errorf("the array %s: %w", text.Quote(name), err)
	}
	return a, nil
}

func unpack(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	content := make([]byte, f.UncompressedSize64)
	if _, err = io.ReadFull(r, content); err == nil {
		_, err = io.Copy(io.Discard, r) // The checksum is tested at the end.
	}
	return content, err
}

// onlyMatrix finds the one square array among those that numpy.savez was given.
func (z archive) onlyMatrix() (matrix, error) {
	var names []string
	var found *array
	cause := errors.New("the archive holds no square matrix of numbers")
	for _, f := range z.File {
		name := strings.TrimSuffix(f.Name, ".npy")
		if a, err := z.array(name); err != nil {
			cause = err
		} else if isSquare(a) {
			names, found = append(names, name), a
		}
	}
	switch len(names) {
	case 0:
		return nil, cause
	case 1:
		return newDense(found, func(file []byte) ([]byte, error) { return z.with(map[string][]byte{names[0]: file}) })
	}
	return nil, fmt.Errorf("the archive holds several matrices, such as %s and %s; save the one that is meant with numpy.save", text.Quote(names[0]), text.Quote(names[1]))
}

// with returns the archive with some arrays replaced or added, and without those that are nil.
func (z archive) with(files map[string][]byte) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if files[name] == nil {
			continue
		}
		member, err := w.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: z.File[0].Method})
		if err == nil {
			_, err = member.Write(files[name])
		}
		if err != nil {
			return nil, err
		}
	}
	for _, f := range z.File {
		if _, replaced := files[strings.TrimSuffix(f.Name, ".npy")]; !replaced {
			if err := w.Copy(f); err != nil {
				return nil, err
			}
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
