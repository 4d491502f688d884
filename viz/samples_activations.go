package viz

import (
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Activations draws each column of W along the samples: over time, if that is their axis.
// If the model has its uncertainty, each curve gets a band.
//
// Options: Top, Only, Names.
func Activations(m *nmfkit.Model) Chart {
	return componentChart("Activations", m, func(p *parts, _ *request) (*figure.Figure, error) {
		x, _ := p.samples.line()
		return p.explainBands(tracks(words.Title("Activations", p.info.Name), p.each(func(j int) *figure.Panel {
			curve := p.samples.curve(mat.Col(nil, j, p.w))
			curve.Color, curve.Weight = figure.Color(j), 0.8
			return &figure.Panel{X: x, Y: figure.Axis{Name: "amount", Zero: true}, Series: append(p.amountBand(j), curve)}
		})), "Bands"), nil
	})
}
