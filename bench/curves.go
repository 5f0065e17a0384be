package bench

import (
	"bufio"
	"errors"
	"fmt"
	"image/color"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

type curveKey struct{ solver, family string }

// A curve gives the least seconds seen at each number of edges.
type curve map[float64]float64

func readCurves(r io.Reader) (map[curveKey]curve, error) {
	pattern := regexp.MustCompile(`^BenchmarkScaling/solver=(\S+)/family=(\S+)/n=\d+/edges=([1-9]\d{0,17})\s+\d+\s+([1-9]\d{0,17}) ns/op`)
	curves, lines := map[curveKey]curve{}, bufio.NewScanner(r)
	for lines.Scan() {
		match := pattern.FindStringSubmatch(lines.Text())
		if match == nil {
			continue
		}
		edges, _ := strconv.ParseFloat(match[3], 64) // the pattern lets only numbers through
		nanoseconds, _ := strconv.ParseFloat(match[4], 64)
		key := curveKey{match[1], match[2]}
		if curves[key] == nil {
			curves[key] = curve{}
		}
		if seen, ok := curves[key][edges]; !ok || nanoseconds/1e9 < seen {
			curves[key][edges] = nanoseconds / 1e9
		}
	}
	if lines.Err() == nil && len(curves) == 0 {
		return nil, errors.New("the input has no BenchmarkScaling lines")
	}
	return curves, lines.Err()
}

// Curves reads the output of [Scaling] and writes a PNG of time against edges, with a panel for each solver.
func Curves(png io.Writer, scaling io.Reader) error {
	curves, err := readCurves(scaling)
	if err != nil {
		return err
	}
	titles := map[string]string{"spectral": spectralWork, "rho": rhoWork, "peel": "maxmas --method peel", "fast": fastWork}
	grid := make([][]*plot.Plot, 2)
	for s, solver := range solvers() {
		panel := newPanel(titles[solver.name], curves)
		for f, family := range families() {
			if err := addCurve(panel, curves[curveKey{solver.name, family.name}], f, family.name, s == 0); err != nil {
				return err
			}
		}
		grid[s/2] = append(grid[s/2], panel)
	}
	const gap = 5 * vg.Millimeter
	picture := vgimg.New(10*vg.Inch, 7.5*vg.Inch)
	tiles := draw.Tiles{Rows: 2, Cols: 2, PadX: gap, PadY: gap, PadTop: gap, PadBottom: gap, PadLeft: gap, PadRight: gap}
	for i, row := range plot.Align(grid, tiles, draw.New(picture)) {
		for j, canvas := range row {
			grid[i][j].Draw(canvas)
		}
	}
	_, err = vgimg.PngCanvas{Canvas: picture}.WriteTo(png)
	return err
}

// newPanel returns logarithmic axes that hold all the curves, so that panels compare.
func newPanel(title string, curves map[curveKey]curve) *plot.Plot {
	panel := plot.New()
	panel.Title.Text, panel.X.Label.Text = title, "edges"
	for _, c := range curves {
		for edges, seconds := range c {
			panel.X.Min, panel.X.Max = min(panel.X.Min, edges/2), max(panel.X.Max, edges*2)
			panel.Y.Min, panel.Y.Max = min(panel.Y.Min, seconds/2), max(panel.Y.Max, seconds*2)
		}
	}
	panel.X.Scale, panel.Y.Scale = plot.LogScale{}, plot.LogScale{}
	panel.X.Tick.Marker = decades([]string{"", "k", "M", "G"}, 1)
	panel.Y.Tick.Marker = decades([]string{" ns", " µs", " ms", " s"}, 1e-9)
	lines := plotter.NewGrid()
	lines.Vertical.Color, lines.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	panel.Add(lines)
	panel.Legend.Top, panel.Legend.Left, panel.Legend.XOffs = true, true, 3*vg.Millimeter
	return panel
}

// decades marks the powers of ten, in units that rise from the first by thousands.
func decades(units []string, first float64) plot.TickerFunc {
	return func(lo, hi float64) (ticks []plot.Tick) {
		for power := range 3 * len(units) {
			if v := first * math.Pow10(power); v >= lo && v <= hi {
				ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprint(math.Pow10(power%3), units[power/3])})
			}
		}
		return ticks
	}
}

func addCurve(panel *plot.Plot, c curve, style int, name string, legend bool) error {
	if len(c) == 0 {
		return nil
	}
	var points plotter.XYs
	for _, edges := range slices.Sorted(maps.Keys(c)) {
		points = append(points, plotter.XY{X: edges, Y: c[edges]})
	}
	line, marks, err := plotter.NewLinePoints(points)
	if err != nil {
		return err
	}
	ink := plotutil.DarkColors[style%len(plotutil.DarkColors)]
	line.Color, line.Width, marks.Color, marks.Shape = ink, vg.Points(1.3), ink, plotutil.Shape(style)
	panel.Add(line, marks)
	if legend {
		panel.Legend.Add(name, line, marks)
	}
	return nil
}
