package viz

import (
	"strings"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Residuals draws each row's and each column's share of the squared error: as a map for pixels, a
// curve along an axis, bars for a few names, or else as points. It does not draw relative errors,
// which are largest wherever there is no signal; [nmfkit.Model.Residuals] has those too.
func Residuals(m *nmfkit.Model) Chart {
	return modelChart("Residuals", m, func(p *parts, _ *request) (*figure.Figure, error) {
		residuals, err := m.Residuals()
		if err != nil {
			return nil, err
		}
		return &figure.Figure{
			Title: of("Where the model misses", p.info.Name), Columns: 2,
			Children: []*figure.Figure{p.samples.errorShares(residuals.RowShares), p.features.errorShares(residuals.ColumnShares)},
		}, nil
	})
}

func (s side) errorShares(shares []float64) *figure.Figure {
	const quantity = "share of the squared error"
	f := &figure.Figure{Title: "by " + s.kind()}
	switch {
	case s.Image != nil:
		f.Panel, f.ColorBar = s.picture(shares, figure.Viridis), true
		f.Panel.Raster.Quantity, f.Panel.Height = quantity, 250
		f.Subtitle = ignoreOutliers(f.Panel.Raster)
	case s.Axis == nil && s.Names != nil && s.size <= maxDotted:
		worst := largest(shares, s.size)
		f.Panel = sidewaysBars(s.names(worst), quantity, figure.Series{Mark: figure.Bars, Y: pick(shares, worst), Color: figure.Muted})
	default:
		x, _ := s.line()
		curve := s.curve(shares)
		curve.Color = figure.Muted
		if s.Axis == nil {
			curve.Mark, curve.Weight = figure.Dots, dotWeight(s.size)
		}
		if s.Names != nil {
			f.Subtitle = figure.Shorten("Largest: "+strings.Join(s.names(largest(shares, 3)), ", "), 56)
		}
		f.Panel = &figure.Panel{
			X: x, Y: figure.Axis{Name: quantity, Zero: true}, Series: []figure.Series{curve},
			Rules: []figure.Rule{{Name: "an even share", At: 1 / float64(s.size), Color: figure.Ink}}, Height: 200,
		}
	}
	return f
}
