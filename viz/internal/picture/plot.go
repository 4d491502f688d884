package picture

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/typeface"
)

var axisLine = draw.LineStyle{Color: figure.Muted, Width: 0.7}

// Plot returns a frame as a plot that stands by itself, with its title and legend.
func Plot(f *layout.Frame, keys []layout.Key) *plot.Plot {
	p := newPlot(f)
	p.BackgroundColor = figure.Paper
	p.Title.Text, p.Title.Padding = figure.OneLine(f.Title), 6
	p.Legend.Top = true
	for _, key := range keys {
		p.Legend.Add(key.Text, thumbnail{key.Series})
	}
	return p
}

func newPlot(f *layout.Frame) *plot.Plot {
	p := plot.New()
	p.BackgroundColor, p.TextHandler = nil, handler{}
	p.Title.TextStyle = aligned(textStyle(typeface.Font(14, true), figure.Ink), draw.XCenter, draw.YTop)
	p.Legend.TextStyle = plainText
	setAxis(&p.X, f.XAxis)
	setAxis(&p.Y, f.YAxis)
	p.X.Tick.Label = aligned(tickText, draw.XCenter, draw.YTop)
	p.Y.Tick.Label = aligned(tickText, draw.XRight, draw.YCenter)
	if f.XAxis.Upright {
		p.X.Tick.Label = aligned(tickText, draw.XRight, draw.YCenter)
		p.X.Tick.Label.Rotation = math.Pi / 2
		p.X.Tick.Label.Handler = handler{shift: vg.Point{X: -3, Y: -5}}
	} else {
		p.X.Tick.Label.Handler = handler{shift: vg.Point{Y: -2}}
	}
	p.Add(contents{f})
	return p
}

func setAxis(to *plot.Axis, a layout.Axis) {
	to.Min, to.Max, to.Padding = a.Min, a.Max, 0
	to.LineStyle, to.Tick.LineStyle, to.Tick.Length = axisLine, axisLine, layout.TickLength
	to.Label.TextStyle, to.Label.Padding = aligned(plainText, draw.XCenter, draw.YBottom), 5
	if a.Log {
		to.Scale = logScale{}
	}
	if a.Reverse {
		to.Scale = plot.InvertedScale{Normalizer: to.Scale}
	}
	ticks := plot.ConstantTicks{}
	for _, t := range a.Ticks {
		ticks = append(ticks, plot.Tick{Value: t.At, Label: t.Label})
	}
	to.Tick.Marker = ticks
	if a.Hidden {
		to.Width = 0
	} else {
		to.Label.Text = a.Name
	}
}

// logScale is plot.LogScale without its panic at zero.
type logScale struct{}

func (logScale) Normalize(from, to, v float64) float64 {
	log := func(v float64) float64 { return math.Log(max(v, 1e-307)) }
	return (log(v) - log(from)) / (log(to) - log(from))
}

func drawAxisNames(c draw.Canvas, f *layout.Frame) {
	name := aligned(plainText, draw.XCenter, draw.YBottom)
	if !f.XAxis.Hidden {
		write(c, name, vg.Point{X: c.Center().X, Y: c.Min.Y - vg.Length(f.XAxis.Depth) - 11}, f.XAxis.Name)
	}
	name.Rotation = math.Pi / 2
	if !f.YAxis.Hidden {
		c.FillText(name, vg.Point{X: c.Min.X - vg.Length(f.YAxis.Depth) - 6, Y: c.Center().Y}, f.YAxis.Name)
	}
}

// drawRightAxis labels a colour bar, since gonum has axes only on the left.
func drawRightAxis(c draw.Canvas, a layout.Axis) {
	for _, t := range a.Ticks {
		y := c.Y(a.Fraction(t.At))
		c.StrokeLine2(axisLine, c.Max.X, y, c.Max.X+layout.TickLength, y)
		write(c, tickText, vg.Point{X: c.Max.X + layout.TickLength + 3, Y: y}, t.Label)
	}
	name := aligned(plainText, draw.XCenter, draw.YTop)
	name.Rotation = math.Pi / 2
	c.FillText(name, vg.Point{X: c.Max.X + vg.Length(a.Depth) + 2, Y: c.Center().Y}, a.Name)
}
