package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/decycle-go/decycle/cmd/decycle/internal/replace"
	"github.com/decycle-go/decycle/graphio"
)

// listFormat chooses the kind of list by the output's name, or failing that by the input's format.
func listFormat(path string, input graphio.Format) graphio.Format {
	switch ext := extension(path); {
	case ext == ".csv" || ext == "" && input == graphio.CSV:
		return graphio.CSV
	case ext == ".tsv" || ext == ".tab":
		return graphio.TSV
	}
	return graphio.EdgeList
}

func isGzip(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

// splitExtension splits "a.csv.gz" into "a" and ".csv.gz".
func splitExtension(path string) (stem, ext string) {
	stem = path
	if isGzip(stem) {
		stem = stem[:len(stem)-len(".gz")]
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return stem, path[len(stem):]
}

// extension returns ".csv" for "A.CSV.gz".
func extension(path string) string {
	_, ext := splitExtension(path)
	return strings.TrimSuffix(strings.ToLower(ext), ".gz")
}

// destinations returns where the output goes: to one place, or for several modes to a file for each.
func (a *app) destinations(inputs []string) []string {
	output, emit := a.flags.output, a.flags.emit
	if len(inputs) == 1 || isStdout(output) || emit == "" || emit == emitOrder {
		return []string{output}
	}
	info, err := os.Stat(output)
	isFolder := err == nil && info.IsDir() || os.IsPathSeparator(output[len(output)-1])
	if replace.IsStream(output) {
		return []string{output}
	}
	paths := make([]string, len(inputs))
	for i, input := range inputs {
		if !isFolder {
			stem, ext := splitExtension(output)
			paths[i] = fmt.Sprintf("%s-%d%s", stem, i+1, ext)
			continue
		}
		if input == standardStream {
			input = stdinName
		}
		stem, ext := splitExtension(filepath.Base(input))
		paths[i] = filepath.Join(output, stem+map[string]string{emitKept: ext, emitCut: ".cut.txt", emitDOT: ".cut.dot", emitTangles: ".tangles.dot"}[emit])
	}
	return paths
}

// promisedFormats are what file names lead the next tool to expect.
var promisedFormats = map[string]graphio.Format{
	".dot": graphio.DOT, ".gv": graphio.DOT, ".graphml": graphio.GraphML, ".mtx": graphio.MatrixMarket, ".csv": graphio.CSV,
	".json": graphio.JSON, ".gml": graphio.GML, ".net": graphio.Pajek, ".npy": graphio.NumPy, ".npz": graphio.NumPy, ".tsv": graphio.TSV,
	".xlsx": "workbook", ".png": picture, ".svg": picture, ".pdf": picture,
}

const picture graphio.Format = "picture"

// noteOtherFormat warns when a file's name promises a format that --emit does not write.
func (a *app) noteOtherFormat(path string, in *input) {
	ext, written, remedy := extension(path), listFormat(path, in.Format), ""
	promised := promisedFormats[ext]
	switch a.flags.emit {
	case emitKept:
		written, remedy = in.Format, "; --emit kept writes the input's own format"
		switch own := extension(in.name); {
		case own == ext || (promised == graphio.CSV && written == graphio.Dense):
			return
		case written == graphio.NumPy && promisedFormats[own] == written:
			written = graphio.Format(own[1:]) // .npy and .npz differ
		}
	case emitDOT, emitTangles:
		if written = graphio.DOT; promised == picture {
			remedy = "; pipe it through 'dot -T" + ext[1:] + "' for a picture"
		}
	}
	if promised != "" && promised != written {
		a.say("note: %s is in the format %s%s", path, written, remedy)
	}
}
