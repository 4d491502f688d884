package picture

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
)

// contents is the plot.Plotter for all that lies between a frame's axes.
type contents struct{ *layout.Frame }

// pen draws in the units of the data.
type pen struct {
	draw.Canvas
	plot *plot.Plot
}

func (p pen) at(x, y float64) vg.Point {
	// Far-off points are drawn in, as a rasterizer's integers would overflow.
	near := func(t float64) float64 { return min(max(t, -1e3), 1e3) }
	return vg.Point{X: p.X(near(p.plot.X.Norm(x))), Y: p.Y(near(p.plot.Y.Norm(y)))}
}

// box returns the visible part of a rectangle.
func (p pen) box(x, y figure.Range) vg.Rectangle {
	a, b := p.at(x.Min, y.Min), p.at(x.Max, y.Max)
	inside := func(x, y vg.Length) vg.Point {
		return vg.Point{X: min(max(x, p.Min.X), p.Max.X), Y: min(max(y, p.Min.Y), p.Max.Y)}
	}
	return vg.Rectangle{Min: inside(min(a.X, b.X), min(a.Y, b.Y)), Max: inside(max(a.X, b.X), max(a.Y, b.Y))}
}

func (f contents) Plot(c draw.Canvas, plt *plot.Plot) {
	p := pen{c, plt}
	if f.Shade != nil {
		p.SetColor(figure.Mix(figure.Paper, figure.Color(0), 0.09))
		p.Fill(p.box(*f.Shade, figure.Range{Min: plt.Y.Min, Max: plt.Y.Max}).Path())
	}
	if f.Raster != nil {
		p.drawRaster(f.Raster)
	} else {
		f.drawGridlines(p)
	}
	if f.Outlined() {
		p.SetLineStyle(draw.LineStyle{Color: figure.Missing, Width: 0.7})
		p.Stroke(p.Rectangle.Path())
	}
	for _, s := range f.Series {
		if s.Mark == figure.Bars {
			p.drawBars(s, f.Sideways)
			continue
		}
		if s.Mark == figure.Band {
			p.drawBand(s)
			continue
		}
		if s.Mark != figure.Dots {
			p.drawLine(s)
		}
		if s.Mark != figure.Line {
			p.drawDots(s)
		}
	}
	for _, note := range f.Notes {
		style := aligned(tickText, draw.XCenter, draw.YCenter)
		style.Color = figure.InkOn(note.Behind)
		if at := p.at(note.X, note.Y); p.Contains(at) {
			write(c, style, at, note.Text)
		}
	}
}

func (f contents) drawGridlines(p pen) {
	style := draw.LineStyle{Color: figure.Gridline, Width: 0.7}
	if f.Sideways {
		for _, t := range f.XAxis.Ticks {
			if x := p.at(t.At, 1).X; x > p.Min.X+1 && p.ContainsX(x) {
				p.StrokeLine2(style, x, p.Min.Y, x, p.Max.Y)
			}
		}
		return
	}
	for _, t := range f.YAxis.Ticks {
		if y := p.at(1, t.At).Y; y > p.Min.Y+1 && p.ContainsY(y) {
			p.StrokeLine2(style, p.Min.X, y, p.Max.X, y)
		}
	}
}

func lineStyle(s layout.Series) draw.LineStyle {
	style := draw.LineStyle{Color: s.Color, Width: vg.Length(s.LineWidth())}
	if s.Dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

// runs returns the stretches of a series between its gaps.
func (p pen) runs(s layout.Series) [][]vg.Point {
	runs := [][]vg.Point{nil}
	for i, x := range s.X {
		last := len(runs) - 1
		if !math.IsNaN(x) && !math.IsNaN(s.Y[i]) {
			runs[last] = append(runs[last], p.at(x, s.Y[i]))
		} else if runs[last] != nil {
			runs = append(runs, nil)
		}
	}
	return runs
}

func (p pen) drawBand(s layout.Series) {
	fill := s.Color
	fill.A = uint8(math.Round(255 * figure.BandOpacity))
	for _, outline := range p.runs(s) {
		p.FillPolygon(fill, p.ClipPolygonXY(outline))
	}
}

func (p pen) drawLine(s layout.Series) {
	runs := p.runs(s)
	for _, run := range runs {
		if len(run) == 1 && p.Contains(run[0]) { // A point between two gaps would not show.
			dot(p.Canvas, run[0], s.LineWidth()*1.5, s.Color)
		}
	}
	clip := draw.Crop(p.Canvas, -0.1, 0.1, -0.1, 0.1)
	runs = clip.ClipLinesXY(runs...)
	if _, isBitmap := underlying(p.Canvas).(*vgimg.Canvas); isBitmap {
		runs = pieces(runs, s.Dashed)
	}
	p.StrokeLines(lineStyle(s), runs...)
}

// pieces cuts lines up for the rasterizer, whose time grows with the square of
// the times that a path crosses a row. A cut restarts the dashes, so they get few.
func pieces(runs [][]vg.Point, dashed bool) (short [][]vg.Point) {
	size := 6
	if dashed {
		size = 64
	}
	for _, run := range runs {
		for i := 0; i+1 < len(run); i += size {
			short = append(short, run[i:min(i+size+1, len(run))])
		}
	}
	return short
}

func (p pen) drawDots(s layout.Series) {
	for i, x := range s.X {
		if at := p.at(x, s.Y[i]); !math.IsNaN(x) && p.Contains(at) {
			dot(p.Canvas, at, s.DotSize(), s.Color)
		}
	}
}

func dot(c draw.Canvas, at vg.Point, size float64, fill color.Color) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: fill, Radius: vg.Length(size / 2), Shape: draw.CircleGlyph{}}, at)
}

func (p pen) drawBars(s layout.Series, sideways bool) {
	var bars vg.Path // One fill for all, so that no seam shows between bars that touch.
	for i, v := range s.Y {
		if math.IsNaN(v) {
			continue
		}
		x := figure.Range{Min: float64(i) + s.Across.Min, Max: float64(i) + s.Across.Max}
		y := figure.Range{Min: s.Base[i], Max: s.Base[i] + v}
		if sideways {
			x, y = y, x
		}
		if bar := p.box(x, y).Path(); s.Colors == nil {
			bars = append(bars, bar...)
		} else {
			p.SetColor(s.Colors[i])
			p.Fill(bar)
		}
	}
	if bars != nil {
		p.SetColor(s.Color)
		p.Fill(bars)
	}
}

// thumbnail is the sample of a series in a legend.
type thumbnail struct{ figure.Series }

func (t thumbnail) Thumbnail(c *draw.Canvas) {
	s, middle := layout.Series{Series: t.Series}, c.Center()
	s.Weight = min(cmp.Or(s.Weight, 1), 1.3)
	switch s.Mark {
	case figure.Bars:
		c.SetColor(s.Color)
		c.Fill(draw.Crop(*c, 2, -2, 0, 0).Rectangle.Path())
	case figure.Dots:
		dot(*c, middle, 8, s.Color)
	default:
		c.StrokeLine2(lineStyle(s), c.Min.X, middle.Y, c.Max.X, middle.Y)
		if s.Mark == figure.DottedLine {
			dot(*c, middle, s.DotSize(), s.Color)
		}
	}
}
