package viz

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// HeatMap draws the cells of a matrix, with the first row at the top. Large
// matrices are averaged over blocks, and missing cells are grey. If m is
// *nmfkit.Data, its names and axes label the sides.
func HeatMap(m mat.Matrix) Chart {
	return dataChart("HeatMap", m, func(d *nmfkit.Data, samples, features side, _ *request) (*figure.Figure, error) {
		if _, described := m.(*nmfkit.Data); !described {
			samples.Noun, features.Noun = "row", "column"
		}
		p := heatPanel(binnedCells(d), samples, features)
		p.Raster.Quantity = d.Info().Quantity
		if r := p.Raster.Range; r.Min < -0.1*r.Max && r.Max > 0 {
			diverge(p.Raster)
		}
		f := &figure.Figure{Title: d.Info().Name, Panel: p, ColorBar: true}
		if len(p.Raster.Values)/samples.size < features.size {
			f.Subtitle = "Cells are averaged in blocks."
		}
		return f, nil
	})
}

// maxBins is the most cells along a side of a heat map, before the layout thins it further.
const maxBins = 800

// heatPanel puts a raster of samples by features on axes.
func heatPanel(r *figure.Raster, rows, cols side) *figure.Panel {
	p := &figure.Panel{Raster: r}
	p.X, r.X = cols.band()
	p.Y, r.Y = rows.band()
	p.Y.Reverse = true
	if n := len(p.Y.Categories); n > 0 && n <= maxNamed {
		p.Height = float64(min(max(13*n, min(28*n, 230)), 520))
	}
	return p
}

// diverge centres a raster's scale on zero.
func diverge(r *figure.Raster) {
	reach := max(-r.Range.Min, r.Range.Max)
	r.Scale, r.Range = figure.Diverging, figure.Range{Min: -reach, Max: reach}
}

// ignoreOutliers ends a raster's scale below a few huge cells that would leave
// the rest one colour. It returns a sentence that says so, or "".
func ignoreOutliers(r *figure.Raster) string {
	high := lists.Quantile(r.Values, 0.99)
	if !(high > max(r.Range.Min, 0) && high < r.Range.Max/3) {
		return ""
	}
	r.Range.Max = high
	return fmt.Sprintf("The colours end at %s, which 1%% of the picture exceeds.", figure.Number(high))
}

func toDecibels(r *figure.Raster, peak float64, quantity string) {
	const floor = -60
	perDecade := 20.0
	if quantity == "power" {
		perDecade = 10
	}
	for i, v := range r.Values {
		r.Values[i] = max(perDecade*math.Log10(math.Abs(v)/peak), floor)
	}
	r.Range, r.Quantity = figure.Range{Min: floor}, "level (dB)"
}

// greysFor returns the scale on which images of the data look natural.
func greysFor(info nmfkit.Info) figure.Scale {
	if info.Quantity == "ink" || info.Quantity == "darkness" {
		return figure.Darkness
	}
	return figure.Greys
}
