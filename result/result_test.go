package result_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/decycle-go/decycle/result"
)

func write(t testing.TB, d *result.Document) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := d.Write(&text); err != nil {
		t.Fatal(err)
	}
	if !json.Valid(text.Bytes()) || !utf8.Valid(text.Bytes()) {
		t.Fatalf("not JSON:\n%s", &text)
	}
	return text.Bytes()
}

func roundTrip(t testing.TB, d *result.Document) *result.Document {
	t.Helper()
	again, err := result.Read(bytes.NewReader(write(t, d)))
	if err != nil {
		t.Fatal(err)
	}
	return again
}

func awkwardName(random *rand.Rand) string {
	parts := []string{"a", `"`, `\`, "\x00", "\n", "\x1b", "\x7f", "\x80", "\xff", "\xc3", "\xa9", "é", "\u009b", "\u202e", "\u2028", "\ufffd", "😀", "\xed\xb2\x80", `\udc80`, " "}
	var name strings.Builder
	for range random.IntN(6) {
		name.WriteString(parts[random.IntN(len(parts))])
	}
	return name.String()
}

func TestRoundTripKeepsEveryByteAndDigit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	number := func() float64 { return math.Float64frombits(random.Uint64N(0x7ff << 52)) }
	for range 500 {
		a, b := awkwardName(random), awkwardName(random)+"b"
		d := &result.Document{
			Command: result.MAS, Vertices: 2, Edges: 3, Fingerprint: "f", Feasible: true, Kernel: "generic", Seconds: number(),
			Options: result.Options{
				Method: result.MethodSearch, Side: result.SideOut, Unweighted: true, Budget: new(0.0),
				Budgets: []result.Budget{{Vertex: a, Amount: number()}}, Pins: []result.Pin{{From: a, To: b}},
				Effort: "high", TimeSeconds: 1.5, Seed: random.Uint64(),
				Format: "csv", Separator: "tab", Decimal: "comma", Columns: []string{a, b}, Header: new(false),
			},
			Order: []string{a, b}, Cut: []result.Cut{{From: b, To: a, Weight: number()}}, Cycles: [][]string{{b, a}},
			CutWeight: float64(random.Int64()), Gamma: random.Float64(), LowerBound: number(), Optimal: true, Interrupted: true,
		}
		if again := roundTrip(t, d); !reflect.DeepEqual(again, d) {
			t.Fatalf("wrote %+v\nread  %+v", d, again)
		}
	}
}

func TestTinyEntriesAreExact(t *testing.T) {
	d := &result.Document{Command: result.Rho, Feasible: true, Vector: result.Vector{
		{Name: "one", Value: 0.5, Exp: 1},
		{Name: "small", Value: 1e-280},
		{Name: "denormal", Value: 5e-324},
		{Name: "tiny", Value: 0.75, Exp: -1199},
		{Name: "least", Value: math.Pi, Exp: -2_000_000_000},
	}}
	var plain struct {
		Vector map[string]float64
		Tiny   map[string]string `json:"vector_tiny"`
	}
	if err := json.Unmarshal(write(t, d), &plain); err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(plain), "{map[one:1 small:1e-280] map[denormal:0x1p-1074 least:0x1.921fb54442d18p-1999999999 tiny:0x1.8p-1200]}"; got != want {
		t.Errorf("wrote %s, want %s", got, want)
	}
	for i, got := range roundTrip(t, d).Vector {
		want := d.Vector[i]
		if got.Name != want.Name || math.Ldexp(got.Value, int(got.Exp-want.Exp)) != want.Value {
			t.Errorf("read %v, want %v", got, want)
		}
	}
}

const small = `{"schema": 1, "command": "maxmas", "vertices": 1, "edges": 1, "fingerprint": "f",
"options": {"method": "peel", "side": "in"}, "kernel": "generic", "seconds": 0, "feasible": true,
"r": 1, "cut_weight": 1, "gamma": 0, "core": ["a"], "order": ["a"],
"cut": [{"from": "a", "to": "a", "weight": 1}]}`

func TestReadTakesWhatOtherToolsWrite(t *testing.T) {
	var fields map[string]any
	if err := json.Unmarshal([]byte(small), &fields); err != nil {
		t.Fatal(err)
	}
	sorted, err := json.MarshalIndent(fields, "", "\t")
	if err != nil {
		t.Fatal(err)
	}
	text := "\ufeff" + strings.NewReplacer("\n", "\r\n", `"a"`, `"\u00E9\ud83d\ude00\/\t"`, `"edges": 1`, `"edges": 1.0E0`).Replace(string(sorted))
	var little, big []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		little, big = binary.LittleEndian.AppendUint16(little, unit), binary.BigEndian.AppendUint16(big, unit)
	}
	for _, saved := range [][]byte{[]byte(text), little, big} {
		d, err := result.Read(iotest.OneByteReader(bytes.NewReader(saved)))
		if err != nil || d.Order[0] != "é😀/\t" || d.Edges != 1 {
			t.Errorf("read %+v, %v", d, err)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{small, "", "line 1: not a JSON result"},
		{small, "a b\n", "line 1: not a JSON result"},
		{small, "{}", `the result has no "schema"`},
		{small, small + "\n{}", "line 5: '{' follows the end"},
		{`"schema": 1`, `"schema": 2`, "schema 2 is not supported"},
		{`"maxmas"`, `"verify"`, `"verify" is not one of mas,`},
		{`"vertices": 1`, `"vertices": -1`, "-1 is not a count"},
		{`"vertices": 1`, `"vertices": 1.5`, "1.5 is not a count"},
		{`"in"`, `"up"`, `line 2: in "side": "up" is not one of in, out`},
		{`, "side": "in"`, ``, `the options have no "side"`},
		{`"side": "in"`, `"side": "in", "hurwitz": true`, `line 2: a result of maxmas has no field "hurwitz"`},
		{`"side": "in"`, `"side": "in", "budgets": {"a": 1, "a": 2}`, `"a" appears twice`},
		{`true`, `1`, "expected true or false, found 1"},
		{`"r": 1`, `"R": 1`, `line 3: unknown field "R"`},
		{`"r": 1`, `"r": 1, "r": 2`, `"r" appears twice`},
		{`"r": 1`, `"r": 1, "rho": 2`, `line 3: a result of maxmas has no field "rho"`},
		{`"r": 1`, `"r": null`, `in "r": expected a number, found null`},
		{`"r": 1`, `"r": "1"`, `expected a number, found '"'`},
		{`"r": 1`, `"r": NaN`, "expected a number, found NaN"},
		{`"r": 1`, `"r": 01`, "expected a number"},
		{`"r": 1`, `"r": 1.`, "expected a number"},
		{`"r": 1`, `"r": 0x1p0`, "expected a number"},
		{`"r": 1`, `"r": 1e999`, "not a finite number"},
		{`"r": 1`, `"vector_tiny": {"a": "1e-400"}`, "is not a number such as"},
		{`["a"], "order"`, `["a",], "order"`, "expected a string, found ']'"},
		{`["a"], "order"`, `[["a"]], "order"`, "expected a string, found '['"},
		{`["a"], "order"`, `["\ud83d"], "order"`, "half of a character"},
		{`["a"], "order"`, `["\q"], "order"`, "a backslash is followed by 'q'"},
		{`["a"], "order"`, `["\u12"], "order"`, "four hexadecimal digits"},
		{`, "weight": 1}`, `}`, `line 4: in "cut": an entry has no "weight"`},
		{`"to": "a"`, `"to": "a", "to": "b"`, `"to" appears twice`},
		{`"to": "a"`, `"to": "a", "via": "b"`, `unknown field "via"`},
	} {
		_, err := result.Read(strings.NewReader(strings.Replace(small, c.old, c.new, 1)))
		if _, ok := errors.AsType[*result.FormatError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %q", c.new, err, c.want)
		}
	}
	for size := range len(small) {
		if _, err := result.Read(strings.NewReader(small[:size])); err == nil {
			t.Errorf("the first %d bytes were taken for a whole result", size)
		}
	}
	_, err := result.Read(strings.NewReader(strings.Replace(small, `"r": 1,`, "", 1)))
	if missing, ok := errors.AsType[*result.IncompleteError](err); !ok || missing.Field != "r" {
		t.Errorf("without r: %v", err)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestErrorsPassThrough(t *testing.T) {
	broken := io.MultiReader(strings.NewReader(small[:40]), iotest.ErrReader(io.ErrClosedPipe))
	if _, err := result.Read(broken); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("reading: %v", err)
	}
	d := &result.Document{Command: result.Rho, Feasible: true}
	if err := d.Write(fullDisk{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("writing: %v", err)
	}
	d.RhoUpper = math.Inf(1)
	if err := d.Write(io.Discard); err == nil || !strings.Contains(err.Error(), "rho_upper") {
		t.Errorf("writing an infinity: %v", err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(small))
	for _, s := range samples() {
		f.Add(s.text(f))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		d, err := result.Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		if isUTF16 := text[0] >= 0xfe; !isUTF16 && !json.Valid(bytes.TrimPrefix(text, []byte("\ufeff"))) {
			t.Fatal("read something that is not JSON")
		}
		if first, second := write(t, d), write(t, roundTrip(t, d)); !bytes.Equal(first, second) {
			t.Fatalf("wrote\n%s\nand then\n%s", first, second)
		}
	})
}

func BenchmarkDocument(b *testing.B) {
	d := &result.Document{Command: result.MaxMAS, Feasible: true, Options: result.Options{Method: result.MethodPeel, Side: result.SideIn}}
	for v := range 100_000 {
		d.Order = append(d.Order, strconv.Itoa(v))
	}
	for k := range 400_000 {
		d.Cut = append(d.Cut, result.Cut{From: d.Order[k/4], To: d.Order[k%99_991], Weight: 1})
	}
	text := write(b, d)
	b.Run("write", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if err := d.Write(io.Discard); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if _, err := result.Read(bytes.NewReader(text)); err != nil {
				b.Fatal(err)
			}
		}
	})
}
