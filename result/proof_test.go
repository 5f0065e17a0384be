package result_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/decycle-go/decycle/result"
)

func withProof(p *result.Proof) *result.Document {
	return &result.Document{Command: result.MAS, Feasible: true, Options: result.Options{Method: result.MethodSearch, Side: result.SideIn}, Proof: p}
}

func TestProofKeepsEveryDigit(t *testing.T) {
	want := &result.Proof{Unit: 0x1p-1074, Steps: []result.Step{
		{Rule: "pack", Numbers: []int64{-3, 0, 1<<53 + 1, math.MaxInt64, math.MinInt64}},
		{Rule: "cycle", Numbers: make([]int64, 100_000)},
	}}
	text := write(t, withProof(want))
	if got := roundTrip(t, withProof(want)).Proof; !reflect.DeepEqual(got, want) {
		t.Errorf("read %v", got.Steps[0])
	}
	if d, err := result.Read(iotest.OneByteReader(bytes.NewReader(text))); err != nil || !reflect.DeepEqual(d.Proof, want) {
		t.Errorf("a byte at a time: %v", err)
	}
}

func TestDamagedProofsAreTold(t *testing.T) {
	text := string(write(t, withProof(&result.Proof{Unit: 1, Steps: []result.Step{{Rule: "cycle", Numbers: []int64{7, 8}}}})))
	for _, c := range [][3]string{
		{"7,8", "7.5,8", "not a whole number"},
		{"7,8", "07,8", "expected a number"},
		{"7,8", "9223372036854775808,8", "not a whole number"},
		{"7,8", "[7],8", "expected a number"},
		{`"cycle"`, "3", "expected a string"},
		{`"cycle"`, `""`, "step 1 names no rule"},
		{`"unit"`, `"units"`, "unknown field"},
	} {
		_, err := result.Read(strings.NewReader(strings.Replace(text, c[0], c[1], 1)))
		if _, ok := errors.AsType[*result.ProofError](err); !ok || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %q", c[1], err, c[2])
		}
	}
}

func gzipped(t *testing.T, text []byte) *bytes.Buffer {
	var file bytes.Buffer
	packer := gzip.NewWriter(&file)
	_, err := packer.Write(text)
	if err := errors.Join(err, packer.Close()); err != nil {
		t.Fatal(err)
	}
	return &file
}

func TestGzipIsReadAndItsSizeKept(t *testing.T) {
	want := &result.Proof{Unit: 1, Steps: []result.Step{{Rule: "cycle", Numbers: make([]int64, 100_000)}}}
	file := gzipped(t, write(t, withProof(want)))
	want.PackedBytes = int64(file.Len())
	if d, err := result.Read(file); err != nil || !reflect.DeepEqual(d.Proof, want) {
		t.Errorf("the proof changed, or: %v", err)
	}
}

func TestSmallGzipCannotFillMemory(t *testing.T) {
	longOrder := withProof(nil)
	longOrder.Order = make([]string, 4<<20)
	for name, doc := range map[string]*result.Document{
		"numbers": withProof(&result.Proof{Unit: 1, Steps: []result.Step{{Rule: "cycle", Numbers: make([]int64, 4<<20)}}}),
		"steps":   withProof(&result.Proof{Unit: 1, Steps: slices.Repeat([]result.Step{{Rule: "close"}}, 1<<20)}),
		"names":   longOrder,
	} {
		compact := bytes.ReplaceAll(bytes.ReplaceAll(write(t, doc), []byte(" "), nil), []byte("\n"), nil)
		if _, err := result.Read(gzipped(t, compact)); err == nil || !strings.Contains(err.Error(), "values a byte") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
