package viz

import (
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Shares draws each component's share of the fit, as in
// [nmfkit.Model.Shares]. A sharp drop after a few bars suggests that the rest are not needed.
//
// Options: Top, Only, Names.
func Shares(m *nmfkit.Model) Chart {
	return componentChart("Shares", m, func(p *parts, _ *request) (*figure.Figure, error) {
		bars := figure.Series{Mark: figure.Bars, Y: lists.Pick(m.Shares(), p.shown), Colors: p.colors()}
		return &figure.Figure{Title: words.Title("Shares of the fit", p.info.Name), Panel: &figure.Panel{
			X: figure.Axis{Name: "component", Categories: p.labels()}, Y: figure.Axis{Name: "share of the fit"},
			Series: []figure.Series{bars}, Height: 180,
		}}, nil
	})
}
