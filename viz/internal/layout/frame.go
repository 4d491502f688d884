package layout

import (
	"cmp"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// newFrame settles a panel's axes and series. keep is the share of its data that may stay.
func newFrame(p *figure.Panel, keep share) *Frame {
	f := &Frame{Notes: p.Notes, Shade: p.Shade, Stacked: p.Stacked, Sideways: p.Sideways()}
	for _, s := range p.Series {
		s.Weight = cmp.Or(s.Weight, 1)
		f.Series = append(f.Series, Series{Series: s})
	}
	f.arrangeBars()
	f.settleAxes(p)
	for i := range f.Series {
		f.clean(&f.Series[i], keep.points)
	}
	for _, rule := range p.Rules {
		f.addRule(rule)
	}
	if r := p.Raster; r != nil {
		f.Raster = binned(r, keep.cells)
	}
	return f
}

// arrangeBars piles the bars up, or sets them side by side.
func (f *Frame) arrangeBars() {
	var above, below []float64
	abreast := 0 // Bars come first among the series.
	for abreast < len(f.Series) && f.Series[abreast].Mark == figure.Bars {
		abreast++
	}
	for i := range f.Series {
		s := &f.Series[i]
		if s.Mark != figure.Bars {
			continue
		}
		fill := 0.76
		if len(s.Y) > 60 {
			fill = 1 // Gaps this fine would shimmer.
		}
		s.Base, s.Across = make([]float64, len(s.Y)), figure.Range{Min: -fill / 2, Max: fill / 2}
		if !f.Stacked {
			width := fill / float64(abreast)
			s.Across = figure.Range{Min: -fill/2 + float64(i)*width, Max: -fill/2 + float64(i+1)*width}
			continue
		}
		if above == nil {
			above, below = make([]float64, len(s.Y)), make([]float64, len(s.Y))
		}
		for j, v := range s.Y {
			pile := above
			if v < 0 {
				pile = below
			}
			if figure.Finite(v) {
				s.Base[j], pile[j] = pile[j], pile[j]+v
			}
		}
	}
}

func (f *Frame) settleAxes(p *figure.Panel) {
	x, y := p.X, p.Y
	var xs, ys [][]float64
	marginX := 0.0
	for _, s := range f.Series {
		if s.Mark != figure.Line && s.Mark != figure.Band {
			marginX = 0.04
		}
		if s.Mark != figure.Bars {
			xs, ys = append(xs, s.X), append(ys, s.Y, s.Lower)
			continue
		}
		ends := slices.Clone(s.Y)
		for j := range ends {
			ends[j] += s.Base[j]
		}
		if f.Sideways {
			xs, x.Zero = append(xs, ends), true
		} else {
			ys, y.Zero = append(ys, ends), true
		}
	}
	for _, rule := range p.Rules {
		if rule.Vertical {
			xs = append(xs, []float64{rule.At})
		} else {
			ys = append(ys, []float64{rule.At})
		}
	}
	if p.Shade != nil {
		xs = append(xs, []float64{p.Shade.Min, p.Shade.Max})
	}
	if r := p.Raster; r != nil {
		x.Range, y.Range = cmp.Or(x.Range, &r.X), cmp.Or(y.Range, &r.Y)
	}
	f.XAxis, f.YAxis = newAxis(x, marginX, xs...), newAxis(y, 0.05, ys...)
}

// clean leaves s with points that its axes can take, and not too many.
func (f *Frame) clean(s *Series, keep float64) {
	if s.Mark == figure.Bars && f.Sideways {
		s.Y = f.XAxis.drawable(s.Y)
		return
	}
	s.Y = f.YAxis.drawable(s.Y)
	if s.Mark == figure.Bars {
		return
	}
	s.X = f.XAxis.drawable(s.X)
	if s.Mark == figure.Band {
		f.outlineBand(s, keep)
		return
	}
	for i := range s.X {
		if math.IsNaN(s.X[i]) || math.IsNaN(s.Y[i]) {
			s.X[i], s.Y[i] = math.NaN(), math.NaN()
		}
	}
	limit := max(minPoints, int(min(keep*float64(len(s.X)), maxLinePoints)))
	if s.Mark == figure.Dots {
		f.thinDots(s, max(minPoints, int(keep*float64(len(s.X)))))
	} else if len(s.X) > limit && !s.Guide {
		f.thinLine(s, limit)
	}
	if s.Mark == figure.Line && !s.Guide && !hasSegment(s.Y) {
		s.Mark = figure.DottedLine
	}
}

// drawable returns a copy of the values, with NaN for the infinite and the
// axis's edge for what a logarithm cannot take.
func (a *Axis) drawable(values []float64) []float64 {
	out := slices.Clone(values)
	for i, v := range out {
		if !figure.Finite(v) {
			out[i] = math.NaN()
		} else if a.Log && v <= 0 {
			out[i] = a.Min
		}
	}
	return out
}

func hasSegment(y []float64) bool {
	for i := 1; i < len(y); i++ {
		if !math.IsNaN(y[i-1]) && !math.IsNaN(y[i]) {
			return true
		}
	}
	return false
}

func (f *Frame) addRule(rule figure.Rule) {
	s := ruleSeries(rule)
	at := []float64{rule.At, rule.At}
	s.X, s.Y = []float64{f.XAxis.Min, f.XAxis.Max}, f.YAxis.drawable(at)
	if rule.Vertical {
		s.X, s.Y = f.XAxis.drawable(at), []float64{f.YAxis.Min, f.YAxis.Max}
	}
	f.Series = append(f.Series, Series{Series: s})
}

func ruleSeries(rule figure.Rule) figure.Series {
	return figure.Series{Name: rule.Name, Color: cmp.Or(rule.Color, figure.Muted), Weight: 0.75, Dashed: true, Guide: true}
}

// newColorBar returns a frame that shows the scale of r.
func newColorBar(r *figure.Raster, box Box) *Frame {
	ramp := *r
	ramp.Rows, ramp.Cols, ramp.Values = figure.Levels, 1, nil
	ramp.X, ramp.Y = figure.Range{Max: 1}, r.Range
	for level := range figure.Levels {
		ramp.Values = append(ramp.Values, r.Range.Min+(r.Range.Max-r.Range.Min)*float64(level)/(figure.Levels-1))
	}
	f := newFrame(&figure.Panel{X: figure.Axis{Hidden: true}, Y: figure.Axis{Name: r.Quantity}, Raster: &ramp}, everything)
	f.Box, f.IsColorBar = box, true
	f.YAxis.tickAsY(box.Height, 0)
	f.YAxis.fitName(box.Height + 30)
	return f
}
