package viz

import (
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Abundances maps each component's share of each pixel, for data whose rows are
// the pixels of an image. WithTruth puts the true maps above those that match them.
//
// Options: Top, Only, Names, WithTruth.
func Abundances(m *nmfkit.Model) Chart {
	return componentChart("Abundances", m, func(p *parts, r *request) (*figure.Figure, error) {
		if p.samples.Image == nil {
			return nil, errNoImage
		}
		if r.has("WithTruth") {
			return p.abundancesWithTruth()
		}
		shares := rowShares(p.w)
		maps := p.each(func(j int) *figure.Panel { return p.shareMap(shares, j) })
		columns := 4
		if len(maps) > 8 {
			columns = min(int(6*max(1, maps[0].Panel.Aspect)), 12)
		}
		grid := tiled(words.Title("Abundances", p.info.Name), columns, maps)
		grid.ColorBar, grid.Subtitle = true, p.shareUncertainty()
		return grid, nil
	})
}

func (p *parts) shareMap(shares *mat.Dense, j int) *figure.Panel {
	panel := p.samples.picture(mat.Col(nil, j, shares), figure.Viridis)
	panel.Raster.Range, panel.Raster.Quantity, panel.Height = figure.Range{Max: 1}, "share", 240
	return panel
}
