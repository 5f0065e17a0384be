package text

import (
	"bytes"
	"encoding/binary"
	"strings"
)

// ZipMagic and NumPyMagic start a .npz and a .npy file.
const (
	ZipMagic   = "PK\x03\x04"
	NumPyMagic = "\x93NUMPY"
)

// isNumPy reports whether a file is an array, or a zip archive whose first member is named like one.
func isNumPy(head []byte) bool {
	const lengthAt, nameAt = 26, 30
	if bytes.HasPrefix(head, []byte(ZipMagic)) && len(head) > nameAt {
		end := nameAt + int(binary.LittleEndian.Uint16(head[lengthAt:]))
		return end <= len(head) && bytes.HasSuffix(head[:end], []byte(".npy"))
	}
	return bytes.HasPrefix(head, []byte(NumPyMagic))
}

// Binary reports whether the input is a NumPy file. It has no lines, so only All reads it.
func (s *Source) Binary() bool { return s.Encoding.charset == binaryData }

const (
	fromMATLAB = "a MATLAB .mat file, which is not read; save the matrix with writematrix(full(A), 'a.csv'), or convert it with scipy.io.loadmat and mmwrite"
	fromR      = "an R data file, which is not read; save the matrix with write.csv"
	fromPickle = "a Python pickle, which is never opened; save the data with numpy.save, scipy.sparse.save_npz or networkx.write_graphml"
)

// binaryKind says what a file is that is not text, and what to do about it.
func binaryKind(name string, head []byte) string {
	for _, known := range [][2]string{
		{ZipMagic, "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
		{"\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"},
		{"\x1f\x8b", "gzip inside gzip; unpack it first"},
		{"\xfd7zXZ", "an xz archive; unpack it first"},
		{"\x28\xb5\x2f\xfd", "a zstd archive; unpack it first"},
		{"BZh91AY", "a bzip2 archive; unpack it first"},
		{"%PDF-", "a PDF document, not a graph"},
		{"MATLAB 5.0 MAT-file", fromMATLAB}, {"MATLAB 7.3 MAT-file", fromMATLAB}, {"Octave-1-", fromMATLAB},
		{"\x89HDF", "an HDF5 file, which is not read; save the matrix with numpy.save"},
		{"RDX2\n", fromR}, {"RDX3\n", fromR}, {"X\n\x00\x00\x00", fromR},
		{"\x80\x02", fromPickle}, {"\x80\x03", fromPickle}, {"\x80\x04", fromPickle}, {"\x80\x05", fromPickle},
		{"PAR1\x15", "a Parquet file, which is not read; save the table as CSV"},
		{"ARROW1\x00", "an Arrow file, which is not read; save the table as CSV"},
		{"SQLite format 3\x00", "an SQLite database, which is not read; export the table with sqlite3 -csv -header"},
	} {
		if bytes.HasPrefix(head, []byte(known[0])) {
			return known[1]
		}
	}
	// Version 4 has no mark, and "save -ascii" gives the same name to a table.
	if strings.HasSuffix(name, ".mat") && bytes.Contains(head, []byte{0, 0}) {
		return fromMATLAB
	}
	return ""
}
