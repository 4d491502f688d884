package viz

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Scene draws data whose rows are the pixels of an image in false colour. The
// columns for red, green and blue are spread along the spectrum, unless Only names three.
func Scene(m mat.Matrix) Chart {
	return dataChart("Scene", m, func(d *nmfkit.Data, samples, features side, r *request) (*figure.Figure, error) {
		if samples.Image == nil {
			return nil, errNoImage
		}
		n := features.size
		channels := r.onlyOr(n*7/10, n*4/10, n/10)
		if len(channels) != 3 || slices.Min(channels) < 0 || slices.Max(channels) >= n {
			return nil, fmt.Errorf("Only(%s): give three columns from 0 to %d, for red, green and blue", words.Joined(channels), n-1)
		}
		pixels := make([]float64, samples.size)
		for _, j := range channels {
			for i, level := range stretched(mat.Col(nil, j, d)) {
				pixels[i] = 256*pixels[i] + level
			}
		}
		p := samples.picture(pixels, figure.RGB)
		p.Height = 260
		names := features.names(channels)
		if a := features.Axis; a != nil && features.Names == nil {
			names[1], names[2] = strings.TrimPrefix(names[1], a.Name+" "), strings.TrimPrefix(names[2], a.Name+" ")
		}
		return &figure.Figure{Title: words.Title("False colour", d.Info().Name), Subtitle: "Red, green, blue: " + strings.Join(names, ", "), Panel: p}, nil
	})
}

// stretched maps the middle 96% of the values onto 0 to 255, in steps that keep the picture small.
func stretched(values []float64) []float64 {
	low, high := lists.Quantile(values, 0.02), lists.Quantile(values, 0.98)
	for i, v := range values {
		values[i] = math.NaN()
		if figure.Finite(v) {
			values[i] = 17 * math.Round(15*min(max((v-low)/max(high-low, math.SmallestNonzeroFloat64), 0), 1))
		}
	}
	return values
}
