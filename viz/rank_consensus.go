package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// Consensus draws how often restarts put two samples in one cluster, under the
// tree that orders them: at the report's rank, or at those that Only names. Sharp
// blocks mean stable clusters.
func Consensus(report *nmfkit.RankReport) Chart {
	return newChart("Consensus", func(r *request) (*figure.Figure, error) {
		if report == nil {
			return nil, errNilReport
		}
		if len(report.Consensus) == 0 {
			return nil, errors.New("the report has no consensus matrices: estimate again with Extras(nmfkit.ConsensusScores)")
		}
		first, last := report.Consensus[0].Rank, report.Consensus[len(report.Consensus)-1].Rank
		wanted := r.onlyOr(min(max(report.Rank, first), last))
		if len(wanted) == 0 {
			return nil, fmt.Errorf("Only(): give one or more ranks from %d to %d", first, last)
		}
		var panels []*figure.Figure
		for _, rank := range wanted {
			at := slices.IndexFunc(report.Consensus, func(c nmfkit.Consensus) bool { return c.Rank == rank })
			if at < 0 {
				return nil, fmt.Errorf("there is no matrix for rank %d: choose from %d to %d", rank, first, last)
			}
			panels = append(panels, &figure.Figure{Title: fmt.Sprint("rank ", rank), Panel: consensusPanel(report.Consensus[at])})
		}
		f := tiled("Consensus of the restarts", 4, panels)
		f.ColorBar = true
		return f, nil
	})
}

func consensusPanel(c nmfkit.Consensus) *figure.Panel {
	var cells []float64
	var names []string
	for _, i := range c.Order {
		cells, names = append(cells, lists.Pick(c.Matrix.RawRowView(i), c.Order)...), append(names, fmt.Sprint("row ", c.Samples[i]))
	}
	r := figure.NewRaster(len(c.Order), len(c.Order), cells)
	r.Scale, r.Range, r.Quantity = figure.Blues, figure.Range{Max: 1}, "share of restarts"
	axis := figure.Axis{Categories: names, Hidden: true}
	panel := &figure.Panel{X: axis, Y: axis, Raster: r, Aspect: 1, Height: 280, Above: []*figure.Panel{dendrogram(c)}}
	panel.Y.Reverse = true
	return panel
}

func dendrogram(c nmfkit.Consensus) *figure.Panel {
	// x and height locate the top of each branch, which is over the middle of its leaves.
	leaves := len(c.Order)
	x, height := make([]float64, leaves+len(c.Tree)), make([]float64, leaves+len(c.Tree))
	size := make([]float64, len(x))
	for at, leaf := range c.Order {
		x[leaf], size[leaf] = float64(at), 1
	}
	tree := figure.Series{Color: figure.Ink, Weight: 0.55, Guide: true}
	for i, m := range c.Tree {
		tree.X = append(tree.X, x[m.Left], x[m.Left], x[m.Right], x[m.Right], math.NaN())
		tree.Y = append(tree.Y, height[m.Left], m.Height, m.Height, height[m.Right], math.NaN())
		top := leaves + i
		size[top], height[top] = size[m.Left]+size[m.Right], m.Height
		x[top] = (size[m.Left]*x[m.Left] + size[m.Right]*x[m.Right]) / size[top]
	}
	return &figure.Panel{Y: figure.Axis{Hidden: true}, Series: []figure.Series{tree}, Height: 48}
}
