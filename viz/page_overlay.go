package viz

import (
	"errors"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/viz/internal/figure"
)

// Overlay draws the lines and points of several charts on the axes of the first.
// Each series gets a colour of its own, and bands are left out.
func Overlay(layers ...Chart) Chart {
	layers = slices.Clone(layers)
	return newChart("Overlay", func(*request) (*figure.Figure, error) {
		all, err := sequenceOf(layers)
		if err != nil {
			return nil, err
		}
		var series []figure.Series
		for _, f := range all.Children {
			if f.Panel != nil {
				f.Panel.X.DropLabels()
				f.Panel.Y.DropLabels()
			}
			if p := f.Panel; p == nil || p.X.Categories != nil || p.Y.Categories != nil || p.Raster != nil && f != all.Children[0] {
				return nil, errors.New("each layer must be one panel of lines or points: use Grid for other charts")
			}
			// The bands of several models would hide each other.
			series = append(series, slices.DeleteFunc(f.Panel.Series, func(s figure.Series) bool { return s.Mark == figure.Band })...)
			f.Subtitle = strings.TrimSpace(strings.TrimSuffix(f.Subtitle, bandsExplained("Bands")))
		}
		next := 0
		for i, s := range series {
			if s.Guide && i > 0 {
				series[i].Color = series[i-1].Color
				continue
			}
			series[i].Color = figure.Color(next)
			next++
		}
		base := all.Children[0]
		base.Panel.Series, base.Panel.NoLegend = series, false
		return base, nil
	})
}
