package viz

import (
	"image/color"
	"slices"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/layout"
	"github.com/nmfkit/nmfkit/viz/internal/lists"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// maxProfileBars bounds the features of a profile.
const maxProfileBars = 200

// Profiles draws every feature of each component as a bar, in the data's order, as mutational
// signatures and source profiles are drawn. By names a label of the columns: the features are then
// gathered by its values, and coloured by them. Without it, the first label that makes a few groups does that.
//
// Options: By, Top, Only, Names.
func Profiles(m *nmfkit.Model) Chart {
	return componentChart("Profiles", m, func(p *parts, r *request) (*figure.Figure, error) {
		if p.features.size > maxProfileBars {
			return nil, errkind.Errorf(errkind.ErrUnsupported, "%d bars cannot be told apart: draw at most %d features, or use Components", p.features.size, maxProfileBars)
		}
		groups, err := p.features.groupsBy(r)
		if err != nil {
			return nil, err
		}
		order := lists.Indices(p.features.size)
		if groups.of != nil {
			slices.SortStableFunc(order, func(a, b int) int { return groups.of[a] - groups.of[b] })
		}
		panels := p.each(func(j int) *figure.Panel { return p.profilePanel(j, order, groups) })
		panels[len(panels)-1].Panel.X.Hidden = false
		f := &figure.Figure{Title: words.Title("Profiles", p.info.Name), Children: panels, Columns: 1, Width: widthForLabels(len(order))}
		if groups.of != nil {
			strip := groups.strip(order, groups.ownColors())
			strip.Y.Hidden = true // Its name would push the first panel out of line with the others.
			panels[0].Panel.Above = []*figure.Panel{strip}
			f.SharedLegend = true
		}
		return p.explainBands(f, "Whiskers"), nil
	})
}

// widthForLabels returns the width at which each of n bars has room for its label, or 0 if the default does.
func widthForLabels(n int) float64 {
	const pixelsPerLabel, margins, maxWidth = 12.2, 110, 1300
	width := float64(int(pixelsPerLabel*float64(n)) + margins)
	if width <= layout.DefaultWidth || width > maxWidth {
		return 0
	}
	return width
}

func (p *parts) profilePanel(j int, order []int, groups grouping) *figure.Panel {
	bars := figure.Series{Mark: figure.Bars, Y: lists.Pick(p.h.RawRowView(j), order), Color: figure.Color(j)}
	if groups.of != nil {
		colors := append([]color.NRGBA{figure.Missing}, groups.ownColors()...)
		for _, i := range order {
			bars.Colors = append(bars.Colors, colors[1+groups.of[i]])
		}
	}
	series := []figure.Series{bars}
	for _, whiskers := range p.componentWhiskers(j, order) {
		whiskers.X, whiskers.Y = whiskers.Y, whiskers.X
		series = append(series, whiskers)
	}
	return &figure.Panel{
		X: figure.Axis{Categories: p.features.names(order), Hidden: true}, Y: figure.Axis{Name: "weight"},
		Series: series, Height: max(60, 240/float64(len(p.shown)+1)),
	}
}
