package viz

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Residuals draws each row's and each column's share of the squared error: as a map for pixels, a
// curve along an axis, bars for a few names, or else as points. It does not draw relative errors,
// which are largest wherever there is no signal; [nmfkit.Model.Residuals] has those too.
//
// For a model with error bars, it draws the root mean square of the residuals in standard deviations,
// without the cells that a robust fit discounted.
func Residuals(m *nmfkit.Model) Chart {
	return modelChart("Residuals", m, func(p *parts, _ *request) (*figure.Figure, error) {
		measure := errorShares
		if m.GoodnessOfFit() != nil {
			measure = standardizedErrors
		}
		rows, columns, err := measure(m)
		if err != nil {
			return nil, err
		}
		f := &figure.Figure{
			Title: words.Title("Where the model misses", p.info.Name), Columns: 2,
			Children: []*figure.Figure{p.samples.errorFigure(rows), p.features.errorFigure(columns)},
		}
		if m.GoodnessOfFit() != nil && len(m.Outliers()) > 0 {
			f.Subtitle = "Without " + words.Counted(len(m.Outliers()), "discounted cell") + "."
		}
		return f, nil
	})
}

// An errorProfile has a value for each row, or for each column, and the value to be expected.
type errorProfile struct {
	quantity string
	values   []float64
	expected figure.Rule
}

func errorShares(m *nmfkit.Model) (rows, columns errorProfile, err error) {
	residuals, err := m.Residuals()
	profile := func(shares []float64) errorProfile {
		return errorProfile{"share of the squared error", shares, figure.Rule{Name: "an even share", At: 1 / float64(len(shares)), Color: figure.Ink}}
	}
	return profile(residuals.RowShares), profile(residuals.ColumnShares), err
}

func standardizedErrors(m *nmfkit.Model) (rows, columns errorProfile, err error) {
	all, err := m.StandardizedResiduals()
	if err != nil {
		return rows, columns, err
	}
	scores := mat.DenseCopyOf(all)
	for _, outlier := range m.Outliers() {
		scores.Set(outlier.Row, outlier.Column, math.NaN())
	}
	profile := func(d mat.Matrix) errorProfile {
		count, cells := d.Dims()
		values := make([]float64, count)
		for i := range values {
			var squares, observed float64
			for j := range cells {
				if score := d.At(i, j); !math.IsNaN(score) {
					squares, observed = squares+score*score, observed+1
				}
			}
			values[i] = math.Sqrt(squares / max(observed, 1))
		}
		return errorProfile{"RMS residual (standard deviations)", values, figure.Rule{Name: "as the error bars say", At: 1, Color: figure.Ink}}
	}
	return profile(scores), profile(scores.T()), nil
}

func (s side) errorFigure(e errorProfile) *figure.Figure {
	f := &figure.Figure{Title: "by " + s.kind()}
	switch {
	case s.Image != nil:
		f.Panel, f.ColorBar = s.picture(e.values, figure.Viridis), true
		f.Panel.Raster.Quantity, f.Panel.Height = e.quantity, 250
		f.Subtitle = ignoreOutliers(f.Panel.Raster)
	case s.Axis == nil && s.Names != nil && s.size <= maxDotted:
		worst := lists.Largest(e.values, s.size)
		f.Panel = sidewaysBars(s.names(worst), e.quantity, figure.Series{Mark: figure.Bars, Y: lists.Pick(e.values, worst), Color: figure.Muted})
	default:
		x, _ := s.line()
		curve := s.curve(e.values)
		curve.Color = figure.Muted
		if s.Axis == nil {
			curve.Mark, curve.Weight = figure.Dots, dotWeight(s.size)
		}
		if s.Names != nil {
			f.Subtitle = figure.Shorten("Largest: "+strings.Join(s.names(lists.Largest(e.values, 3)), ", "), 56)
		}
		f.Panel = &figure.Panel{
			X: x, Y: figure.Axis{Name: e.quantity, Zero: true}, Series: []figure.Series{curve}, Rules: []figure.Rule{e.expected}, Height: 200,
		}
	}
	return f
}
