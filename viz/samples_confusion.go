package viz

import (
	"fmt"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Confusion counts the samples of each known class in each cluster. The clusters
// are ordered so that agreement lies on the diagonal.
//
// Options: Names.
func Confusion(m *nmfkit.Model) Chart {
	return modelChart("Confusion", m, func(p *parts, _ *request) (*figure.Figure, error) {
		classes, clusters := p.classes(), p.clusters()
		if classes.of == nil {
			return nil, errkind.Errorf(errkind.ErrMismatch, "the samples have no known classes: set Truth.Classes with Data.WithInfo")
		}
		order := slices.DeleteFunc(partners(classes, clusters), func(j int) bool { return j < 0 })
		for _, j := range p.shown {
			if !slices.Contains(order, j) {
				order = append(order, j)
			}
		}
		var counts []float64
		for row := range slices.Chunk(crossed(classes, clusters), len(order)) {
			counts = append(counts, lists.Pick(row, order)...)
		}
		r := figure.NewRaster(len(classes.names), len(order), counts)
		r.Scale, r.Range.Min, r.Quantity = figure.Blues, 0, words.Plural(p.samples.Noun)
		panel := &figure.Panel{
			X: figure.Axis{Name: "cluster", Categories: lists.Pick(p.labels(), order)}, Y: figure.Axis{Name: classes.noun, Categories: classes.names, Reverse: true},
			Raster: r, Aspect: 0.7 * float64(r.Rows) / float64(r.Cols), Height: float64(min(44*r.Rows, max(280, 16*r.Rows), 600)),
		}
		for at, count := range counts {
			if count > 0 && max(r.Rows, r.Cols) <= 20 {
				panel.Notes = append(panel.Notes, figure.Note{X: float64(at % r.Cols), Y: float64(at / r.Cols), Text: fmt.Sprint(int(count)), Behind: r.Color(count)})
			}
		}
		return &figure.Figure{
			Title: words.Title("Classes against clusters", p.info.Name), Panel: panel, ColorBar: true,
			Subtitle: "Accuracy under the best one-to-one matching: " + accuracy(clusters, classes) + ".",
		}, nil
	})
}
