package plot

import (
	"image"
	"image/color"
	"image/draw"
	"strings"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// canvas draws rectangles and text.
type canvas struct {
	*image.RGBA
	large, small font.Face
}

// Sizes of text, in pixels.
const (
	largeText = 17
	smallText = 12
)

func newCanvas() (*canvas, error) {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return nil, err
	}
	c := new(canvas)
	if c.large, err = opentype.NewFace(typeface, &opentype.FaceOptions{Size: largeText, DPI: 72}); err != nil {
		return nil, err
	}
	c.small, err = opentype.NewFace(typeface, &opentype.FaceOptions{Size: smallText, DPI: 72})
	return c, err
}

func (c *canvas) fill(r image.Rectangle, colour color.Color) {
	draw.Draw(c, r, image.NewUniform(colour), image.Point{}, draw.Src)
}

func width(face font.Face, s string) int { return font.MeasureString(face, s).Ceil() }

// write draws text from x on the baseline y, and returns where it ends.
func (c *canvas) write(face font.Face, x, y int, s string) int {
	d := font.Drawer{Dst: c.RGBA, Src: image.NewUniform(ink.color()), Face: face, Dot: fixed.P(x, y)}
	d.DrawString(s)
	return d.Dot.X.Ceil()
}

// writeUpwards draws small text that starts at y and runs up the baseline x.
func (c *canvas) writeUpwards(x, y int, s string) {
	flat := image.NewAlpha(image.Rect(0, -smallText, width(c.small, s), smallText/2))
	(&font.Drawer{Dst: flat, Src: image.Opaque, Face: c.small}).DrawString(s)
	turned := image.NewAlpha(image.Rect(x-smallText, y-flat.Rect.Dx()+1, x+smallText/2, y+1))
	for down := flat.Rect.Min.Y; down < flat.Rect.Max.Y; down++ {
		for along := range flat.Rect.Dx() {
			turned.SetAlpha(x+down, y-along, flat.AlphaAt(along, down))
		}
	}
	draw.DrawMask(c, turned.Rect, image.NewUniform(ink.color()), image.Point{}, turned, turned.Rect.Min, draw.Over)
}

// shorten keeps both ends of a long name, since paths differ late and words early.
func shorten(name string) string {
	const head, tail = 6, 15
	runes := []rune(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, name))
	if len(runes) <= head+tail+1 {
		return string(runes)
	}
	return string(runes[:head]) + "…" + string(runes[len(runes)-tail:])
}

// rgb is a colour as 0xRRGGBB.
type rgb uint32

// Blue, vermilion and amber stay distinct to colour-blind readers.
const (
	paper     rgb = 0xffffff
	ink       rgb = 0x222222
	rule      rgb = 0xe6e6e6
	frame     rgb = 0x999999
	keptBlue  rgb = 0x1f5fa8
	cutRed    rgb = 0xd93a16
	partAmber rgb = 0xf0a500
)

func (c rgb) color() color.RGBA { return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff} }

// towards returns the colour that lies a share of the way to another.
func (c rgb) towards(other rgb, share float64) rgb {
	var mixed rgb
	for shift := 0; shift < 24; shift += 8 {
		from, to := float64(c>>shift&0xff), float64(other>>shift&0xff)
		mixed |= rgb(from+(to-from)*share+0.5) << shift
	}
	return mixed
}
