package viz

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// Composition draws each component as a glass, filled with its largest features
// in proportion, like a recipe. More than five glasses go in several rows.
//
// Options: Top, Only, Names, TopFeatures.
func Composition(m *nmfkit.Model) Chart {
	return componentChart("Composition", m, func(p *parts, r *request) (*figure.Figure, error) {
		n, err := r.featuresOr(max(1, min(8, 200/len(p.shown))), p.features.size)
		if err != nil {
			return nil, err
		}
		title := words.Title("What each component is made of", p.info.Name)
		const maxInRow, maxRows = 5, 5 // In a narrower glass, names are cut short.
		rows := min((len(p.shown)+maxInRow-1)/maxInRow, maxRows)
		if rows == 1 || r.onePanel {
			return &figure.Figure{Title: title, Panel: p.glasses(p.shown, len(p.shown), n, 380)}, nil
		}
		f, places := &figure.Figure{Title: title, Columns: 1, SharedAxes: true}, (len(p.shown)+rows-1)/rows
		for row := range slices.Chunk(p.shown, places) {
			f.Children = append(f.Children, &figure.Figure{Panel: p.glasses(row, places, n, 260)})
		}
		return f, nil
	})
}

// glasses returns a row with that many places, and in the first of them the components, each with n features.
func (p *parts) glasses(components []int, places, n int, height float64) *figure.Panel {
	const labelHeight = 11
	panel := &figure.Panel{
		X: figure.Axis{Name: "component", Categories: make([]string, places)}, Y: figure.Axis{Name: "share", Range: &figure.Range{Max: 1}},
		Stacked: true, NoLegend: true, Height: height,
	}
	for at, j := range components {
		panel.X.Categories[at] = p.label(j)
		row, level := p.h.RawRowView(j), 0.0
		addLayer := func(name string, share, paleness float64) {
			layer := figure.Series{Name: name, Mark: figure.Bars, Color: figure.Mix(figure.Color(j), figure.Paper, paleness)}
			layer.Y = slices.Repeat([]float64{math.NaN()}, places)
			layer.Y[at] = share
			panel.Series = append(panel.Series, layer)
			if share*height >= labelHeight {
				note := figure.Note{X: float64(at), Y: level + share/2, Height: share, Text: words.Percent(share) + " " + name, Behind: layer.Color}
				panel.Notes = append(panel.Notes, note)
			}
			level += share
		}
		for rank, i := range lists.LargestPositive(row, n) {
			addLayer(p.features.name(i), row[i]/floats.Sum(row), []float64{0, 0.5, 0.22, 0.65}[rank%4])
		}
		if level < 1-1e-9 {
			addLayer("others", 1-level, 0.88)
		}
	}
	return panel
}
