package text

import (
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParseFloatAgreesWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		s := strconv.FormatFloat(rng.Float64()*math.Pow10(rng.IntN(16)), 'f', rng.IntN(16), 64)
		want, _ := strconv.ParseFloat(s, 64)
		if got, err := ParseFloat([]byte(s)); got != want || err != nil {
			t.Fatalf("%s was read as %v, %v", s, got, err)
		}
	}
}

func TestFormatFloatLosesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 100_000 {
		x := math.Float64frombits(rng.Uint64())
		if got, err := ParseFloat([]byte(FormatFloat(x))); !math.IsNaN(x) && (got != x || err != nil) {
			t.Fatalf("%v came back as %v, %v", x, got, err)
		}
	}
}

func TestParseFloatRefusals(t *testing.T) {
	for s, want := range map[string]error{
		"": ErrNotNumber, ".": ErrNotNumber, "1.2.3": ErrNotNumber, "1_0": ErrNotNumber, "-0x1p0": ErrNotNumber, "1e": ErrNotNumber,
		"nan": ErrNotFinite, "-Infinity": ErrNotFinite, "1e309": ErrRange, "1e-400": ErrRange, "0e-400": nil,
	} {
		if _, err := ParseFloat([]byte(s)); !errors.Is(err, want) {
			t.Errorf("%q gave %v, not %v", s, err, want)
		}
	}
}
