package viz

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// maxOverlaid is the most curves that can be told apart on one pair of axes.
const maxOverlaid = 6

// Components draws the rows of H: as images if the columns are pixels, as ranked
// bars if they have names or TopFeatures is set, and otherwise as curves. Up to
// six curves share a panel, unless Columns is set. As a table it lists each one's
// share of the fit and its largest features. If the model has its uncertainty, curves
// get bands and bars get whiskers.
//
// Options: Top, Only, Names, TopFeatures, Specific, WithTruth, AsTable.
func Components(m *nmfkit.Model) Chart {
	return componentChart("Components", m, func(p *parts, r *request) (*figure.Figure, error) {
		title := words.Title("Components", p.info.Name)
		switch {
		case r.has("AsTable"):
			return p.featureTable(r)
		case r.has("WithTruth"):
			return p.componentsWithTruth()
		case r.has("TopFeatures") || r.has("Specific"):
			return p.rankedBars(title, r)
		case p.features.Image != nil:
			f := tiledImages(title, p.each(func(j int) *figure.Panel { return p.features.picture(p.h.RawRowView(j), greysFor(p.info)) }))
			f.Subtitle = "Each is scaled to its own largest value."
			return f, nil
		case p.features.Axis == nil && (p.features.Names != nil || p.features.size > 5000):
			return p.rankedBars(title, r)
		case len(p.shown) > maxOverlaid || r.apart || p.info.Sound != nil:
			return p.explainBands(curveGrid(title, p.each(func(j int) *figure.Panel { return p.spectra(j) })), "Bands"), nil
		}
		return p.explainBands(&figure.Figure{Title: title, Panel: p.spectra(p.shown...)}, "Bands"), nil
	})
}

// spectra returns a panel with a curve for each of the given components.
func (p *parts) spectra(components ...int) *figure.Panel {
	x := p.features.curveAxis()
	panel := &figure.Panel{X: x, Y: figure.Axis{Name: "weight", Zero: true}}
	for _, j := range components {
		panel.Series = append(panel.Series, p.componentBand(j)...)
	}
	for _, j := range components {
		curve := p.features.curve(mat.Row(nil, j, p.h))
		curve.Name, curve.Color = p.names[j], figure.Color(j)
		panel.Series = append(panel.Series, curve)
	}
	return panel
}

func (p *parts) rankedBars(title string, r *request) (*figure.Figure, error) {
	byDefault := 10
	if len(p.shown) > 12 {
		byDefault = 5
	}
	n, err := r.featuresOr(byDefault, p.features.size)
	if err != nil {
		return nil, err
	}
	listed, adjective := p.listedFeatures(r, n)
	grid := tiled(title, 3, p.each(func(j int) *figure.Panel {
		top := listed[j]
		bars := figure.Series{Mark: figure.Bars, Y: lists.Pick(p.h.RawRowView(j), top), Color: figure.Color(j)}
		return sidewaysBars(p.features.names(top), "weight", append([]figure.Series{bars}, p.componentWhiskers(j, top)...)...)
	}))
	if n < p.features.size || r.has("Specific") {
		grid.Subtitle = "The " + adjective + " of " + words.Counted(p.features.size, p.features.Noun) + "."
	}
	return p.explainBands(grid, "Whiskers"), nil
}

// listedFeatures returns up to n columns for each component, and says how they were chosen. A
// component that has no such column gets its largest, so that its panel is not empty.
func (p *parts) listedFeatures(r *request, n int) (columns [][]int, adjective string) {
	ranking, adjective := p.model.TopFeatures, "largest"
	if r.has("Specific") {
		ranking, adjective = p.model.SpecificFeatures, "most specific"
	}
	columns = make([][]int, len(p.names))
	for j, features := range ranking(n) {
		for _, feature := range features {
			columns[j] = append(columns[j], feature.Index)
		}
		if columns[j] == nil {
			columns[j] = lists.Largest(p.h.RawRowView(j), 1)
		}
	}
	return columns, adjective
}

func (p *parts) featureTable(r *request) (*figure.Figure, error) {
	n, err := r.featuresOr(5, p.features.size)
	if err != nil {
		return nil, err
	}
	listed, adjective := p.listedFeatures(r, n)
	table := &figure.Table{Header: []string{"component", "share", adjective + " " + words.Plural(p.features.Noun)}, Swatches: p.colors()}
	shares := p.model.Shares()
	for _, j := range p.shown {
		var top []string
		for _, i := range listed[j] {
			top = append(top, fmt.Sprintf("%s (%.3g)", p.features.name(i), p.h.At(j, i)))
		}
		table.Rows = append(table.Rows, []string{p.label(j), words.Percent(shares[j]), strings.Join(top, ", ")})
	}
	return &figure.Figure{Title: words.Title("Top "+words.Plural(p.features.Noun), p.info.Name), Table: table}, nil
}
