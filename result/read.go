package result

import (
	"fmt"
	"io"
	"slices"
)

// FormatError reports a file that is not a document of this schema.
type FormatError struct {
	Line   int // counted from 1
	Reason string
}

func (e *FormatError) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Reason) }

// ProofError reports a document whose proof is not in the form of one. It wraps a [*FormatError].
type ProofError struct{ cause *FormatError }

func (e *ProofError) Error() string { return "the proof is damaged: " + e.cause.Error() }
func (e *ProofError) Unwrap() error { return e.cause }

// IncompleteError reports a well-formed document that lacks part of the answer
// that it claims to have.
type IncompleteError struct {
	Field string
}

func (e *IncompleteError) Error() string { return fmt.Sprintf("the answer has no %q", e.Field) }

// Read reads one document, in UTF-8 or marked UTF-16 and gzipped or not, with its fields in any order. It refuses
// unknown, repeated and missing fields and anything after the document, with a
// [*FormatError], a [*ProofError] or an [*IncompleteError]. It does not check that
// the answer is right; package verify does.
func Read(r io.Reader) (*Document, error) {
	d, doc := newDecoder(r), new(Document)
	if c := d.peek(); c != '{' {
		d.fail("not a JSON result: it starts with %s, not '{'", describe(c))
	}
	object[Document]{doc, append(headerFields(), answerFields()...)}.read(d)
	if c := d.peek(); c != endOfFile {
		d.fail("%s follows the end of the result", describe(c))
	}
	if name := checkFields(d, doc.Command, doc, headerFields()); name != "" {
		d.fail("the result has no %q", name)
	}
	if name := checkFields(d, doc.Command, &doc.Options, optionFields()); name != "" {
		d.fail("the options have no %q", name)
	}
	missing := checkFields(d, doc.Command, doc, answerFields())
	if d.err != nil {
		return nil, d.err
	}
	if missing != "" {
		return nil, &IncompleteError{missing}
	}
	if doc.Proof != nil && d.zipped != nil {
		doc.Proof.PackedBytes = d.zipped.Packed()
	}
	return doc, nil
}

// checkFields fails on a field that the command cannot have, and returns the first that is missing.
func checkFields[T any](d *decoder, c Command, x *T, fields []field[T]) (missing string) {
	for _, f := range fields {
		line, present := d.lines[f.name]
		allowed := slices.ContainsFunc(fields, func(g field[T]) bool { return g.name == f.name && g.belongsTo(c) })
		if present && !allowed && d.err == nil {
			d.err = &FormatError{line, fmt.Sprintf("a result of %s has no field %q", c, f.name)}
		}
		if !present && !f.optional && f.isWritten(c, x) && missing == "" {
			missing = f.name
		}
	}
	return missing
}
