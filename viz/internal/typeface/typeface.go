// Package typeface measures and outlines text, in Liberation Sans where it has
// the letter and in one of the machine's fonts where it has not.
package typeface

import (
	"sync"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
)

// Family is the CSS for fonts with the same widths as ours.
const Family = "Liberation Sans,Arial,Helvetica,sans-serif"

// em is the size at which glyphs are loaded.
const em = 1024

// Fonts holds the faces that Font names.
var Fonts = sync.OnceValue(func() *font.Cache { return font.NewCache(liberation.Collection()) })

// Font returns our font at a size.
func Font(size float64, bold bool) font.Font {
	f := font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(size)}
	if bold {
		f.Weight = xfont.WeightBold
	}
	return f
}

// Width returns the length of a line of text.
func Width(s string, f font.Font) float64 {
	total := 0.0
	for _, r := range s {
		total += glyphOf(r, f).advance
	}
	return total * float64(f.Size)
}

// Fit cuts s short, with an ellipsis, so that it is no longer than width.
func Fit(s string, f font.Font, width float64) string {
	used, cut := 0.0, 0
	room := width - Width("…", f)
	for i, r := range s {
		if used <= room {
			cut = i
		}
		used += glyphOf(r, f).advance * float64(f.Size)
		if used > width+0.01 {
			return s[:cut] + "…"
		}
	}
	return s
}

// Outline returns the shape of a line of text whose baseline starts at origin.
func Outline(s string, f font.Font, origin vg.Point) vg.Path {
	var path vg.Path
	var pen vg.Point
	at := func(p fixed.Point26_6) vg.Point {
		return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(f.Size / (64 * em)))
	}
	for _, r := range s {
		g := glyphOf(r, f)
		for _, segment := range g.outline {
			a, b, c := at(segment.Args[0]), at(segment.Args[1]), at(segment.Args[2])
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				pen = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				pen = a
			case sfnt.SegmentOpQuadTo: // PDF has only cubic curves.
				path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				pen = b
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(a, b, c)
				pen = c
			}
		}
		origin.X += vg.Length(g.advance) * f.Size
	}
	return path
}

type glyph struct {
	advance float64 // As a fraction of the font's size.
	outline sfnt.Segments
}

type glyphKey struct {
	letter rune
	font   font.Font
}

var glyphs sync.Map // From glyphKey to glyph.

func glyphOf(r rune, f font.Font) glyph {
	f.Size = 0
	if g, ok := glyphs.Load(glyphKey{r, f}); ok {
		return g.(glyph)
	}
	face := Fonts().Lookup(f, em).Face
	g, ok := load(face, r)
	if !ok {
		g, ok = loadFromSystem(r)
		if !ok {
			g, _ = load(face, '□')
		}
	}
	glyphs.Store(glyphKey{r, f}, g)
	return g
}

func load(face *sfnt.Font, r rune) (glyph, bool) {
	index, err := face.GlyphIndex(nil, r)
	if err != nil || index == 0 {
		return glyph{}, false
	}
	advance, err := face.GlyphAdvance(nil, index, fixed.I(em), xfont.HintingNone)
	if err != nil {
		return glyph{}, false
	}
	outline, err := face.LoadGlyph(nil, index, fixed.I(em), nil)
	return glyph{float64(advance) / (64 * em), outline}, err == nil
}
