package figure

import (
	"fmt"
	"image/color"
)

// The colours of everything that is not data.
var (
	Paper    = rgb(0xffffff)
	Ink      = rgb(0x24292f)
	Muted    = rgb(0x636c76)
	Gridline = rgb(0xe8eaed)
	Missing  = rgb(0xc9ccd1)
)

// hues are Okabe and Ito's, less the yellow and the black that vanish on one
// theme or the other, followed by three of Paul Tol's and a grey.
var hues = []uint32{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x999933, 0xaa4499, 0x44aa99, 0x888888}

// Color returns the colour of the i-th component or series. Past the last hue
// they come round again, lighter and then darker.
func Color(i int) color.NRGBA { return cycled(hues, i) }

// groupHues are far from every one of hues.
var groupHues = []uint32{0x5b3fa8, 0xf0dc5a, 0x7a4a2b, 0xa6d854, 0x882255, 0xb9b0e8, 0x2f4f4f, 0xe8c4a0}

// GroupColor returns the colour of the i-th group that is no component, such as a season.
func GroupColor(i int) color.NRGBA { return cycled(groupHues, i) }

func cycled(hues []uint32, i int) color.NRGBA {
	hue := rgb(hues[i%len(hues)])
	switch i / len(hues) % 3 {
	case 1:
		return Mix(hue, Paper, 0.45)
	case 2:
		return Mix(hue, Ink, 0.35)
	}
	return hue
}

// Mix returns the colour a fraction t of the way from a to b.
func Mix(a, b color.NRGBA, t float64) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + t*(float64(b)-float64(a)) + 0.5) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}

// InkOn returns black or white, whichever reads better on the background.
func InkOn(background color.NRGBA) color.NRGBA {
	if 299*int(background.R)+587*int(background.G)+114*int(background.B) > 135_000 {
		return rgb(0x000000)
	}
	return Paper
}

// Hex returns c as CSS.
func Hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func rgb(v uint32) color.NRGBA { return color.NRGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255} }
