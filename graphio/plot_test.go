package graphio_test

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"strings"
	"testing"

	"github.com/decycle-go/decycle/graphio"
)

// painted returns the mean place of the reddish or bluish pixels in one half of the plot, above its legend.
func painted(picture image.Image, half int, red bool) (mean image.Point, count int) {
	size := picture.Bounds().Size()
	for y := range size.Y - 70 {
		for x := half * size.X / 2; x < (half+1)*size.X/2; x++ {
			c := color.RGBAModel.Convert(picture.At(x, y)).(color.RGBA)
			if lead := int(c.R) - int(c.B); (red && lead > 30) || (!red && lead < -30) {
				mean, count = mean.Add(image.Pt(x, y)), count+1
			}
		}
	}
	return mean.Div(max(count, 1)), count
}

func TestPlotPutsKeptEdgesAboveTheDiagonal(t *testing.T) {
	for _, n := range []int{2, 40, 100, 100_000} {
		doc := read(t, "in", fmt.Sprintf("p sp %d 2\na 1 %[1]d\na %[1]d 1\n", n), options{})
		order := make([]int32, n)
		for i := range order {
			order[i] = int32(n - 1 - i)
		}
		draw := func(order []int32) image.Image {
			picture, err := png.Decode(strings.NewReader(written(t, func(w io.Writer) error { return graphio.WritePlot(w, doc.Graph, order, whole(0)) })))
			if err != nil {
				t.Fatal(err)
			}
			return picture
		}
		picture := draw(order)
		for half, keptIsUpper := range []bool{false, true} {
			red, reds := painted(picture, half, true)
			blue, blues := painted(picture, half, false)
			if blues == 0 || reds < blues || (blue.X > red.X) != keptIsUpper || (blue.Y < red.Y) != keptIsUpper {
				t.Errorf("n = %d, half %d: %d red pixels at %v, %d blue at %v", n, half, reds, red, blues, blue)
			}
		}
		if _, reds := painted(draw(nil), 1, true); reds > 0 {
			t.Errorf("n = %d: the cut edge is drawn among what remains", n)
		}
	}
}

func TestPlotChecksItsInput(t *testing.T) {
	g := read(t, "in", "a b\n", options{}).Graph
	for i, err := range []error{
		graphio.WritePlot(io.Discard, g, []int32{0}, nil),
		graphio.WritePlot(io.Discard, g, []int32{0, 0}, nil),
		graphio.WritePlot(io.Discard, g, []int32{0, 2}, nil),
		graphio.WritePlot(io.Discard, g, nil, whole(1)),
	} {
		if err == nil {
			t.Errorf("call %d was accepted", i)
		}
	}
	if err := graphio.WritePlot(io.Discard, read(t, "in", "", options{}).Graph, []int32{}, nil); err != nil {
		t.Errorf("the empty graph: %v", err)
	}
}
