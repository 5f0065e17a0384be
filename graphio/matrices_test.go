package graphio_test

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

func TestMatricesOfOtherTools(t *testing.T) {
	checkReadings(t, slices.Concat(literals, labelledTables, truthTables, numpyFiles))
}

const twoByTwo = "1>1=0.5 1>2=2 2>1=0.25"

var literals = []reading{
	{why: "MATLAB", input: "% rates\nA = [.5, 2 % x\n 1/4 ...\n 0];\n", want: twoByTwo},
	{why: "Julia", input: "Float64[0.5 2; 1//4 0]", want: twoByTwo},
	{why: "NumPy, wrapped", input: "[[0.5\n  2.  ]\n [0.25 0.  ]]\n", want: twoByTwo},
	{why: "NumPy's repr", input: "array([[0.5 , 2.  ],\n       [0.25, 0.  ]], dtype=float32)\n", want: twoByTwo},
	{why: "rows alone", input: "[0.5, 2],\n[0.25, 0]\n", want: twoByTwo},
	{why: "braces", input: "{{0.5, 2}, {0.25, 0}}", want: twoByTwo},
	{why: "one row", input: "[0.5 2 0.25 0]", want: twoByTwo, note: "row by row"},
	{why: "MATLAB's display", input: "A =\n\n   0.5000   2.0000\n   0.2500        0\n", want: twoByTwo},
	{why: "Julia's display", input: "2×2 Matrix{Float64}:\n 0.5   2.0\n 0.25  ⋅\n", want: twoByTwo},
	{why: "one entry", input: "[2.5]\n", want: "1>1=2.5"},
	{why: "not square", input: "[[0, 1], [1, 2], [2, 0]]", err: "3 rows and 2 columns"},
	{why: "ragged", input: "[1 2\n3\n]", err: "in:2: the matrix has 2 columns"},
	{why: "transposed", input: "[1 2; 3 4]'", err: `"'" is not read`},
	{why: "scaled", input: "[1 2; 3 4] / 10", err: `"/ 10" is not read`},
	{why: "a scaled display", input: "A =\n 1.0e+03 *\n 1 2\n 3 4\n", err: "in:2: the display is scaled"},
	{why: "by columns", input: "[1; 2;; 3; 4]", err: "is not read"},
	{why: "shortened", input: "[[1. 0. ... 0.]\n ...\n [0. 0. ... 1.]]", err: "left out"},
	{why: "cut short", input: "[[1, 2],\n[3, 4]", err: "in:2: the file ends"},
	{why: "too deep", input: strings.Repeat("[", 5000) + "1", err: "limit"},
	{why: "negative", input: "[1 2\n-3 4]", err: "in:2: entry (2, 1)"},
}

var labelledTables = []reading{
	{why: "NA", input: "NA,1,2\n3,NA,4\n5,6,NA\n", want: "1>2 1>3=2 2>1=3 2>3=4 3>1=5 3>2=6", note: "diagonal"},
	{why: "dashes", input: "- a b\na - 2\nb 3 -\n", want: "a>b=2 b>a=3", note: "diagonal"},
	{why: "NA elsewhere", input: ",a,b\na,0,NA\nb,3,0\n", err: "in:2: entry (1, 2)"},
	{why: "one NaN", input: ",a,b\na,NaN,1\nb,3,0\n", err: "in:2: a NaN"},
	{why: "ages", input: "age,X0,X5\n0,0,2\n5,3,0\n", want: "X0>X5=2 X5>X0=3", note: "labelled unlike"},
	{why: "ages beside words", input: "age,y,m,o\n0,0,2,0\n20,3,0,0\n60,0,0,1\n", want: "y>m=2 m>y=3 o>o", note: "labelled unlike"},
	{why: "ages both ways", input: "age,0,5,20\n0,0,2,0\n5,3,0,0\n20,0,0,1\n", want: "0>5=2 5>0=3 20>20"},
	{why: "ages and an empty corner", input: ",10,20\n10,1,2\n20,3,0\n", want: "10>10 10>20=2 20>10=3"},
	{why: "labels last", input: "a,b,who\n3,0,b\n0,2,a\n", want: "b>a=3 a>b=2", note: "column 3"},
	{why: "labels after an index", input: ",land,who,a,b\n0,X,a,0,2\n1,X,b,3,0\n", want: "a>b=2 b>a=3", note: "column 3"},
	{why: "pandas", input: "0,1\n0.5,2.0\n0.25,0.0\n", want: "0>0=0.5 0>1=2 1>0=0.25", note: "2×2"},
	{why: "pandas, whole numbers", input: "0,1,2\n0,1,0\n0,0,1\n1,0,0\n", want: "0>1 1>2 2>0", note: "3×3"},
	{why: "pandas, told", input: "0,1,2\n3,1,4\n1,5,9\n2,6,5\n", opt: as(graphio.Dense), want: "0>0=3 0>1 0>2=4 1>0 1>1=5 1>2=9 2>0=2 2>1=6 2>2=5"},
}

var truthTables = []reading{
	{why: "pandas, not told", input: "0,1,2\n3,1,4\n1,5,9\n2,6,5\n", want: "0>1=2 3>1=4 1>5=9 2>6=5", note: "--format dense"},
	{why: "pandas, a table of wins", input: "0,1,2\n0,4,3\n2,0,1\n1,5,0\n", want: "0>1=4 0>2=3 1>0=2 1>2 2>0 2>1=5", note: "3×3"},
	{why: "R's print", input: "     [,1] [,2]\n[1,]    0    2\n[2,]    3    0\n", want: "[,1]>[,2]=2 [,2]>[,1]=3", note: "2×2"},
	{why: "R's write.table", input: "\"V1\" \"V2\"\n\"1\" 0.5 2\n\"2\" 3 0\n", want: "V1>V1=0.5 V1>V2=2 V2>V1=3", note: "2×2"},
	{why: "R", input: "\"\",\"a\",\"b\"\n\"a\",FALSE,TRUE\n\"b\",TRUE,FALSE\n", want: "a>b b>a"},
	{why: "no labels", input: "False True\nTrue False\n", want: "1>2 2>1", note: "2×2"},
	{why: "column labels", input: "a,b,c\nFalse,True,False\nFalse,False,True\nTrue,False,False\n", want: "a>b b>c c>a", note: "3×3"},
	{why: "printed", input: "[[False  True]\n [ True False]]", want: "1>2 2>1"},
	{why: "dependency-cruiser", input: "\"\",\"a\",\"b\",\"\"\n\"a\",\"false\",\"error\",\"\"\n\"b\",\"warn\",\"false\",\"\"\n", want: "a>b b>a"},
	{why: "truth values as labels", input: ",False,True\nFalse,0,2\nTrue,3,0\n", want: "False>True=2 True>False=3"},
}

// npy spells an array by the format's description, with the values as they are in memory.
func npy(descr, shape string, values any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	data, _ := binary.Append(nil, order, values)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(data)
}

func npz(namesAndArrays ...string) string {
	var file strings.Builder
	w := zip.NewWriter(&file)
	for pair := range slices.Chunk(namesAndArrays, 2) {
		member, _ := w.Create(pair[0] + ".npy")
		_, _ = io.WriteString(member, pair[1])
	}
	_ = w.Close()
	return file.String()
}

func sparseNPZ(layout string, n int64, more ...string) string {
	return npz(append(more, "format", npy("|S3", "", []byte(layout)), "shape", npy("<i8", "2,", []int64{n, n}))...)
}

func int32s(values ...int32) string { return npy("<i4", fmt.Sprint(len(values), ","), values) }

var numpyFiles = []reading{
	{why: "halves", input: npy("<f2", "2, 2", []uint16{0x3800, 0x4000, 0x3400, 0}), want: twoByTwo},
	{why: "big-endian", input: npy(">i2", "2, 2", []int16{0, 300, 2, 0}), want: "1>2=300 2>1=2"},
	{why: "bytes that overflow when reversed", input: npy("|u1", "2, 2", []uint8{0, 200, 200, 0}), want: "1>2=200 2>1=200"},
	{why: "by columns", input: strings.Replace(npy("<f4", "2, 2", []float32{0.5, 0.25, 2, 0}), "False", "True ", 1), want: twoByTwo},
	{why: "one matrix among others", input: npz("ids", int32s(1, 2), "o", npy("|O", "1,", []byte("x")), "a", npy("<i8", "1, 1", []int64{3})), want: "1>1=3"},
	{why: "coordinates in one array", input: sparseNPZ("coo", 3, "coords", npy("<i4", "2, 2", []int32{0, 2, 1, 0}), "data", int32s(4, 5)), want: "1>2=4 3>1=5"},
	{why: "a stored zero", input: sparseNPZ("csc", 2, "indptr", int32s(0, 1, 2), "indices", int32s(1, 0), "data", int32s(4, 0)), want: "2>1=4"},
	{why: "negative", input: npy("|i1", "2, 2", []int8{0, -1, 0, 0}), err: `entry (1, 2), "-1", is negative (--absolute`},
	{why: "NaN", input: npy("<f8", "1, 1", []float64{math.NaN()}), err: "not finite"},
	{why: "a pickle", input: npy("|O", "1, 1", []byte("\x80\x04")), err: "never opened"},
	{why: "complex", input: npy("<c8", "1, 1", []float32{1, 1}), err: "complex"},
	{why: "not square", input: npy("<i4", "3, 1", []int32{1, 2, 3}), err: "shape [3 1]"},
	{why: "two matrices", input: npz("a", npy("|u1", "1, 1", []byte{1}), "b", npy("|u1", "1, 1", []byte{1})), err: "several matrices"},
	{why: "outside", input: sparseNPZ("csr", 1, "indptr", int32s(0, 1), "indices", int32s(1), "data", int32s(4)), err: "entry (1, 2) is outside"},
	{why: "rows beyond the data", input: sparseNPZ("csr", 1, "indptr", int32s(0, 2), "indices", int32s(0), "data", int32s(4)), err: "indptr"},
	{why: "a huge shape", input: npy("<f8", "2000000000, 2000000000", []float64{1}), err: "but 8 follow"},
	{why: "a huge header", input: "\x93NUMPY\x02\x00\xff\xff\xff\xff{", err: "limit"},
	{why: "a huge claim", input: sparseNPZ("coo", 100_000_000, "row", int32s(), "col", int32s(), "data", int32s()), err: "limit"},
	{why: "cut short", input: npz("a", int32s(1))[:60], err: "cut short"},
}

func TestArchiveThatExpandsTooFar(t *testing.T) {
	var file strings.Builder
	w := zip.NewWriter(&file)
	if _, err := w.CreateRaw(&zip.FileHeader{Name: "a.npy", Method: zip.Deflate, UncompressedSize64: 1 << 30}); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	checkReadings(t, []reading{{why: "a claim of a gigabyte", input: file.String(), err: "expands past the limit"}})
}
