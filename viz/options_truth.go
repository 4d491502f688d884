package viz

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
	"github.com/nmfkit/nmfkit/viz/internal/figure"
	"github.com/nmfkit/nmfkit/viz/internal/words"
)

// WithTruth matches the components to the data's ground truth, one to one, and
// shows each pair with the angle between them. It applies to [Components] and [Abundances].
func (c Chart) WithTruth() Chart { return c.asking("WithTruth") }

// pair is a true component and the found one that matches it, or -1.
type pair struct {
	name         string
	truth, found int
	angle        float64
}

// matched pairs the truth with the components shown, by H if that is known and
// otherwise by W. It also returns a sentence on the outcome.
func (p *parts) matched() (pairs []pair, outcome string, err error) {
	t := p.info.Truth
	var found, truth mat.Matrix = p.h, t.H
	if t.H == nil {
		found, truth = p.w.T(), t.W.T()
	}
	matching, err := nmfkit.Match(found, truth)
	if err != nil {
		return nil, "", err
	}
	for i, j := range matching.Component {
		if slices.Contains(p.shown, j) || j < 0 && len(p.shown) == len(p.names) {
			pairs = append(pairs, pair{truthName(t.Names, i), i, j, matching.Angles[i]})
		}
	}
	if pairs == nil {
		return nil, "", errors.New("none of the chosen components matches the truth: choose others, or leave out WithTruth")
	}
	outcome = fmt.Sprintf("The mean angle is %.1f°.", matching.MeanAngle)
	if spare := len(p.names) - len(matching.Component); spare > 0 {
		outcome += fmt.Sprintf(" Left without a match: %s.", words.Counted(spare, "component"))
	}
	return pairs, outcome, nil
}

// titled returns a panel under the pair's name and angle.
func (m pair) titled(panel *figure.Panel) *figure.Figure {
	if m.found < 0 {
		return &figure.Figure{Title: m.name + ": not found", Panel: panel}
	}
	return &figure.Figure{Title: fmt.Sprintf("%s: %.1f°", m.name, m.angle), Swatch: figure.Color(m.found), Panel: panel}
}

func (p *parts) componentsWithTruth() (*figure.Figure, error) {
	if p.info.Truth == nil || p.info.Truth.H == nil {
		return nil, errkind.Errorf(errkind.ErrMismatch, "the true components are not known: set Truth.H with Data.WithInfo, or leave out WithTruth")
	}
	pairs, outcome, err := p.matched()
	if err != nil {
		return nil, err
	}
	title, truth := words.Title("Components against the truth", p.info.Name), p.info.Truth.H
	if p.features.Image != nil {
		f := p.pairedImages(pairs, truth, p.h, func(m *mat.Dense, j int) *figure.Panel {
			return p.features.picture(mat.Row(nil, j, m), greysFor(p.info))
		})
		f.Title, f.Subtitle = title, words.Sentences(f.Subtitle, outcome)
		return f, nil
	}
	var panels []*figure.Figure
	for _, m := range pairs {
		panel, known := p.spectra(), mat.Row(nil, m.truth, truth)
		floats.Scale(1/max(floats.Sum(known), 1e-300), known)
		if m.found >= 0 {
			panel = p.spectra(m.found)
			scaleTo(known, p.h.RawRowView(m.found))
		}
		curve := p.features.curve(known)
		curve.Name, curve.Color, curve.Dashed, curve.Weight = "truth", figure.Ink, true, 0.7
		panel.Series, panel.NoLegend = append(panel.Series, curve), true
		panels = append(panels, m.titled(panel))
	}
	f := curveGrid(title, panels)
	f.Subtitle = words.Sentences("Dashed: the truth, scaled to the same sum.", outcome)
	return p.explainBands(f, "Bands"), nil
}

// scaleTo gives the values the sum of like, which is the scale that the bands are on.
func scaleTo(values, like []float64) {
	if sum := floats.Sum(values); sum > 0 {
		floats.Scale(floats.Sum(like)/sum, values)
	}
}

func (p *parts) abundancesWithTruth() (*figure.Figure, error) {
	t := p.info.Truth
	if t == nil || t.W == nil {
		return nil, errkind.Errorf(errkind.ErrMismatch, "the true abundances are not known: set Truth.W with Data.WithInfo, or leave out WithTruth")
	}
	pairs, outcome, err := p.matched()
	if err != nil {
		return nil, err
	}
	// A share depends on the scale of the components, so ours take the truth's, if each has a match.
	w := mat.DenseCopyOf(p.w)
	for _, m := range pairs {
		if t.H != nil && m.found >= 0 && len(p.shown) == len(p.names) && len(pairs) >= len(p.names) {
			scale := floats.Norm(p.h.RawRowView(m.found), 2) / floats.Norm(t.H.RawRowView(m.truth), 2)
			column := w.ColView(m.found).(*mat.VecDense)
			column.ScaleVec(scale, column)
		}
	}
	f := p.pairedImages(pairs, rowShares(t.W), rowShares(w), p.shareMap)
	f.Title, f.Subtitle, f.ColorBar = words.Title("Abundances against the truth", p.info.Name), words.Sentences(f.Subtitle, outcome), true
	return f, nil
}

// pairedImages returns rows of true images, each row above the found ones that match it.
func (p *parts) pairedImages(pairs []pair, truth, found *mat.Dense, image func(m *mat.Dense, j int) *figure.Panel) *figure.Figure {
	rows := (len(pairs) + 8) / 9
	f := &figure.Figure{Subtitle: "The truth is above, and the model below.", Columns: (len(pairs) + rows - 1) / rows}
	for row := range slices.Chunk(pairs, f.Columns) {
		cells := make([]*figure.Figure, 2*f.Columns)
		for at := range cells {
			cells[at] = blank()
		}
		for at, m := range row {
			cells[at] = &figure.Figure{Title: m.name, Panel: image(truth, m.truth)}
			cells[f.Columns+at].Title = "not found"
			if m.found < 0 {
				continue
			}
			m.name = p.names[m.found]
			if f.Columns > 4 {
				m.name = p.label(m.found)
			}
			cells[f.Columns+at] = m.titled(image(found, m.found))
		}
		f.Children = append(f.Children, cells...)
	}
	return f
}

// blank fills a place in a grid.
func blank() *figure.Figure {
	return &figure.Figure{Panel: &figure.Panel{X: figure.Axis{Hidden: true}, Y: figure.Axis{Hidden: true}, Height: 4}}
}
