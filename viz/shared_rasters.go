package viz

import (
	"fmt"
	"math"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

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
	high := quantile(r.Values, 0.99)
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
