package viz

import (
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// ClusterHeatMap draws each component's share of each sample, with the samples
// sorted by cluster. Bands above it show the clusters and any known classes.
//
// Options: Names.
func ClusterHeatMap(m *nmfkit.Model) Chart {
	return modelChart("ClusterHeatMap", m, func(p *parts, _ *request) (*figure.Figure, error) {
		shares, clusters := rowShares(p.w), p.clusters()
		order := byCluster(clusters.of, shares)
		var cells []float64
		for _, j := range p.shown {
			cells = append(cells, figure.NewRaster(1, len(order), lists.Pick(mat.Col(nil, j, shares), order)).Binned(1, maxBins).Values...)
		}
		r := figure.NewRaster(len(p.shown), len(cells)/len(p.shown), cells)
		r.X.Max, r.Range, r.Quantity = float64(len(order))-0.5, figure.Range{Max: 1}, "share"
		panel := &figure.Panel{
			X: p.samples.reordered(order), Y: figure.Axis{Name: "component", Categories: p.labels(), Reverse: true},
			Raster: r, Height: float64(min(max(14*len(p.shown), 110), 400)),
			Above: []*figure.Panel{clusters.strip(order, p.colors())},
		}
		panel.X.Name += ", sorted by cluster"
		if classes := p.classes(); classes.of != nil {
			panel.Above = append(panel.Above, classes.strip(order, classes.colorsLike(clusters)))
		}
		return &figure.Figure{Title: words.Title("Clusters", p.info.Name), Panel: panel, ColorBar: true}, nil
	})
}

// reordered returns an axis for the rows or columns in another order.
func (s side) reordered(order []int) figure.Axis {
	axis := figure.Axis{Name: words.Plural(s.Noun), Integer: true}
	if s.Names != nil && len(order) <= maxNamed {
		axis.Categories = s.names(order)
	}
	return axis
}
