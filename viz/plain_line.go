package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// Line draws each y against x. A nil x counts from 0. NaN and Inf leave a gap.
// Names names the lines.
func Line(x []float64, ys ...[]float64) Chart { return plain("Line", figure.Line, x, ys) }

// Scatter draws each y against x, as points. A nil x counts from 0. Names names the sets.
func Scatter(x []float64, ys ...[]float64) Chart { return plain("Scatter", figure.Dots, x, ys) }

func plain(name string, mark figure.Mark, x []float64, ys [][]float64) Chart {
	x, ys = slices.Clone(x), lists.Cloned(ys)
	return newChart(name, func(r *request) (*figure.Figure, error) {
		series, err := plainSeries(r, mark, ys)
		if err != nil {
			return nil, err
		}
		for i, s := range series {
			if x != nil && len(s.Y) != len(x) {
				return nil, fmt.Errorf("series %d has %d values, and x has %d: they must be equal", i, len(s.Y), len(x))
			}
			series[i].X = x
			if x == nil {
				series[i].X = lists.Counting(0, len(s.Y))
			}
			if mark == figure.Line {
				series[i].Mark = lineMark(len(s.Y))
			} else {
				series[i].Weight = dotWeight(len(s.Y))
			}
		}
		return &figure.Figure{Panel: &figure.Panel{X: figure.Axis{Integer: lists.AllWhole(x)}, Series: series}}, nil
	})
}

// maxDotted is the number of points up to which a line marks each with a dot.
const maxDotted = 25

func lineMark(points int) figure.Mark {
	if points <= maxDotted {
		return figure.DottedLine
	}
	return figure.Line
}

// dotWeight makes dots smaller the more there are.
func dotWeight(points int) float64 {
	switch {
	case points <= maxDotted:
		return 1.5
	case points <= 200:
		return 1
	}
	return 0.6
}

// sidewaysBars returns a panel with a row for each label, the first at the top.
func sidewaysBars(labels []string, quantity string, series ...figure.Series) *figure.Panel {
	abreast := len(slices.DeleteFunc(slices.Clone(series), func(s figure.Series) bool { return s.Guide }))
	return &figure.Panel{
		X: figure.Axis{Name: quantity}, Y: figure.Axis{Categories: labels, Reverse: true}, Series: series,
		Height: float64(len(labels) * min(5+11*abreast, 70)),
	}
}

// errorBars returns a stroke through each point of a series, spread above and below it.
func errorBars(s figure.Series, spread []float64) figure.Series {
	bars := figure.Series{Name: s.Name, Color: s.Color, Weight: 0.6, Guide: true}
	for i, x := range s.X {
		bars.X = append(bars.X, x, x, math.NaN())
		bars.Y = append(bars.Y, s.Y[i]-spread[i], s.Y[i]+spread[i], math.NaN())
	}
	return bars
}

func plainSeries(r *request, mark figure.Mark, ys [][]float64) ([]figure.Series, error) {
	if len(ys) == 0 || !slices.ContainsFunc(ys, func(y []float64) bool { return len(y) > 0 }) {
		return nil, errors.New("there are no values to draw: they come after the first argument, as in Line(nil, y)")
	}
	names := make([]string, len(ys))
	for i := range names {
		if len(ys) > 1 {
			names[i] = fmt.Sprint("series ", i)
		}
	}
	names, err := r.namesOr(names)
	series := make([]figure.Series, len(names))
	for i, name := range names {
		series[i] = figure.Series{Name: name, Mark: mark, Y: ys[i], Color: figure.Color(i)}
	}
	return series, err
}
