package viz

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Samples draws a few rows of the data, as images or as curves. They are a fixed
// random choice, unless Only or Top says which.
func Samples(m mat.Matrix) Chart {
	return dataChart("Samples", m, func(d *nmfkit.Data, samples, features side, r *request) (*figure.Figure, error) {
		limit := 8
		if features.Image != nil {
			limit = 24
		}
		asked := r.has("Only") || r.has("Top")
		rows, err := r.chosen(samples.size, limit)
		if err != nil {
			return nil, err
		}
		if !asked {
			rows = randomRows(samples.size, limit)
		}
		title := words.Title(fmt.Sprintf("%d of %s", len(rows), words.Counted(samples.size, samples.Noun)), d.Info().Name)
		if features.Image != nil {
			tiles := make([]*figure.Figure, len(rows))
			for at, i := range rows {
				tiles[at] = &figure.Figure{Panel: features.picture(mat.Row(nil, i, d), greysFor(d.Info()))}
			}
			return tiledImages(title, tiles), nil
		}
		x := features.curveAxis()
		p := &figure.Panel{X: x, Y: figure.Axis{Name: d.Info().Quantity, Zero: true}, NoLegend: !asked && samples.Names == nil}
		for at, i := range rows {
			curve := features.curve(mat.Row(nil, i, d))
			curve.Name, curve.Color, curve.Weight = samples.name(i), figure.Color(at), 0.75
			p.Series = append(p.Series, curve)
		}
		return &figure.Figure{Title: title, Panel: p}, nil
	})
}
