// Package bench measures decycle: against the published tables, against reference
// values, beside other programs and across sizes. Each measurement writes Markdown,
// except [Scaling], which writes what benchstat reads.
//
// A wrong answer is an error. A missed speed target is only marked, since it depends on the machine.
package bench

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"strconv"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// A report writes Markdown line by line, so that a long run shows its rows as they come.
type report struct {
	w   io.Writer
	err error // the first failed write
}

func (r *report) printf(format string, args ...any) {
	if r.err == nil {
		_, r.err = fmt.Fprintf(r.w, format, args...)
	}
}

func (r *report) row(cells ...string) { r.printf("| %s |\n", strings.Join(cells, " | ")) }

func (r *report) header(cells ...string) {
	r.row(cells...)
	r.printf("%s|\n", strings.Repeat("|---", len(cells)))
}

func cpuName() string {
	if name := strings.TrimSpace(cpuid.CPU.BrandName); name != "" {
		return name
	}
	return runtime.GOARCH
}

func hardware() string {
	return fmt.Sprintf("%s, %d cores, %s", cpuName(), runtime.GOMAXPROCS(0), runtime.Version())
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}

// grouped writes a whole number with commas.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

// figure writes a positive number to three digits, or in full if it has more before the point.
func figure(v float64) string {
	if v >= 99.95 && v < 1e15 {
		return grouped(int(math.Round(v)))
	}
	return fmt.Sprintf("%#.3g", v)
}

func duration(seconds float64) string {
	switch {
	case seconds < 999.5e-6:
		return figure(seconds*1e6) + " µs"
	case seconds < 0.9995:
		return figure(seconds*1e3) + " ms"
	}
	return figure(seconds) + " s"
}

func agree(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}
