package viz

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
)

// Bars draws a bar for each label and list of values. Names names the lists.
func Bars(labels []string, values ...[]float64) Chart {
	labels, values = slices.Clone(labels), lists.Cloned(values)
	return newChart("Bars", func(r *request) (*figure.Figure, error) {
		const maxBars = 200
		series, err := plainSeries(r, figure.Bars, values)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(values, func(v []float64) bool { return len(v) != len(labels) }); i >= 0 {
			return nil, fmt.Errorf("list %d has %d values for %d labels: give one for each", i, len(values[i]), len(labels))
		}
		if len(labels) > maxBars {
			return nil, fmt.Errorf("%d bars cannot be told apart: draw at most %d, or use Line", len(labels), maxBars)
		}
		return &figure.Figure{Panel: sidewaysBars(labels, "", series...)}, nil
	})
}
