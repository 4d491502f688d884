package viz

import (
	"errors"
	"slices"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// ClusterMap colours each pixel by its cluster, for one model or several of the
// same image. Where the classes are known, their map comes first and each model
// gets its accuracy. Colours follow the classes, or else the first model. Names names the models.
func ClusterMap(models ...*nmfkit.Model) Chart {
	models = slices.Clone(models)
	return newChart("ClusterMap", func(r *request) (*figure.Figure, error) {
		names, err := modelNames(models)
		if err != nil {
			return nil, err
		}
		names, err = r.namesOr(names)
		if err != nil {
			return nil, err
		}
		first, err := partsOf(models[0], &request{})
		if err != nil {
			return nil, err
		}
		if first.samples.Image == nil {
			return nil, errNoImage
		}
		var maps []*figure.Figure
		classes := first.classes()
		reference := first.clusters()
		if classes.of != nil {
			reference = classes
		}
		add := func(title string, g grouping) {
			panel := first.samples.picture(g.values(), figure.Classes)
			g.paint(panel.Raster, g.colorsLike(reference))
			panel.NoLegend, panel.Height = len(maps) > 0, 260
			maps = append(maps, &figure.Figure{Title: title, Panel: panel})
		}
		if classes.of != nil {
			add("truth", classes)
		}
		for i, m := range models {
			p, err := partsOf(m, &request{})
			if err != nil {
				return nil, err
			}
			if p.samples.size != first.samples.size {
				return nil, errors.New("the models have different numbers of pixels: pass models of one image")
			}
			if classes.of != nil {
				names[i] += ": " + accuracy(p.clusters(), classes)
			}
			add(names[i], p.clusters())
		}
		grid := tiled(words.Title("Cluster map", first.info.Name), 4, maps)
		grid.SharedLegend = true
		if classes.of != nil {
			grid.Subtitle = "A cluster and a class share a colour if they largely coincide. The percentage is the accuracy."
		}
		return grid, nil
	})
}
